about: GRBL 1.1 with a laser. Try the power on a scrap first
needs: laser mode, $32=1, which is not GRBL's default. Without it the power is constant, and a feed hold leaves the beam on
language: gcode
units: mm
bed: 400x400mm
origin: bottom-left
pens: 1
draw_speed: 20      # mm a second
travel_speed: 100
lift_time: 0.02s
tap_time: 0.03s     # how long each dot burns
pen_up: M5
pen_down: M4 S300   # in laser mode M4 lowers the power with the speed, so a head at rest burns nothing
pause: M0
end: |
  G0 X0 Y0
  M5
  M2
