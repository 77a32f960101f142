about: Forest whose colour varies continuously, every shade evenly spread
params:
  points:   {default: 4000, help: Number of objects}
  world:    {default: 520, help: Width of the world in metres}
  tileable: {default: false, help: Make a picture that repeats without a seam}
  view:     {default: oblique, help: oblique or top}
  pixels:   {default: 3000, help: Width of the PNG}
  formats:  {default: [png, svg, csv], help: "Any of png, svg, pdf, csv, json, glb, usda"}
stages:
  - kinds:
      width: $world
      tileable: $tileable
      list:
        - name: maple
          sprite: broadleaf
          size: [10, 14]
          color: ["#3f6b45", "#86993c", "#e8bd45", "#dd7c2c", "#a8322e"]
          vary: color   # two ramps: any range of the gradient is blue noise
  - optimize:  {points: $points}
  - scatter:   {}
  - sprites:   {view: $view, pixels: $pixels, ground: "#96994f", margin: -0.6%, formats: $formats}
  - instances: {formats: $formats}
