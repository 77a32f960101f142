about: Stippled animation whose dots hold steady from frame to frame
params:
  frames:     {default: ../samples/orbit, help: "A folder, a glob or a %04d pattern of pictures; or an animated GIF, PNG or WebP"}
  points:     {default: 20000, help: Dots in the fullest frame}
  inks:       {default: black, help: "One colour, process for CMYK, or a list of colours"}
  ink-file:   {default: none, help: A CSV of your own named inks}
  duotone:    {default: false, help: Print the frames' greys in all the inks}
  paper:      {default: white, help: The paper's colour}
  separation: {default: tone, help: tone or naive}
  motion:     {default: glide, help: "glide, or fixed for dots that never move"}
  keep:       {default: 75%, help: Share of the dots that lives on into the next frame}
  loop:       {default: false, help: The last frame runs into the first}
  grow:       {default: 0, help: How much smaller a dot is in its first and last frame}
  fps:        {default: 12, help: Frames a second}
  width:      {default: 160mm, help: Width of the page with its margins}
  margin:     {default: 0, help: Bare paper around the picture}
  dpi:        {default: 127, help: Resolution of the GIF and of PNG frames}
  formats:    {default: [gif], help: "Any of gif, png, svg, pdf, svg-frames, pdf-frames, csv"}
stages:
  - frames:   {path: $frames}
  - separate: {method: $separation, inks: $inks, paper: $paper, ink_file: $ink-file, duotone: $duotone}
  - mixtures: {}                           # within each frame
  - windows:  {keep: $keep, loop: $loop}   # across frames
  - animate:  {points: $points, motion: $motion}
  - film:     {width: $width, margin: $margin, dpi: $dpi, fps: $fps, grow: $grow, formats: $formats}
