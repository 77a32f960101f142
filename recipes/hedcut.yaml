about: Rows of dots that follow the form, as in a newspaper's portrait
params:
  image:    {default: ../samples/astronaut.png, help: The picture to draw}
  rotate:   {default: 0, help: "Turn it clockwise: 90, 180 or 270"}
  mirror:   {default: false, help: Swap its left and right}
  points:   {default: 40000, help: About how many dots}
  ink:      {default: black, help: The ink's colour}
  angle:    {default: 0, help: "Of the rows where the picture is plain, in degrees"}
  background: {default: rows, help: "A plain background gets calm rows, or is left bare"}
  contours: {default: true, help: Draw strokes along the edges that matter}
  contour-count: {default: 120, help: The most of those strokes}
  guides:   {default: none, help: "A map of dark strokes, such as an SVG, for the rows to follow"}
  ink-file: {default: none, help: A CSV of your own named inks}
  paper:    {default: white, help: The paper's colour}
  gamma:    {default: 1, help: Above 1 lightens the mid-tones}
  invert:   {default: false, help: Make a negative}
  auto-tone: {default: false, help: Stretch a dull picture and open up a dark subject}
  curve:    {default: none, help: "A tone curve, as in 0:0,0.5:0.6,1:1"}
  contrast: {default: 0, help: "Above 0 parts the mid-tones, up to 100%"}
  local-contrast: {default: 0, help: Brings out shapes such as eyes and folds; 1 is strong}
  mask:     {default: none, help: "A map: black is bare paper, and grey fades into it"}
  dodge:    {default: none, help: "A map: above mid grey it lightens, and below it darkens"}
  detail:   {default: none, help: "A map: finer rows and more contours where it is white, fewer where it is black"}
  vignette: {default: none, help: Thin the marks out towards an oval or a round rim}
  sharpen:  {default: 0.5, help: Sharpening at the scale of the marks; 1 is strong}
  dot-gain: {default: 2, help: "How much darker marks print than their size: 1 for not at all"}
  width:    {default: 210mm, help: Width of the page with its margins}
  page:     {default: none, help: "A page such as A4, in place of the width"}
  fill:     {default: false, help: Crop the picture to fill that page}
  margin:   {default: 10mm, help: Bare paper around the picture}
  dpi:      {default: 300, help: Resolution of the PNG}
  dot-spread: {default: 0, help: "How much wider dots print than they are drawn; calibrate measures it"}
  transparent: {default: false, help: Leave the paper out of the drawings}
  editable: {default: false, help: Make each dot of the SVG an object}
  marks:    {default: false, help: Crop and registration marks on press files}
  marks-inside: {default: false, help: "Fit those marks in the margin, so that the sheet keeps the page's size"}
  sheet:    {default: A4, help: The printer's paper for a poster}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:  {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, press, plates, plate-1bit, plate-tiff, poster"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert,
               auto_tone: $auto-tone, curve: $curve, contrast: $contrast, local_contrast: $local-contrast,
               mask: $mask, dodge: $dodge, detail: $detail, guides: $guides, vignette: $vignette}
  - separate: {inks: $ink, paper: $paper, sharpen: $sharpen, ink_file: $ink-file, dot_gain: $dot-gain}
  - contours: {enabled: $contours, count: $contour-count}
  - hedcut:   {points: $points, angle: $angle, background: $background}
  - polish:   {}   # it changes only their sizes
  - dots:     {width: $width, page: $page, margin: $margin, dpi: $dpi, spread: $dot-spread,
               transparent: $transparent, editable: $editable, renderer: $renderer, formats: $formats}
  - press:    {marks: $marks, marks_inside: $marks-inside, formats: $formats}
  - poster:   {sheet: $sheet, formats: $formats}
