/* Motes: masses at places, and how to halve a crowd of them. Halving again and again gives an order in which
 * every run is compact. */
#pragma once

#include "kernels/space/vector.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
    Vec3 at;
    float mass;
    float key;     /* to split by */
    uint32_t item; /* what it stands for */
} Mote;

/* Sets the keys along the axis over which the motes are spread widest. Returns their mass. */
double fsot_motes_key_widest(Mote *motes, size_t count);
/* Brings those with the lowest keys to the front, as near as can be to `mass` of them. Returns how many. */
size_t fsot_motes_split(Mote *motes, size_t count, double mass);
