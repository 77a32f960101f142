/* Samples for each pixel of a tile that repeats across an image. */
#pragma once

#include <stddef.h>

typedef struct {
    int size, samples, dimensions;
    double reconstruction; /* sigma of the pixel filter that the samples were made for; 0 for a box */
    float *values;
} PixelTile;

static inline const float *tile_sample(const PixelTile *tile, int x, int y, int sample) {
    size_t pixel = (size_t)(y % tile->size) * tile->size + x % tile->size;
    return tile->values + (pixel * tile->samples + sample) * tile->dimensions;
}
