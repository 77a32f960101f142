/* A picture as stages see it: upright, cropped, in sRGB, and no larger than the job needs. */
#pragma once

#include "pipeline/base/pool.h"
#include "pipeline/base/units.h"

typedef struct {
    int width, height;
    double aspect;
    int file_size[2];   /* upright, before cropping and shrinking */
    int file_part[4];   /* left, top, width and height of what is kept of that */
    float *rgb;         /* 0 to 1, three a pixel */
    float *alpha;       /* NULL if opaque */
    double measures[2]; /* as in Decoded */
    float *detail;      /* from 0 for few, large dots to 1 for many small ones; or NULL */
    float *guides;      /* from 0 to 1 where strokes steer the marks; or NULL */
    float *plates;      /* a CMYK file's own inks, four a pixel; else NULL */
} Picture;

static inline size_t picture_pixels(const Picture *picture) {
    return (size_t)picture->width * picture->height;
}

/* The grey of stored values, by the weights of Rec. 601. */
static inline float luma_of(const float *rgb) {
    return rgb[1] + 0.299F * (rgb[0] - rgb[1]) + 0.114F * (rgb[2] - rgb[1]);
}

/* Gaussian blur in place, with mirrored edges. */
bool blur_plane(Context *context, float *values, int width, int height, int channels, double sigma);
