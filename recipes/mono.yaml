about: Stipple of a photograph in one ink
params:
  image:      {default: ../samples/camera.png, help: PNG or JPEG to stipple}
  points:     {default: auto, help: Number of dots; 100000 unless the diameter is given}
  diameter:   {default: auto, help: "Dot diameter, in place of their number"}
  separation: {default: tone, help: tone or naive}
  ink:        {default: black, help: The ink's colour}
  ink-file:   {default: none, help: A CSV of your own named inks}
  paper:      {default: white, help: The paper's colour}
  gamma:      {default: 1, help: Above 1 lightens the mid-tones}
  sharpen:    {default: 0, help: Sharpening at the scale of the dots; 1 is strong}
  polish:     {default: true, help: Move the dots so that the drawn picture matches the photograph}
  sizes:      {default: none, help: "The least and greatest dot size, such as 50%,140%"}
  smallest:   {default: none, help: The smallest dot diameter that prints}
  width:      {default: 210mm, help: Width of the page with its margins}
  page:       {default: none, help: "A page such as A4, in place of the width"}
  margin:     {default: 10mm, help: Bare paper around the picture}
  dpi:        {default: 300, help: Resolution of the PNG}
  formats:    {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, press, plates"}
stages:
  - load:     {path: $image, gamma: $gamma}
  - separate: {method: $separation, inks: $ink, paper: $paper, sharpen: $sharpen, ink_file: $ink-file}
  - mixtures: {}   # one ink is one class
  - optimize: {points: $points, diameter: $diameter}
  - polish:   {enabled: $polish, sizes: $sizes, smallest_dot: $smallest}
  - dots:     {width: $width, page: $page, margin: $margin, dpi: $dpi, formats: $formats}
  - press:    {formats: $formats}
