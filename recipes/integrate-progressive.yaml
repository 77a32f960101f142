about: Integration error of the prefixes of one progressive set
params:
  points:  {default: 16384, help: Number of samples}
  shape:   {default: steps, help: steps or ramp}
  factor:  {default: 4, help: Each step has this many times the points of the last}
  seeds:   {default: 4, help: Sets to average over}
  formats: {default: [png, json], help: "Any of png, svg, pdf, json, and csv for the points"}
stages:
  - progressive: {shape: $shape, factor: $factor}
  - optimize:    {points: $points}
  - csv:         {formats: $formats}
  - integrate:   {seeds: $seeds, suffix: none, formats: $formats}   # the error dips at each step
