about: Autumn forest of seven colours, each evenly spread
params:
  points:   {default: 7000, help: Number of objects}
  world:    {default: 700, help: Width of the world in metres}
  tileable: {default: false, help: Make a picture that repeats without a seam}
  view:     {default: oblique, help: oblique or top}
  pixels:   {default: 3000, help: Width of the PNG}
  formats:  {default: [png, svg, csv], help: "Any of png, svg, pdf, csv, json, glb, usda"}
stages:
  - kinds:
      width: $world
      tileable: $tileable
      list:   # a class for each kind, and an eighth for all together
        - {name: spruce, sprite: conifer, color: "#2f5d4c", size: [16, 23]}
        - {name: oak, sprite: broadleaf, color: "#76863a", size: [11, 15]}
        - {name: birch, sprite: poplar, color: "#ecc04a", size: [15, 21]}
        - {name: lime, sprite: broadleaf, color: "#d9a036", size: [10, 14]}
        - {name: beech, sprite: broadleaf, color: "#d9752b", size: [11, 15]}
        - {name: maple, sprite: broadleaf, color: "#b8402c", size: [10, 14]}
        - {name: larch, sprite: conifer, color: "#a8782f", size: [14, 20]}
  - optimize:  {points: $points}
  - scatter:   {}
  - sprites:   {view: $view, pixels: $pixels, ground: "#a39a56", margin: -0.6%, formats: $formats}
  - instances: {formats: $formats}
