about: Points of which every prefix and every suffix is blue noise
params:
  points:  {default: 2048, help: Number of points}
  split:   {default: 30%, help: Where the drawing changes colour}
  domain:  {default: bounded, help: "bounded, toroidal or disc"}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats: {default: [png, svg, csv], help: "Any of png, svg, pdf, csv"}
stages:
  - ramp:     {split: $split}   # two opposed ramps
  - optimize: {points: $points, domain: $domain}
  - dots:     {width: 150mm, margin: 5mm, renderer: $renderer, formats: $formats}
