/* What a frame looks like, as far as motion and change are concerned. */
#pragma once

#include "pipeline/motion/flow.h"
#include "pipeline/values/densities.h"

/* Values run from 0 to 1 in steps that look about even. */
typedef struct {
    Pyramid pyramid;
    int channels;    /* 1 for one ink, and else 3 */
    Plane detail[3]; /* what the dots' places can show, without the broad tone that their number does */
} Appearance;

/* `dots` is how many would fill the frame as closely as they stand where there are any. */
bool appearance_of(Pool *pool, const Densities *densities, double dots, Appearance *appearance);

/* A small pyramid, enough to tell a cut by. */
bool glimpse_of(Pool *pool, const Densities *densities, Pyramid *glimpse);
/* False on failure too. */
bool is_cut_between(Context *context, const Pyramid *before, const Pyramid *after);
