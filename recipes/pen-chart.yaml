about: A step chart to plot, and then scan for calibrate
params:
  pen:      {default: 0.6mm, help: The width that the pen is sold as}
  machine:  {default: auto, help: "grbl-servo, grbl-z, grbl-laser, hp7475a, or your own profile"}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:  {default: [svg, png], help: "Any of svg, png, pdf, csv, gcode, hpgl"}
stages:
  - chart:   {diameter: $pen}   # it sets the page's size
  - plotter: {pen: $pen, machine: $machine, renderer: $renderer, formats: $formats}
