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
  pens:     {default: none, help: "A width for each ink's pen"}
  mark:     {default: tap, help: "tap, circle, spiral, dash or square"}
  shape:    {default: none, help: An SVG whose shape the marks take}
  gap:      {default: 0, help: The least bare paper between marks}
  time:     {default: none, help: "The most that plotting may take, as in 1h"}
  fit-time: {default: lighten, help: "lighten all but the subject and its edges, or enlarge the dots"}
  points:   {default: auto, help: Number of dots; best left to follow from the pen}
  diameter: {default: auto, help: "Size of circles, spirals, squares and shapes"}
  sizes:    {default: none, help: "Small circles or spirals in light tones, large in shadows: auto, or limits such as 50%,140%"}
  gamma:    {default: 1.4, help: Above 1 lightens the mid-tones and saves dots}
  invert:   {default: false, help: Make a negative}
  auto-tone: {default: false, help: Stretch a dull picture and open up a dark subject}
  curve:    {default: none, help: "A tone curve, as in 0:0,0.5:0.6,1:1"}
  contrast: {default: 0, help: "Above 0 parts the mid-tones, up to 100%"}
  saturation: {default: 100%, help: "0 gives greys, and more than 100% stronger colours"}
  local-contrast: {default: 0, help: Brings out shapes such as eyes and folds; 1 is strong}
  mask:     {default: none, help: "A map: black is bare paper, and grey fades into it"}
  dodge:    {default: none, help: "A map: above mid grey it lightens, and below it darkens"}
  detail:   {default: none, help: "A map: finer dots where it is white, coarser where it is black"}
  guides:   {default: none, help: "A map of dark strokes, such as an SVG, for dashes to follow"}
  vignette: {default: none, help: Thin the dots out towards an oval or a round rim}
  contours: {default: false, help: Draw strokes along the edges that matter}
  contour-count: {default: 120, help: The most of those strokes}
  sharpen:  {default: 0.5, help: Sharpening at the scale of the dots; 1 is strong}
  dot-gain: {default: 2, help: "How much darker dots print than their size: 1 for not at all"}
  polish:   {default: true, help: Move the dots so that the drawn picture matches the photograph}
  width:    {default: 210mm, help: Width of the page with its margins}
  page:     {default: none, help: "A page such as A4, in place of the width"}
  fill:     {default: false, help: Crop the picture to fill that page}
  margin:   {default: 15mm, help: Bare paper around the picture}
  machine:  {default: auto, help: "grbl-servo, grbl-z, grbl-laser, hp7475a, or your own profile"}
  file-per-pen:  {default: false, help: Write each pen to a file of its own}
  refill-length: {default: none, help: Pause the machine after drawing so far}
  refill-dots:   {default: none, help: Pause the machine after so many dots}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:  {default: [svg, png], help: "Any of svg, png, pdf, csv, gcode, hpgl"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert,
               auto_tone: $auto-tone, curve: $curve, contrast: $contrast, saturation: $saturation,
               local_contrast: $local-contrast, mask: $mask, dodge: $dodge, detail: $detail, vignette: $vignette,
               guides: $guides,
               cutoff: 97%}   # no lone dots on near-white paper
  - separate: {inks: $inks, paper: $paper, sharpen: $sharpen,
               ink_file: $ink-file, choose: $choose, duotone: $duotone,
               dot_gain: $dot-gain}
  - contours: {enabled: $contours, count: $contour-count}
  - mixtures: {}
  - optimize: {points: $points, diameter: $diameter}
  - polish:   {enabled: $polish, sizes: $sizes}
  - plotter:  {pen: $pen, pens: $pens, mark: $mark, shape: $shape, gap: $gap, time: $time, fit_time: $fit-time,
               width: $width, page: $page, margin: $margin, machine: $machine, file_per_pen: $file-per-pen,
               refill_length: $refill-length, refill_dots: $refill-dots, renderer: $renderer, formats: $formats}
