about: Two classes with targets of their own, whose union settles between them
params:
  first:   {default: ../samples/maps/left.png, help: The first half's target; dark is dense}
  second:  {default: ../samples/maps/right.png, help: The second half's target}
  points:  {default: 2048, help: Number of points}
  blend:   {default: transport, help: transport for the barycentre; mix for the sum of the targets}
  renderer: {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats: {default: [png, svg, csv], help: "Any of png, svg, pdf, csv"}
stages:
  - classes:
      groups: [1, 1]
      blend: $blend
      list:   # each staircase is high on its own half and low on the other, so both take in the union
        - {staircase: [[0.5, 3], [1, 1]], target: [{image: $first}]}
        - {staircase: [[0.5, 1], [1, 3]], target: [{image: $second}]}
  - optimize: {points: $points}
  - dots:     {width: 150mm, margin: 5mm, renderer: $renderer, formats: $formats}
