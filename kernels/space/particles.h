/* Particles: masses at places, and how to halve a crowd of them. Halving again and again gives an order in
 * which every run is compact. */
#pragma once

#include "kernels/space/vector.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    Vec3 at;
    float mass;
    float key;     /* to split by */
    uint32_t item; /* what it stands for */
} Particle;

/* Sets the keys along the axis over which the particles are spread widest. Returns their mass. */
double fsot_particles_key_widest(Particle *particles, size_t count);
/* Brings those with the lowest keys to the front, as near as can be to `mass` of them. Returns how many. */
size_t fsot_particles_split(Particle *particles, size_t count, double mass);
