about: GRBL, with a Z axis that is zeroed where the pen meets the paper
language: gcode
units: mm
bed: 420x297mm
origin: bottom-left
draw_speed: 25      # mm a second
travel_speed: 75
lift_time: 0.3s
pen_up: G0 Z2
pen_down: G1 Z0 F1000
pen_change: |
  G0 Z20
  M0
pause: |
  G0 Z20
  M0
end: |
  G0 Z20
  G0 X0 Y0
  M2
