about: Points, or a stipple, that can be cut off at any count
params:
  image:   {default: none, help: A picture to follow; without one the points are uniform}
  points:  {default: 16384, help: Number of points}
  shape:   {default: steps, help: steps at the powers of two; ramp for every prefix}
  first:   {default: none, help: Draw only this many points}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats: {default: [png, svg, csv], help: "Any of png, svg, pdf, csv"}
stages:
  - progressive: {shape: $shape, image: $image}
  - optimize:    {points: $points}
  - dots:        {width: 150mm, margin: 5mm, first: $first, renderer: $renderer, formats: $formats}
