about: Trees and bushes, or your own models, over the ground of a mesh
params:
  mesh:    {default: ../samples/sky-isle/isle.glb, help: "The ground: OBJ, PLY, STL or glTF"}
  points:  {default: 700, help: Number of objects}
  up:      {default: auto, help: "The mesh's upright axis: y or z"}
  heading: {default: 20, help: Degrees round from the front that it is seen from}
  pixels:  {default: 2400, help: The PNG's longer side}
  formats: {default: [png, csv], help: "Any of png, csv, json, glb, usda"}
stages:
  - mesh: {path: $mesh, up: $up}
  - kinds:
      max_slope: 60
      list:   # with no size given, each suits the mesh; give one a model to scatter your own
        - {name: pine, share: 2, sprite: conifer, color: ["#4f8a5b", "#27564f"]}
        - {name: oak, sprite: broadleaf, color: ["#6fa043", "#b9b845", "#e08a33"]}
  - cover:     {points: $points}
  - diorama:   {heading: $heading, pixels: $pixels, formats: $formats}
  - instances: {formats: $formats}
