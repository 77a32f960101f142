about: Your pen's or press's true dot size and gain, from a scan of the step chart
params:
  scan:     {default: ../samples/chart-scan.png, help: A scan of the chart}
  diameter: {default: 0.6mm, help: "The dot diameter, or the pen's width, that the chart was made with"}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:  {default: [png], help: "Any of png, svg, pdf, csv"}
stages:
  - calibrate: {scan: $scan, diameter: $diameter}   # the summary gives the flags to use
  - dots:      {renderer: $renderer, formats: $formats}   # the chart as measured, to hold beside the paper
