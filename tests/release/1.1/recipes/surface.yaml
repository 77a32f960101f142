about: Colours on a mesh, each evenly spread alone and in every union
params:
  mesh:    {default: ../samples/knot.ply, help: "The mesh: OBJ, PLY, STL or glTF"}
  points:  {default: 6000, help: Number of points in all}
  colors:  {default: 3, help: Number of groups}
  density: {default: none, help: "A picture on the mesh: white is dense, black is empty"}
  paint:   {default: none, help: "Or a density from the mesh: red, green, blue, alpha, grey or texture"}
  up:      {default: auto, help: "The mesh's upright axis: y or z"}
  heading: {default: 30, help: Degrees round from the front that it is seen from}
  pixels:  {default: 2000, help: The PNG's longer side}
  formats: {default: [png, csv], help: "Any of png, csv, json, glb, usda"}
stages:
  - mesh:      {path: $mesh, up: $up}
  - colors:    {count: $colors}   # or ramp, or kinds
  - cover:     {points: $points, density: $density, paint: $paint}
  - diorama:   {heading: $heading, pixels: $pixels, formats: $formats}
  - instances: {formats: $formats}
