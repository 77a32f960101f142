about: Four-colour stipple of a photograph
params:
  image:        {default: ../samples/coffee.png, help: The picture to stipple}
  rotate:       {default: 0, help: "Turn it clockwise: 90, 180 or 270"}
  mirror:       {default: false, help: Swap its left and right}
  points:       {default: auto, help: Number of dots; 100000 unless the diameter is given}
  diameter:     {default: auto, help: "Dot diameter, in place of their number"}
  separation:   {default: tone, help: "tone, naive, or plates for a CMYK file's own"}
  inks:         {default: process, help: "process, ideal, or a list of colours"}
  ink-file:     {default: none, help: A CSV of your own named inks}
  choose:       {default: none, help: Pick this many inks to suit the picture}
  duotone:      {default: false, help: Print the picture's greys in all the inks}
  paper:        {default: white, help: The paper's colour}
  profile:      {default: none, help: A press's ICC profile to separate through}
  gamma:        {default: 1, help: Above 1 lightens the mid-tones}
  invert:       {default: false, help: Make a negative}
  auto-tone:    {default: false, help: Stretch a dull picture and open up a dark subject}
  curve:        {default: none, help: "A tone curve, as in 0:0,0.5:0.6,1:1"}
  contrast:     {default: 0, help: "Above 0 parts the mid-tones, up to 100%"}
  saturation:   {default: 100%, help: "0 gives greys, and more than 100% stronger colours"}
  local-contrast: {default: 0, help: Brings out shapes such as eyes and folds; 1 is strong}
  mask:         {default: none, help: "A map: black is bare paper, and grey fades into it"}
  dodge:        {default: none, help: "A map: above mid grey it lightens, and below it darkens"}
  detail:       {default: none, help: "A map: finer dots where it is white, coarser where it is black"}
  guides:       {default: none, help: "A map of dark strokes, such as an SVG, for dashes to follow"}
  vignette:     {default: none, help: Thin the dots out towards an oval or a round rim}
  contours:     {default: false, help: Draw strokes along the edges that matter}
  contour-count: {default: 120, help: The most of those strokes}
  sharpen:      {default: 0, help: Sharpening at the scale of the dots; 1 is strong}
  dot-gain:     {default: 2, help: "How much darker dots print than their size: 1 for not at all"}
  dot-spread:   {default: 0, help: "How much wider dots print than they are drawn; calibrate measures it"}
  polish:       {default: true, help: Move the dots so that the drawn picture matches the photograph}
  sizes:        {default: none, help: "Small dots in light tones, large in shadows: auto, or limits such as 50%,140%"}
  smallest:     {default: none, help: The smallest dot diameter that prints}
  mark:         {default: dot, help: "dot, dash or square"}
  shape:        {default: none, help: An SVG whose shape the marks take}
  gap:          {default: 0, help: The least bare paper between marks}
  registration: {default: 0, help: How far plates may shift}
  width:        {default: 210mm, help: Width of the page with its margins}
  page:         {default: none, help: "A page such as A4, in place of the width"}
  fill:         {default: false, help: Crop the picture to fill that page}
  margin:       {default: 10mm, help: Bare paper around the picture}
  dpi:          {default: 300, help: Resolution of the PNG}
  transparent:  {default: false, help: Leave the paper out of the drawings}
  editable:     {default: false, help: Make each dot of the SVG an object}
  only:         {default: all, help: "Draw one class alone, such as K or CY"}
  marks:        {default: false, help: Crop and registration marks on press files}
  marks-inside: {default: false, help: "Fit those marks in the margin, so that the sheet keeps the page's size"}
  sheet:        {default: A4, help: The printer's paper for a poster}
  renderer:     {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:      {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, press, plates, plate-1bit, plate-tiff, poster"}
stages:
  - load:     {path: $image, rotate: $rotate, mirror: $mirror, fill: $fill, gamma: $gamma, invert: $invert,
               auto_tone: $auto-tone, curve: $curve, contrast: $contrast, saturation: $saturation,
               local_contrast: $local-contrast, mask: $mask, dodge: $dodge, detail: $detail, vignette: $vignette,
               guides: $guides}
  - separate: {method: $separation, inks: $inks, paper: $paper, profile: $profile, sharpen: $sharpen,
               ink_file: $ink-file, choose: $choose, duotone: $duotone, registration: $registration,
               dot_gain: $dot-gain}
  - contours: {enabled: $contours, count: $contour-count}
  - mixtures: {}   # 4 inks make 15 classes, so that every overprint is even too
  - optimize: {points: $points, diameter: $diameter}
  - polish:   {enabled: $polish, sizes: $sizes, smallest_dot: $smallest}
  - dots:     {width: $width, page: $page, margin: $margin, dpi: $dpi, spread: $dot-spread, only: $only,
               mark: $mark, shape: $shape, gap: $gap,
               transparent: $transparent, editable: $editable, renderer: $renderer, formats: $formats}
  - press:    {marks: $marks, marks_inside: $marks-inside, formats: $formats}
  - poster:   {sheet: $sheet, formats: $formats}
