about: Stipple of a photograph in one ink
params:
  image:       {default: ../samples/camera.png, help: The picture to stipple}
  rotate:      {default: 0, help: "Turn it clockwise: 90, 180 or 270"}
  mirror:      {default: false, help: Swap its left and right}
  points:      {default: auto, help: Number of dots; 100000 unless the diameter is given}
  diameter:    {default: auto, help: "Dot diameter, in place of their number"}
  separation:  {default: tone, help: tone or naive}
  ink:         {default: black, help: The ink's colour}
  ink-file:    {default: none, help: A CSV of your own named inks}
  paper:       {default: white, help: The paper's colour}
  gamma:       {default: 1, help: Above 1 lightens the mid-tones}
  invert:      {default: false, help: Make a negative}
  sharpen:     {default: 0, help: Sharpening at the scale of the dots; 1 is strong}
  polish:      {default: true, help: Move the dots so that the drawn picture matches the photograph}
  sizes:       {default: none, help: "Small dots in light tones, large in shadows: auto, or limits such as 50%,140%"}
  smallest:    {default: none, help: The smallest dot diameter that prints}
  mark:        {default: dot, help: "dot, dash or square"}
  shape:       {default: none, help: An SVG whose shape the marks take}
  gap:         {default: 0, help: The least bare paper between marks}
  width:       {default: 210mm, help: Width of the page with its margins}
  page:        {default: none, help: "A page such as A4, in place of the width"}
  fill:        {default: false, help: Crop the picture to fill that page}
  margin:      {default: 10mm, help: Bare paper around the picture}
  dpi:         {default: 300, help: Resolution of the PNG}
  transparent: {default: false, help: Leave the paper out of the drawings}
  editable:    {default: false, help: Make each dot of the SVG an object}
  marks:       {default: false, help: Crop and registration marks on press files}
  sheet:       {default: A4, help: The printer's paper for a poster}
  renderer:    {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:     {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, press, plates, plate-1bit, plate-tiff, poster"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert}
  - separate: {method: $separation, inks: $ink, paper: $paper, sharpen: $sharpen, ink_file: $ink-file}
  - mixtures: {}   # one ink is one class
  - optimize: {points: $points, diameter: $diameter}
  - polish:   {enabled: $polish, sizes: $sizes, smallest_dot: $smallest}
  - dots:     {width: $width, page: $page, margin: $margin, dpi: $dpi, mark: $mark, shape: $shape, gap: $gap,
               transparent: $transparent, editable: $editable, renderer: $renderer, formats: $formats}
  - press:    {marks: $marks, formats: $formats}
  - poster:   {sheet: $sheet, formats: $formats}
