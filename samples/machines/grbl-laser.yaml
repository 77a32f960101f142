about: GRBL 1.1 in laser mode. Try the power on a scrap first
language: gcode
units: mm
bed: 400x400mm
origin: bottom-left
pens: 1
draw_speed: 20      # mm a second
travel_speed: 100
lift_time: 0.02s
pen_up: M5
pen_down: M4 S300   # M4 lowers the power with the speed, so a head at rest burns nothing
pause: M0
end: |
  G0 X0 Y0
  M5
  M2
