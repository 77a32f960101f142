about: Draw the points of a CSV file again, in another size or other inks
params:
  csv:         {default: ../samples/points.csv, help: A points file that dotwork wrote}
  diameter:    {default: auto, help: Size of every dot}
  inks:        {default: auto, help: "Other colours, one for each group"}
  paper:       {default: auto, help: Another paper colour}
  mark:        {default: auto, help: "Another mark: dot, dash or square"}
  only:        {default: auto, help: "Draw one class alone, such as K or CY; or all"}
  width:       {default: auto, help: Width of the page with its margins}
  page:        {default: none, help: "A page such as A4, in place of the width"}
  margin:      {default: auto, help: Bare paper around the picture}
  dpi:         {default: 300, help: Resolution of the PNG}
  transparent: {default: false, help: Leave the paper out of the drawings}
  editable:    {default: false, help: Make each dot of the SVG an object}
  marks:       {default: false, help: Crop and registration marks on press files}
  marks-inside: {default: false, help: "Fit those marks in the margin, so that the sheet keeps the page's size"}
  sheet:       {default: A4, help: The printer's paper for a poster}
  renderer:    {default: direct, help: "direct, or cairo to draw the marks with Cairo"}
  formats:     {default: [png, svg, pdf], help: "Any of png, svg, pdf, csv, press, plates, plate-1bit, plate-tiff, poster"}
stages:
  - read:  {path: $csv}   # nothing is solved again; whatever is auto stays as it was drawn
  - dots:
      {diameter: $diameter, inks: $inks, paper: $paper, only: $only, mark: $mark,
       width: $width, page: $page, margin: $margin, dpi: $dpi,
       transparent: $transparent, editable: $editable, renderer: $renderer, formats: $formats}
  - press: {marks: $marks, marks_inside: $marks-inside, formats: $formats}
  - poster: {sheet: $sheet, formats: $formats}
