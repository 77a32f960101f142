/* ICC profiles, by Little CMS. */
#pragma once

#include "pipeline/base/files.h"

typedef struct ColourTransform ColourTransform;

/* From floats of grey or RGB, or percentages of CMYK, to floats of sRGB. NULL if the profile does not fit. */
ColourTransform *transform_to_srgb(const Bytes *profile, int colours);
void transform_free(ColourTransform *transform);
/* From percentages of CMYK to XYZ under D50, in doubles. It lasts as long as the pool. NULL on failure. */
ColourTransform *transform_of_press(Pool *pool, const char *path);
/* One colour, on any thread. */
void transform_apply(ColourTransform *transform, const void *from, void *to);

typedef struct {
    char description[128];
    double version;
    bool is_cmyk, is_of_printer;
} ProfileFacts;

/* `path` is for the message. */
bool profile_describe(Context *context, const Bytes *profile, const char *path, ProfileFacts *facts);

/* CIEDE2000, between two colours in CIELAB. */
double colour_difference(const float *a, const float *b);
