/* The motion that most of a picture shares: a pan, turn or zoom, as one affine map. */
#pragma once

#include "pipeline/motion/matches.h"

/* Each axis's shift is a term, plus one times x, plus one times y. All zeros: it stands still. */
typedef struct {
    double terms[2][3];
} Camera;

static inline Vec2 camera_shift(const Camera *camera, Vec2 at) {
    const double *x = camera->terms[0], *y = camera->terms[1];
    return (Vec2){(float)(x[0] + x[1] * at.x + x[2] * at.y), (float)(y[0] + y[1] * at.x + y[2] * at.y)};
}

/* `noise` is what a block costs for noise alone. The camera is exactly still unless it is seen to move across
 * much of the picture. */
Camera camera_fit(const Context *context, const Matches *matches, Plane before, Plane after, float noise);

/* Whether one cost is beyond doubt worse than another. */
static inline bool is_worse(float cost, float other, float noise) {
    return cost > 2 * other + noise;
}
