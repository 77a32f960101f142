about: GRBL, with a servo on the spindle's output that lifts the pen
language: gcode
units: mm
bed: 420x297mm
origin: bottom-left
draw_speed: 25      # mm a second
travel_speed: 75
lift_time: 0.25s
pen_up: |           # your servo's two positions may differ
  M3 S0
  G4 P0.125
pen_down: |
  M3 S1000
  G4 P0.125
pen_change: M0
pause: M0
end: |
  G0 X0 Y0
  M2
