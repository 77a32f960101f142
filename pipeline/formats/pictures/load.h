/* Reads a picture as stages see it. */
#pragma once

#include "pipeline/formats/pictures/decode.h"
#include "pipeline/values/map.h"

typedef struct {
    const double *crop; /* left, top, width and height, in pixels or all as shares; or NULL */
    int64_t rotate;     /* degrees clockwise. Turning and mirroring come before the crop */
    bool mirror;
    Page shape; /* if it has a width, the middle is cropped to its proportions */
    double black, white, gamma, cutoff;
    bool invert;
    bool is_data;     /* its values are taken as stored, with no gamma or profile */
    bool keeps_black; /* a pixel is black if any of those that it averages is, or is clear */
} Adjustments;

#define NO_ADJUSTMENTS .white = 1, .gamma = 1, .cutoff = 1

/* Reads a file, and averages it down to about `most_pixels`. `adjustments` may be NULL. */
bool picture_load(Pool *pool, const char *path, const Adjustments *adjustments, double most_pixels,
                  Picture *picture);

/* The same for a file that is decoded. It frees the samples early, unless `owner`, their pool, is NULL.
 * `path` is for messages. */
bool picture_develop(Pool *pool, Pool *owner, const Decoded *decoded, const char *path,
                     const Adjustments *adjustments, double most_pixels, Picture *picture);

/* The levels, gamma, inversion and cutoff alone. */
bool picture_adjust(Context *context, Picture *picture, const Adjustments *adjustments);

/* For a source that can give any number of pixels, and whose crop counts in those of `size`. */
typedef struct {
    int size[2];      /* once turned */
    double shares[4]; /* the crop */
    double scale;     /* of that size, at which the crop has the pixels wanted */
} Scaling;

/* `size` is before turning. */
bool picture_plan_scaling(Context *context, const int *size, const Adjustments *adjustments, double pixels,
                          Scaling *scaling);
/* As picture_develop, for the whole source at any scale. */
bool picture_develop_scaled(Pool *pool, const Decoded *decoded, const char *path,
                            const Adjustments *adjustments, const Scaling *scaling, Picture *picture);

/* By its name, or its first bytes. */
bool is_svg_picture(const char *path);
bool picture_load_svg(Pool *pool, const char *path, const Adjustments *adjustments, double most_pixels,
                      Picture *picture);

/* Turns `stored`, which has the file's own channels, into the picture's sRGB. */
bool convert_to_srgb(Pool *pool, const Decoded *decoded, const float *stored, Picture *picture,
                     const char *path);

/* A map is data: no gamma or profile is applied. Transparent pixels are empty. */
bool map_load(Pool *pool, const char *path, Polarity polarity, double most_pixels, Map *map);
