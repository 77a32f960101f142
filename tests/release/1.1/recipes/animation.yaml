about: Stippled animation of a video or of frames, with dots that travel with the picture
params:
  frames:     {default: ../samples/orbit, help: "A video; an animated GIF, PNG or WebP; or a folder, a glob or a %04d pattern of pictures"}
  start:      {default: 0, help: "Where to begin: seconds, or 1:30"}
  end:        {default: auto, help: Where to stop}
  points:     {default: 20000, help: Dots in the fullest frame}
  inks:       {default: black, help: "One colour, process for CMYK, or a list of colours"}
  ink-file:   {default: none, help: A CSV of your own named inks}
  duotone:    {default: false, help: Print the frames' greys in all the inks}
  paper:      {default: white, help: The paper's colour}
  separation: {default: tone, help: tone or naive}
  motion:     {default: follow, help: "follow: dots travel with the picture; glide: they keep near their places; fixed: they never move"}
  keep:       {default: auto, help: "Share of the dots that lives on into the next frame; 75%, or under follow all that can"}
  loop:       {default: false, help: The last frame runs into the first}
  grow:       {default: 0, help: How much smaller a dot is in its first and last frame}
  fps:        {default: auto, help: "Frames a second; a video's own up to 30, or 12 for pictures"}
  width:      {default: 160mm, help: Width of the page with its margins}
  margin:     {default: 0, help: Bare paper around the picture}
  dpi:        {default: 127, help: Resolution of the GIF and of PNG frames}
  pixels:     {default: auto, help: Width of the MP4 and WebM; 1280 on the longer side}
  formats:    {default: [gif], help: "Any of mp4, webm, gif, png, svg, pdf, svg-frames, pdf-frames, csv"}
stages:
  - frames:   {path: $frames, start: $start, end: $end}
  - separate: {method: $separation, inks: $inks, paper: $paper, ink_file: $ink-file, duotone: $duotone}
  - mixtures: {}                           # within each frame
  - windows:  {keep: $keep, loop: $loop}   # across frames
  - animate:  {points: $points, motion: $motion}
  - film:     {width: $width, margin: $margin, dpi: $dpi, pixels: $pixels, fps: $fps, grow: $grow, formats: $formats}
