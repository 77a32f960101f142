/* Vectors and boxes in two and three dimensions. */
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    float x, y;
} Vec2;

static inline double vec2_distance(Vec2 a, Vec2 b) {
    const double x = (double)a.x - b.x, y = (double)a.y - b.y;
    return sqrt(x * x + y * y);
}

static inline Vec2 vec2_between(Vec2 from, Vec2 to, double share) {
    return (Vec2){(float)(from.x + share * (to.x - from.x)), (float)(from.y + share * (to.y - from.y))};
}

/* Twice the area of a triangle; positive if it runs clockwise on the page. */
static inline double vec2_orientation(Vec2 a, Vec2 b, Vec2 c) {
    return ((double)b.x - a.x) * ((double)c.y - a.y) - ((double)b.y - a.y) * ((double)c.x - a.x);
}

typedef struct {
    float x, y, z;
} Vec3;

static inline Vec3 vector_of(const float *values) {
    return (Vec3){values[0], values[1], values[2]};
}

static inline void vector_store(Vec3 vector, float *values) {
    values[0] = vector.x;
    values[1] = vector.y;
    values[2] = vector.z;
}

static inline Vec3 plus(Vec3 a, Vec3 b) {
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vec3 minus(Vec3 a, Vec3 b) {
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vec3 scaled(Vec3 a, float factor) {
    return (Vec3){a.x * factor, a.y * factor, a.z * factor};
}

/* Axis by axis. */
static inline Vec3 times(Vec3 a, Vec3 b) {
    return (Vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static inline Vec3 plus_scaled(Vec3 a, Vec3 b, float factor) {
    return plus(a, scaled(b, factor));
}

static inline float dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 cross(Vec3 a, Vec3 b) {
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* In doubles, as a mesh may have any scale. */
static inline float length_of(Vec3 a) {
    return (float)sqrt((double)a.x * a.x + (double)a.y * a.y + (double)a.z * a.z);
}

/* Zero stays zero. */
static inline Vec3 unit(Vec3 a) {
    const float length = length_of(a);
    return length > 1e-37F ? scaled(a, 1 / length) : (Vec3){0};
}

/* What is left in the plane of a unit normal. */
static inline Vec3 flattened(Vec3 a, Vec3 normal) {
    return plus_scaled(a, normal, -dot(a, normal));
}

static inline Vec3 nearest_on_segment(Vec3 at, Vec3 from, Vec3 to) {
    const Vec3 along = unit(minus(to, from));
    const float distance = dot(minus(at, from), along);
    if (distance <= 0)
        return from;
    return distance < dot(minus(to, from), along) ? plus_scaled(from, along, distance) : to;
}

typedef struct {
    Vec3 low, high;
} Bounds;

#define NO_BOUNDS ((Bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline Vec3 lowest(Vec3 a, Vec3 b) {
    return (Vec3){a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y, a.z < b.z ? a.z : b.z};
}

static inline Vec3 highest(Vec3 a, Vec3 b) {
    return (Vec3){a.x > b.x ? a.x : b.x, a.y > b.y ? a.y : b.y, a.z > b.z ? a.z : b.z};
}

static inline Bounds bounds_around(Vec3 centre, float radius) {
    const Vec3 reach = {radius, radius, radius};
    return (Bounds){minus(centre, reach), plus(centre, reach)};
}

static inline Bounds bounds_joined(Bounds a, Bounds b) {
    return (Bounds){lowest(a.low, b.low), highest(a.high, b.high)};
}

static inline Bounds bounds_with(Bounds box, Vec3 at) {
    return bounds_joined(box, (Bounds){at, at});
}

static inline bool bounds_meet(Bounds a, Bounds b) {
    return (a.low.x <= b.high.x) & (a.low.y <= b.high.y) & (a.low.z <= b.high.z) & (b.low.x <= a.high.x) &
           (b.low.y <= a.high.y) & (b.low.z <= a.high.z);
}

static inline Vec3 bounds_centre(Bounds box) {
    return plus(scaled(box.low, 0.5F), scaled(box.high, 0.5F));
}

/* One of eight. */
static inline Vec3 bounds_corner(Bounds box, int index) {
    return (Vec3){index & 1 ? box.high.x : box.low.x, index & 2 ? box.high.y : box.low.y,
                  index & 4 ? box.high.z : box.low.z};
}

static inline float bounds_longest_side(Bounds box) {
    const Vec3 sides = minus(box.high, box.low);
    return fmaxf(sides.x, fmaxf(sides.y, sides.z));
}
