about: Island with density maps, a mask, terrain, and clearance between objects
params:
  points:   {default: 3200, help: Number of objects}
  world:    {default: 900, help: Width of the world in metres}
  view:     {default: oblique, help: oblique or top}
  pixels:   {default: 3000, help: Width of the PNG}
  formats:  {default: [png, svg, csv], help: "Any of png, svg, pdf, csv, json, glb, usda"}
stages:
  - kinds:
      width: $world
      exclude: ../samples/island/exclude.png   # the sea, the lake and the path
      terrain: ../samples/island/height.png
      relief: 90
      max_slope: 42
      list:
        - {name: pine, share: 36, sprite: conifer, color: ["#2c5a48", "#467a50"], size: [13, 21],
           footprint: 2.4, density: ../samples/island/upland.png}
        - {name: oak, share: 26, sprite: broadleaf, color: ["#4d8440", "#8aab46", "#c2b548"], size: [10, 15],
           footprint: 3.2, density: ../samples/island/lowland.png}
        - {name: poplar, share: 5, sprite: poplar, color: ["#a9bd4c", "#e3c04c"], size: [14, 20],
           footprint: 1.8, density: ../samples/island/lowland.png}
        - {name: bush, share: 25, sprite: bush, color: ["#5c8d4a", "#9cb15a"], size: [2.2, 4], footprint: 1.2,
           density: ../samples/island/scrub.png}
        - {name: rock, share: 8, sprite: rock, size: [1.6, 4.5], footprint: 1.5,
           density: ../samples/island/stony.png}
  - optimize:  {points: $points}
  - scatter:   {}
  - sprites:   {view: $view, pixels: $pixels, angle: 45, ground: "#2b6a86",
                ground_image: ../samples/island/ground.jpg, formats: $formats}
  - instances: {ground_image: ../samples/island/ground.jpg, formats: $formats}
