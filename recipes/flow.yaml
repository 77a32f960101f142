about: Long pen strokes that follow the form, crossed in the shadows
params:
  image:    {default: ../samples/astronaut.png, help: The picture to draw}
  rotate:   {default: 0, help: "Turn it clockwise: 90, 180 or 270"}
  mirror:   {default: false, help: Swap its left and right}
  inks:     {default: black, help: "The pens' colours, or process"}
  pen:      {default: 0.3mm, help: Width of the pen's line}
  pens:     {default: none, help: "A width for each ink's pen"}
  angle:    {default: 30, help: "Of the strokes where the picture is plain, in degrees"}
  contours: {default: true, help: Draw strokes along the edges that matter}
  contour-count: {default: 120, help: The most of those strokes}
  guides:   {default: none, help: "A map of dark strokes, such as an SVG, for the strokes to follow"}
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
  detail:   {default: none, help: "A map: more contours where it is white, fewer where it is black"}
  vignette: {default: none, help: Thin the marks out towards an oval or a round rim}
  sharpen:  {default: 0.5, help: Sharpening at the scale of the marks; 1 is strong}
  dot-gain: {default: 2, help: "How much darker marks print than their size: 1 for not at all"}
  width:    {default: 210mm, help: Width of the page with its margins}
  page:     {default: none, help: "A page such as A4, in place of the width"}
  fill:     {default: false, help: Crop the picture to fill that page}
  margin:   {default: 15mm, help: Bare paper around the picture}
  dpi:      {default: 300, help: Resolution of the PNG}
  time:     {default: none, help: "The most that plotting may take, as in 1h"}
  machine:  {default: auto, help: "grbl-servo, grbl-z, grbl-laser, hp7475a, or your own profile"}
  refill-length: {default: none, help: Pause the machine after drawing so far}
  file-per-pen: {default: false, help: Write each pen to a file of its own}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:  {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, gcode, hpgl, press, plates"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert,
               auto_tone: $auto-tone, curve: $curve, contrast: $contrast, local_contrast: $local-contrast,
               mask: $mask, dodge: $dodge, detail: $detail, guides: $guides, vignette: $vignette}
  - separate: {inks: $inks, paper: $paper, sharpen: $sharpen, ink_file: $ink-file, dot_gain: $dot-gain}
  - contours: {enabled: $contours, count: $contour-count}
  - streamlines: {angle: $angle}
  - strokes:  {pen: $pen, pens: $pens, time: $time, width: $width, page: $page, margin: $margin, dpi: $dpi,
               machine: $machine, file_per_pen: $file-per-pen, refill_length: $refill-length,
               renderer: $renderer, formats: $formats}
  - press:    {formats: $formats}
