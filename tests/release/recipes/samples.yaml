about: Uniform samples in 1 to 8 dimensions, with their spectrum
params:
  points:     {default: 1024, help: Number of samples}
  dimensions: {default: 2, help: From 1 to 8}
  domain:     {default: bounded, help: bounded or toroidal}
  axes:       {default: 0, help: Share of the slices that run along an axis}
  solver:     {default: fast, help: fast or paper}
  correction: {default: true, help: The paper solver's offset correction}
  seeds:      {default: 1, help: Average the scores and spectrum over this many sets}
  formats:    {default: [csv, png], help: "Any of csv, and png, svg, pdf or json of the measures"}
stages:
  - colors: {count: 1}
  - optimize:
      {points: $points, dimensions: $dimensions, domain: $domain, axis_share: $axes,
       solver: $solver, offset_correction: $correction}
  - csv:     {formats: $formats}
  - measure: {seeds: $seeds, formats: $formats}   # of the first two dimensions
