about: HP 7475A
needs: its switches set to metric paper of the size that is loaded
language: hpgl
step: 0.02488mm
bed: 402.01x274.67mm
papers:             # as in vpype's table of devices
  - {size: 297x210mm, bed: 274.67x192.09mm, left: 10mm, bottom: 4mm}
  - {size: 420x297mm, bed: 402.01x274.67mm, left: 15mm, bottom: 10mm}
origin: bottom-left
pens: 6
draw_speed: 100     # mm a second
travel_speed: 500
lift_time: 0.15s
start: IN;SP{pen};
pen_up: PU;
pen_down: PD;
pen_change: SP{pen};
end: SP0;
