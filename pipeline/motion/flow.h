/* Optical flow: where each place of one frame has gone in the next.
 *
 * Every place goes either with the camera or with one layer of things that move against it. What shows no
 * motion beyond its noise goes with the camera, and under a still camera keeps its very bits. docs/method.md
 * has the steps. */
#pragma once

#include "pipeline/motion/layer.h"

typedef struct {
    int width, height;
    Camera camera;
    Layer layer;
    Plane arrivals[2]; /* in the later frame: the least misfit of the camera's pixels that land there, and the
                          layer's */
} Flow;

/* The pyramids are of one size. Cost: about half a microsecond a pixel, on one thread. */
bool flow_find(Pool *pool, const Pyramid *before, const Pyramid *after, Flow *flow);
/* Moves a place, given as shares of the sides. False if it leaves the frame, or is covered. */
bool flow_carry(const Flow *flow, float *uv);
/* Moves it with the layer instead. False if it leaves the frame, or is not within two pixels of the layer. */
bool flow_carry_with_layer(const Flow *flow, float *uv);
