about: Stipple in two or three spot inks, with a plate for each
params:
  image:      {default: ../samples/astronaut.png, help: PNG or JPEG to stipple}
  points:     {default: auto, help: Number of dots; 100000 unless the diameter is given}
  diameter:   {default: auto, help: "Dot diameter, in place of their number"}
  inks:       {default: [yellow, pink, blue], help: "Colours, or NAME=COLOUR, in printing order"}
  paper:      {default: "#fdfaf1", help: The paper's colour}
  gamma:      {default: 1, help: Above 1 lightens the mid-tones}
  sharpen:    {default: 0, help: Sharpening at the scale of the dots; 1 is strong}
  width:      {default: 210mm, help: Width of the page with its margins}
  page:       {default: none, help: "A page such as A3, in place of the width"}
  margin:     {default: 10mm, help: Bare paper around the picture; a risograph needs 6.35mm}
  dpi:        {default: 300, help: Resolution of the colour PNG; plates have 600}
  formats:    {default: [png, pdf, plates], help: "Any of png, svg, pdf, csv, press, plates"}
stages:
  - load:     {path: $image, gamma: $gamma}
  # Heavy coverage smudges on a risograph, so the ink limit is low.
  - separate: {inks: $inks, paper: $paper, ink_limit: 240%, sharpen: $sharpen}
  - mixtures: {}
  - optimize: {points: $points, diameter: $diameter}
  - dots:     {width: $width, page: $page, margin: $margin, dpi: $dpi, formats: $formats}
  - press:    {spot: true, formats: $formats}
