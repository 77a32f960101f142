about: One unbroken line for each ink, which never crosses itself
params:
  image:    {default: ../samples/astronaut.png, help: The picture to draw}
  rotate:   {default: 0, help: "Turn it clockwise: 90, 180 or 270"}
  mirror:   {default: false, help: Swap its left and right}
  smooth:   {default: 0, help: "How much the corners are rounded, up to 100%"}
  inks:     {default: black, help: "The pens' colours, or process"}
  ink-file: {default: none, help: A CSV of your own named inks}
  choose:   {default: none, help: Pick this many inks to suit the picture}
  paper:    {default: white, help: The paper's colour}
  pen:      {default: auto, help: "Width of the pen's line; 0.35mm unless the points are given"}
  pens:     {default: none, help: "A width for each ink's pen"}
  points:   {default: auto, help: "Number of points, in place of the width"}
  time:     {default: none, help: "The most that plotting may take, as in 20min"}
  gamma:    {default: 1, help: Above 1 lightens the mid-tones and saves ink}
  invert:   {default: false, help: Make a negative}
  auto-tone: {default: false, help: Stretch a dull picture and open up a dark subject}
  curve:    {default: none, help: "A tone curve, as in 0:0,0.5:0.6,1:1"}
  contrast: {default: 0, help: "Above 0 parts the mid-tones, up to 100%"}
  saturation: {default: 100%, help: "0 gives greys, and more than 100% stronger colours"}
  local-contrast: {default: 0, help: Brings out shapes such as eyes and folds; 1 is strong}
  mask:     {default: none, help: "A map: black is bare paper, and grey fades into it"}
  dodge:    {default: none, help: "A map: above mid grey it lightens, and below it darkens"}
  detail:   {default: none, help: "A map: finer dots where it is white, coarser where it is black"}
  vignette: {default: none, help: Thin the dots out towards an oval or a round rim}
  contours: {default: false, help: Draw strokes along the edges that matter}
  contour-count: {default: 120, help: The most of those strokes}
  sharpen:  {default: 0, help: Sharpening at the scale of the strokes; 1 is strong}
  dot-gain: {default: 2, help: "How much darker dots print than their size: 1 for not at all"}
  width:    {default: 210mm, help: Width of the page with its margins}
  page:     {default: none, help: "A page such as A4, in place of the width"}
  fill:     {default: false, help: Crop the picture to fill that page}
  margin:   {default: 15mm, help: Bare paper around the picture}
  dpi:      {default: 300, help: Resolution of the PNG}
  machine:  {default: auto, help: "grbl-servo, grbl-z, grbl-laser, hp7475a, or your own profile"}
  file-per-pen:  {default: false, help: Write each pen to a file of its own}
  refill-length: {default: none, help: Pause the machine after drawing so far}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:  {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, gcode, hpgl, press, plates"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert,
               auto_tone: $auto-tone, curve: $curve, contrast: $contrast, saturation: $saturation,
               local_contrast: $local-contrast, mask: $mask, dodge: $dodge, detail: $detail, vignette: $vignette}
  - separate: {inks: $inks, paper: $paper, sharpen: $sharpen, ink_file: $ink-file, choose: $choose,
               dot_gain: $dot-gain}
  - contours: {enabled: $contours, count: $contour-count}
  - mixtures: {}
  - optimize: {points: $points}
  - line:     {smooth: $smooth, pen: $pen, pens: $pens, time: $time, width: $width, page: $page, margin: $margin,
               dpi: $dpi, machine: $machine, file_per_pen: $file-per-pen, refill_length: $refill-length,
               renderer: $renderer, formats: $formats}
  - press:    {formats: $formats}
