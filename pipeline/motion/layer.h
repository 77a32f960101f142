/* The layer of things that move against the camera: where they go, and which pixels are theirs. */
#pragma once

#include "pipeline/motion/camera.h"

/* Two frames, and what is known of the step between them. */
typedef struct {
    Plane before, after;
    Matches matches;
    float noise; /* what a block costs for noise alone */
    Camera camera;
} FramePair;

typedef struct {
    /* A shift for each block. It goes on smoothly beyond the things' edges, so those do not blur it. */
    Plane shifts[2];
    /* For each pixel of the earlier frame: 1 if it is the layer's, and else 0; and how badly it fits the
     * later frame, from 0 to 1. Neither has values if nothing moves. */
    Plane mask, misfit;
} Layer;

bool layer_find(Pool *pool, const FramePair *pair, Layer *layer);

static inline Vec2 layer_shift(const Layer *layer, Vec2 at) {
    const float middle = (BLOCK - 1) / 2.0F, x = (at.x - middle) / BLOCK_STRIDE,
                y = (at.y - middle) / BLOCK_STRIDE;
    return (Vec2){plane_at(layer->shifts[0], x, y), plane_at(layer->shifts[1], x, y)};
}
