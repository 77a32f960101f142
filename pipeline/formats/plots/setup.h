/* Where a page lies on a machine's bed. Lengths are in mm. */
#pragma once

#include "pipeline/base/neighbours.h"
#include "pipeline/formats/plots/machine.h"
#include "pipeline/values/layout.h"

typedef struct {
    const Machine *machine;
    Placement page;

    /* From setup_fit. */
    const MachinePaper *paper; /* to load; NULL unless the profile lists papers */
    Page bed;
    bool is_turned;   /* a quarter anticlockwise */
    double corner[2]; /* the top left of the page once it is turned, from that of the bed */
} Setup;

/* The machine's paper that has the page's size, or NULL. */
const MachinePaper *setup_own_paper(const Setup *setup);
/* Lays the page so that its picture is on the bed, or else `ink`, which may be NULL. It is turned only if it
 * must be. On its own paper it has its true place; otherwise it lies in the corner of the origin, or in the
 * middle. False if nothing fits. */
bool setup_fit(Setup *setup, const Rectangle *ink);
/* The part of the page that is on the bed. */
Rectangle setup_reach(const Setup *setup);
/* A place on the page in the machine's coordinates. */
void setup_place(const Setup *setup, Vec2 at, double *place);
