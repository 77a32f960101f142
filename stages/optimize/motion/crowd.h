/* The dots that follow a picture, with what each remembers. */
#pragma once

#include "pipeline/motion/camera.h"

#include <stdint.h>

typedef struct {
    float at[2];
    float detail[3]; /* of the picture beneath it, when it last settled */
    float mobility;  /* in this frame: 0 if it only rides with the picture, up to 1 for a new dot */
    uint32_t id;
    uint32_t shown_id; /* the same, unless `keep` has had it replaced by a dot in its very place */
    uint8_t ink;
    uint8_t unrest; /* the frames for which it may still creep */
    bool is_guided; /* it is one of those that lead into a loop's first frame, and nothing may change it */
    bool is_dead;
} Dot;

typedef struct {
    Pool *pool;
    Dot *dots;
    size_t count, capacity;
    uint32_t next_id;
    Camera camera;  /* as it was seen to move in the last step */
    bool has_moved; /* and whether the dots went with it */
    bool is_all_guided;
} Crowd;

/* NULL when memory runs out. It may move all the dots. */
static inline Dot *crowd_add(Crowd *crowd, Dot dot) {
    if (crowd->count == crowd->capacity) {
        Dot *dots = pool_resize(crowd->pool, crowd->dots, 2 * crowd->count + 64, sizeof *dots);
        if (!dots)
            return NULL;
        crowd->dots = dots;
        crowd->capacity = 2 * crowd->count + 64;
    }
    crowd->dots[crowd->count] = dot;
    return &crowd->dots[crowd->count++];
}

static inline Dot *crowd_bear(Crowd *crowd, int ink, const float *at) {
    const uint32_t id = crowd->next_id++;
    return crowd_add(crowd,
                     (Dot){{at[0], at[1]}, .mobility = 1, .id = id, .shown_id = id, .ink = (uint8_t)ink});
}
