about: Stipple in opaque light ink on dark paper
params:
  image:       {default: ../samples/astronaut.png, help: The picture to stipple}
  rotate:      {default: 0, help: "Turn it clockwise: 90, 180 or 270"}
  mirror:      {default: false, help: Swap its left and right}
  points:      {default: auto, help: Number of dots; 100000 unless the diameter is given}
  diameter:    {default: auto, help: "Dot diameter, in place of their number"}
  separation:  {default: tone, help: tone or naive}
  ink:         {default: white, help: The ink's colour}
  ink-file:    {default: none, help: A CSV of your own named inks}
  paper:       {default: black, help: The paper's colour}
  gamma:       {default: 1, help: Above 1 lightens the mid-tones}
  invert:      {default: false, help: Make a negative}
  auto-tone:   {default: false, help: Stretch a dull picture and open up a dark subject}
  curve:       {default: none, help: "A tone curve, as in 0:0,0.5:0.6,1:1"}
  contrast:    {default: 0, help: "Above 0 parts the mid-tones, up to 100%"}
  local-contrast: {default: 0, help: Brings out shapes such as eyes and folds; 1 is strong}
  mask:        {default: none, help: "A map: black is bare paper, and grey fades into it"}
  dodge:       {default: none, help: "A map: above mid grey it lightens, and below it darkens"}
  detail:      {default: none, help: "A map: finer dots where it is white, coarser where it is black"}
  vignette:    {default: none, help: Thin the dots out towards an oval or a round rim}
  contours:    {default: false, help: Draw strokes along the edges that matter}
  contour-count: {default: 120, help: The most of those strokes}
  sharpen:     {default: 0, help: Sharpening at the scale of the dots; 1 is strong}
  dot-gain:    {default: 2, help: "How much darker dots print than their size: 1 for not at all"}
  dot-spread:  {default: 0, help: "How much wider dots print than they are drawn; calibrate measures it"}
  polish:      {default: true, help: Move the dots so that the drawn picture matches the photograph}
  sizes:       {default: none, help: "Small dots in light tones, large in shadows: auto, or limits such as 50%,140%"}
  smallest:    {default: none, help: The smallest dot diameter that prints}
  width:       {default: 210mm, help: Width of the page with its margins}
  page:        {default: none, help: "A page such as A4, in place of the width"}
  fill:        {default: false, help: Crop the picture to fill that page}
  margin:      {default: 10mm, help: Bare paper around the picture}
  dpi:         {default: 300, help: Resolution of the PNG}
  transparent: {default: false, help: Leave the paper out of the drawings}
  editable:    {default: false, help: Make each dot of the SVG an object}
  marks:       {default: false, help: Crop and registration marks on press files}
  marks-inside: {default: false, help: "Fit those marks in the margin, so that the sheet keeps the page's size"}
  sheet:       {default: A4, help: The printer's paper for a poster}
  renderer:    {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:     {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, press, plates, plate-1bit, plate-tiff, poster"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert,
               auto_tone: $auto-tone, curve: $curve, contrast: $contrast,
               local_contrast: $local-contrast, mask: $mask, dodge: $dodge, detail: $detail, vignette: $vignette}
  - separate: {method: $separation, inks: $ink, paper: $paper, sharpen: $sharpen, ink_file: $ink-file,
               dot_gain: $dot-gain}
  - contours: {enabled: $contours, count: $contour-count}
  - mixtures: {}   # the ink is lighter than the paper, so dots go where the picture is light
  - optimize: {points: $points, diameter: $diameter}
  - polish:   {enabled: $polish, sizes: $sizes, smallest_dot: $smallest}
  - dots:     {width: $width, page: $page, margin: $margin, dpi: $dpi, spread: $dot-spread,
               transparent: $transparent, editable: $editable, renderer: $renderer, formats: $formats}
  - press:    {marks: $marks, marks_inside: $marks-inside, formats: $formats}
  - poster:   {sheet: $sheet, formats: $formats}
