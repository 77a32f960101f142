about: Uniform groups of points, each evenly spread alone and in every union
params:
  colors:  {default: 3, help: Number of groups}
  points:  {default: 4096, help: Number of points in all}
  domain:  {default: bounded, help: "bounded, toroidal or disc"}
  only:    {default: all, help: "Draw some groups alone, such as 0+2"}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats: {default: [png, svg, csv], help: "Any of png, svg, pdf, csv"}
stages:
  - colors:   {count: $colors}   # above 4: each group, and the whole
  - optimize: {points: $points, domain: $domain}
  - dots:     {width: 150mm, margin: 5mm, only: $only, renderer: $renderer, formats: $formats}
