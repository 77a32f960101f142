/* Rotations, as unit quaternions. */
#pragma once

#include "kernels/maths/elementary.h"
#include "kernels/space/vector.h"

#define UPWARDS ((Vec3){0, 1, 0})

typedef struct {
    Vec3 axis; /* times the sine of half the angle */
    float cosine;
} Rotation;

/* Anticlockwise, seen from the tip of the unit axis. */
static inline Rotation rotation_about(Vec3 axis, double radians) {
    return (Rotation){scaled(axis, (float)fsot_sin(radians / 2)), (float)fsot_cos(radians / 2)};
}

static inline Rotation rotation_after(Rotation second, Rotation first) {
    const Vec3 mixed = plus(scaled(first.axis, second.cosine), scaled(second.axis, first.cosine));
    return (Rotation){plus(mixed, cross(second.axis, first.axis)),
                      second.cosine * first.cosine - dot(second.axis, first.axis)};
}

static inline Vec3 rotated(Rotation rotation, Vec3 vector) {
    const Vec3 twice = scaled(cross(rotation.axis, vector), 2);
    return plus(plus_scaled(vector, twice, rotation.cosine), cross(rotation.axis, twice));
}

/* Radians between a unit normal and straight up. */
static inline double tilt_of(Vec3 normal) {
    return fsot_atan2(fsot_hypot((double)normal.x, (double)normal.z), (double)normal.y);
}

/* Takes straight up a share of the shortest way to a unit normal. */
static inline Rotation rotation_towards(Vec3 normal, double share) {
    const Vec3 axis = unit(cross(UPWARDS, normal));
    return rotation_about(dot(axis, axis) > 0 ? axis : (Vec3){1, 0, 0}, share * tilt_of(normal));
}
