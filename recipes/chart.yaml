about: A step chart to print, and then scan for calibrate
params:
  diameter: {default: 0.6mm, help: "Dot diameter: about that of your prints"}
  dpi:      {default: 600, help: Resolution of the PNG}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:  {default: [pdf, png], help: "Any of png, svg, pdf, csv, press, plates, plate-1bit, plate-tiff"}
stages:
  - chart: {diameter: $diameter}   # it sets the page's size; print it at 100%
  - dots:  {dpi: $dpi, renderer: $renderer, formats: $formats}
  - press: {formats: $formats}
