about: Score a points file, and draw its spectra; dotwork measure FILE runs this
params:
  csv:     {default: ../samples/points.csv, help: The points}
  image:   {default: none, help: Score the tone and detail of the drawn dots against this picture}
  cmyk:    {default: none, help: Score the 15 mixtures against this picture's naive separation}
  grey:    {default: none, help: Score all points against this picture's darkness}
  ramp:    {default: false, help: Score prefixes and suffixes}
  frame:   {default: 0, help: Which frame of an animation}
  formats: {default: [png, json], help: "Any of png, svg, pdf, json, csv"}
stages:
  - read:    {path: $csv, frame: $frame}
  # With no picture, the target is uniform.
  - measure: {image: $image, cmyk: $cmyk, grey: $grey, ramp: $ramp, suffix: none, formats: $formats}
