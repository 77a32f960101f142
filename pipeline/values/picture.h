/* A picture as stages see it: upright, cropped, in sRGB, and no larger than the job needs. */
#pragma once

#include "pipeline/base/units.h"
#include "pipeline/formats/pictures/decode.h"

typedef struct {
    int width, height;
    double aspect;
    int file_size[2];   /* upright, before cropping and shrinking */
    int file_part[4];   /* left, top, width and height of what is kept of that */
    float *rgb;         /* 0 to 1, three a pixel */
    float *alpha;       /* NULL if opaque */
    double measures[2]; /* as in Decoded */
    float *plates;      /* a CMYK file's own inks, four a pixel; else NULL */
} Picture;

typedef struct {
    const double *crop; /* left, top, width and height, in pixels or all as shares; or NULL */
    long rotate;        /* degrees clockwise. Turning and mirroring come before the crop */
    bool mirror;
    Page shape; /* if it has a width, the middle is cropped to its proportions */
    double black, white, gamma, cutoff;
    bool invert;
    bool is_data; /* its values are taken as stored, with no gamma or profile */
} Adjustments;

#define NO_ADJUSTMENTS .white = 1, .gamma = 1, .cutoff = 1

/* Reads a file, and averages it down to about `most_pixels`. `adjustments` may be NULL. */
bool picture_load(Pool *pool, const char *path, const Adjustments *adjustments, double most_pixels,
                  Picture *picture);

/* The same for a file that is decoded. It frees the samples early, unless `owner`, their pool, is NULL.
 * `path` is for messages. */
bool picture_develop(Pool *pool, Pool *owner, const Decoded *decoded, const char *path,
                     const Adjustments *adjustments, double most_pixels, Picture *picture);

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

static inline size_t picture_pixels(const Picture *picture) {
    return (size_t)picture->width * picture->height;
}

/* The grey of stored values, by the weights of Rec. 601. */
static inline float luma_of(const float *rgb) {
    return rgb[1] + 0.299F * (rgb[0] - rgb[1]) + 0.114F * (rgb[2] - rgb[1]);
}

/* Turns `stored`, which has the file's own channels, into the picture's sRGB. */
bool convert_to_srgb(Pool *pool, const Decoded *decoded, const float *stored, Picture *picture,
                     const char *path);

/* Gaussian blur in place, with mirrored edges. */
bool blur_plane(Context *context, float *values, int width, int height, int channels, double sigma);
