about: Stipple for a pen plotter, with a layer for each pen and short travel
params:
  image:    {default: ../samples/camera.png, help: The picture to stipple}
  rotate:   {default: 0, help: "Turn it clockwise: 90, 180 or 270"}
  mirror:   {default: false, help: Swap its left and right}
  inks:     {default: black, help: "The pens' colours, or process"}
  ink-file: {default: none, help: A CSV of your own named inks}
  choose:   {default: none, help: Pick this many inks to suit the picture}
  duotone:  {default: false, help: Print the picture's greys in all the inks}
  paper:    {default: white, help: The paper's colour}
  pen:      {default: 0.7mm, help: Width of the pen's line}
  mark:     {default: tap, help: "tap, circle or spiral"}
  points:   {default: auto, help: Number of dots; best left to follow from the pen}
  diameter: {default: auto, help: Diameter of circles and spirals}
  gamma:    {default: 1.4, help: Above 1 lightens the mid-tones and saves dots}
  invert:   {default: false, help: Make a negative}
  sharpen:  {default: 0.5, help: Sharpening at the scale of the dots; 1 is strong}
  polish:   {default: true, help: Move the dots so that the drawn picture matches the photograph}
  width:    {default: 210mm, help: Width of the page with its margins}
  page:     {default: none, help: "A page such as A4, in place of the width"}
  fill:     {default: false, help: Crop the picture to fill that page}
  margin:   {default: 15mm, help: Bare paper around the picture}
  formats:  {default: [svg, png], help: "Any of svg, png, csv"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert,
               cutoff: 97%}   # no lone dots on near-white paper
  - separate: {inks: $inks, paper: $paper, sharpen: $sharpen,
               ink_file: $ink-file, choose: $choose, duotone: $duotone}
  - mixtures: {}
  - optimize: {points: $points, diameter: $diameter}
  - polish:   {enabled: $polish}
  - plotter:  {pen: $pen, mark: $mark, width: $width, page: $page, margin: $margin, formats: $formats}
