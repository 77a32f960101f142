about: A floating island on a mesh, with own models, bands, clumps, an avenue and a village
seed: 3
params:
  points:  {default: 1500, help: Number of objects beside those in rows}
  heading: {default: 20, help: Degrees round from the front that it is seen from}
  pixels:  {default: 2400, help: The PNG's longer side}
  formats: {default: [png, csv], help: "Any of png, csv, json, glb, usda"}
stages:
  - mesh: {path: ../samples/sky-isle/isle.glb}
  - kinds:
      exclude: ../samples/sky-isle/pond.png
      paths:   # x and z, as seen from above
        - {name: road, through: [[-88, 38], [-55, 52], [-18, 44], [14, 30]], clearance: 5}
        - {name: street, through: [[14, 30], [40, 34], [62, 22], [78, -6]], clearance: 14}
      list:
        - {name: poplar, along: road, spacing: 7, offset: [-3.6, 3.6], sprite: poplar,
           color: ["#c9c24a", "#efb93f"], size: [9, 12], footprint: 1.2, turn: 180}
        - {name: cottage, along: street, spacing: 13, offset: [-8, 8], turn: 8, size: [6.5, 8], footprint: 4.5,
           model: [../samples/sky-isle/cottage.glb, ../samples/sky-isle/barn.glb]}
        - {name: pine, share: 30, sprite: conifer, color: ["#4f8a5b", "#27564f"], size: [7, 13], vary: both,
           height: [12, 34], slope: [0, 42], clump: 85%, clump_size: 26, footprint: 1.1, lean: 12%}
        - {name: oak, share: 8, color: ["#6fa043", "#b9b845", "#e08a33"], size: [6.5, 9.5],
           height: [0, 9], slope: [0, 28], clump: 100%, clump_size: 24, footprint: 2}
        - {name: bush, share: 17, sprite: bush, color: ["#5c9a4a", "#a9bd58"], size: [1.1, 2.2],
           slope: [0, 35], near: oak=7, footprint: 0.6, lean: 60%}
        - {name: sheep, share: 5, model: ../samples/sky-isle/sheep.glb, size: [1.7, 2.1], tint: 4%,
           height: [1, 12], slope: [0, 18], avoid: [oak=6, pine=6], clump: 100%, footprint: 1.1, lean: 100%}
        - {name: rock, share: 9, sprite: rock, color: ["#b9b0a2", "#8d8681"], size: [0.9, 2.8],
           height: [-20, 26], slope: [36, 100], fade: 8%, clump: 100%, clump_size: 12, footprint: 0.8, lean: 100%}
        - {name: crystal, share: 31, model: ../samples/sky-isle/crystal.glb, color: ["#6fe0d8", "#9a8cf0"],
           size: [2, 7], vary: size, height: [-120, -45], slope: [100, 180], clump: 100%, clump_size: 16,
           footprint: 0.5, lean: 100%}
  - cover:     {points: $points, flip: false}
  - diorama:   {heading: $heading, angle: 24, background: "#dcebf0", pixels: $pixels, formats: $formats}
  - instances: {formats: $formats}
