about: Forest whose height varies continuously, the tall trees as evenly spread as all
params:
  points:   {default: 3000, help: Number of objects}
  world:    {default: 480, help: Width of the world in metres}
  tileable: {default: false, help: Make a picture that repeats without a seam}
  view:     {default: oblique, help: oblique or top}
  pixels:   {default: 3000, help: Width of the PNG}
  formats:  {default: [png, svg, csv], help: "Any of png, svg, pdf, csv, json, glb, usda"}
stages:
  - kinds:
      width: $world
      tileable: $tileable
      list:
        - name: fir
          sprite: conifer
          size: [5, 25]
          color: ["#9dbb6c", "#4f8a5e", "#27564f"]
          vary: both   # young trees are short and light, old ones tall and dark
  - optimize:  {points: $points}
  - scatter:   {}
  - sprites:   {view: $view, pixels: $pixels, ground: "#e6ecee", shadow: 28%, margin: -0.6%, formats: $formats}
  - instances: {formats: $formats}
