about: Integration error of uniform samples against their number
params:
  points:     {default: 16384, help: The largest set}
  dimensions: {default: 2, help: From 1 to 8}
  axes:       {default: 0, help: Share of the slices that run along an axis}
  seeds:      {default: 4, help: Sets to average over at each count}
  formats:    {default: [png, json], help: "Any of png, svg, pdf, json, and csv for the largest set"}
stages:
  - colors:    {count: 1}
  - optimize:  {points: $points, dimensions: $dimensions, axis_share: $axes}
  - csv:       {formats: $formats}
  - integrate: {seeds: $seeds, suffix: none, formats: $formats}   # solves a set for each count
