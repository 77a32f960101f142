/* The artist's changes to a picture's tone. Each works in place, on stored sRGB values, and on a CMYK file's
 * plates. */
#pragma once

#include "pipeline/values/picture.h"

typedef struct {
    double from, to;
} CurvePoint;

enum { MOST_CURVE_POINTS = 32 };

/* Stretches a dull picture, and opens up a dark subject. It goes by what shows, and most by the middle. */
bool tone_automatically(Context *context, Picture *picture);

/* A curve through points whose `from` rises, of which there may be none; and then a contrast from -1 to 1. */
void tone_apply_curve(Picture *picture, const CurvePoint *points, size_t count, double contrast);

/* 0 gives greys, and 1 changes nothing. */
void tone_saturate(Picture *picture, double saturation);

/* Strengthens differences over some hundredths of the picture. */
bool tone_add_local_contrast(Context *context, Picture *picture, double amount);

/* `map` has a value a pixel: above mid grey it lightens, and below it darkens. */
void tone_dodge(Picture *picture, const float *map);

/* Adds to each of `count` bins, from black, the share of the picture that shows in its greys. */
void tone_count_greys(const Picture *picture, double *shares, int count);
