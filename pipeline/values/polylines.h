/* Lines of straight pieces. One that ends where it began is closed. */
#pragma once

#include "kernels/space/vector.h"
#include "pipeline/base/pool.h"

typedef struct {
    Vec2 *corners;
    float *widths; /* at each corner; or NULL */
    size_t count;  /* at least 2 */
} Polyline;

typedef struct {
    Polyline *list;
    size_t count;
} Polylines;

/* It copies the line. */
bool polylines_add(Pool *pool, Polylines *lines, Polyline line);

double polyline_length(const Polyline *line);
bool polyline_is_closed(const Polyline *line);
/* A unit vector, from the corner before this one to the one after. */
Vec2 polyline_heading(const Polyline *line, size_t corner);

/* `distance` to the right of a place, facing along a unit vector. */
static inline Vec2 beside(Vec2 at, Vec2 heading, float distance) {
    return (Vec2){at.x - distance * heading.y, at.y + distance * heading.x};
}

static inline Vec2 ahead_of(Vec2 at, Vec2 heading, float distance) {
    return (Vec2){at.x + distance * heading.x, at.y + distance * heading.y};
}

static inline float vec2_dot(Vec2 a, Vec2 b) {
    return a.x * b.x + a.y * b.y;
}

/* The unit vector at half the angle of (cosine, sine), or its opposite: whichever is nearer to `near`. */
static inline Vec2 half_angle(float cosine, float sine, Vec2 near) {
    const float length = sqrtf(cosine * cosine + sine * sine);
    const Vec2 half =
        cosine >= 0 ? (Vec2){length + cosine + 1e-15F, sine} : (Vec2){sine, length - cosine + 1e-15F};
    const float scale = (vec2_dot(half, near) < 0 ? -1.0F : 1.0F) / sqrtf(vec2_dot(half, half));
    return (Vec2){scale * half.x, scale * half.y};
}
