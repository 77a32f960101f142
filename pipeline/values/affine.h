/* Affine maps of the plane: (x, y) goes to (xx x + xy y + x0, yx x + yy y + y0). */
#pragma once

#include <math.h>

#include "kernels/maths/elementary.h"

typedef struct {
    double xx, yx, xy, yy, x0, y0;
} Affine;

static inline Affine affine_shift(double x, double y) {
    return (Affine){1, 0, 0, 1, x, y};
}

static inline Affine affine_scale(double x, double y) {
    return (Affine){x, 0, 0, y, 0, 0};
}

/* Clockwise on a page. */
static inline Affine affine_turn(double radians) {
    return (Affine){fsot_cos(radians), fsot_sin(radians), -fsot_sin(radians), fsot_cos(radians), 0, 0};
}

static inline Affine affine_after(Affine second, Affine first) {
    return (Affine){first.xx * second.xx + first.yx * second.xy,
                    first.xx * second.yx + first.yx * second.yy,
                    first.xy * second.xx + first.yy * second.xy,
                    first.xy * second.yx + first.yy * second.yy,
                    first.x0 * second.xx + first.y0 * second.xy + second.x0,
                    first.x0 * second.yx + first.y0 * second.yy + second.y0};
}
