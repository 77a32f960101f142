about: HP 7475A, with A3 paper
language: hpgl
bed: 403.95x276mm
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
