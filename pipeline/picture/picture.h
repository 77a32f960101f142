/* A picture as stages see it: upright, cropped, in sRGB, and no larger than the job needs. */
#ifndef DOTWORK_PICTURE_H
#define DOTWORK_PICTURE_H

#include "pipeline/picture/decode.h"
#include "pipeline/recipe/parameter.h"

typedef struct {
    int width, height;
    double aspect;
    float *rgb;    /* 0 to 1, three a pixel */
    float *alpha;  /* NULL if opaque */
    float *plates; /* a CMYK file's own inks, four a pixel; else NULL */
} Picture;

typedef struct {
    List crop; /* of doubles */
    double black, white, gamma, cutoff;
    bool invert;
} Adjustments;

extern const Parameter crop_fields[];

/* For a stage whose arguments begin with Adjustments. */
#define ADJUSTMENT_KEYS                                                                                      \
    KEY(Adjustments, crop, LIST, "none",                                                                     \
        "Left, top, width and height: in pixels, or all as shares such as 25%", RANGE(4, 4),                 \
        RECORDS(double, crop_fields)),                                                                       \
        KEY(Adjustments, black, NUMBER, "0", "Level that becomes black", RANGE(0, 1)),                       \
        KEY(Adjustments, white, NUMBER, "1", "Level that becomes white", RANGE(0, 1)),                       \
        KEY(Adjustments, gamma, NUMBER, "1", "Above 1 lightens the mid-tones", RANGE(0.1, 10)),              \
        KEY(Adjustments, invert, SWITCH, "false", "Make a negative"),                                        \
        KEY(Adjustments, cutoff, NUMBER, "1", "Anything lighter than this becomes white", RANGE(0, 1))

bool adjustments_check(const Adjustments *adjustments, Error *error);

/* Reads a file, and averages it down to about `most_pixels`. `adjustments` may be NULL. */
bool picture_load(const char *path, const Adjustments *adjustments, double most_pixels, Picture *picture,
                  Error *error);
void picture_free(Picture *picture);

static inline size_t picture_pixels(const Picture *picture) {
    return (size_t)picture->width * picture->height;
}

/* The grey of stored values, by the weights of Rec. 601. */
static inline float luma_of(const float *rgb) {
    return rgb[1] + 0.299F * (rgb[0] - rgb[1]) + 0.114F * (rgb[2] - rgb[1]);
}

/* Turns `stored`, which has the file's own channels, into the picture's sRGB. */
void convert_to_srgb(const Decoded *decoded, const float *stored, Picture *picture, const char *path);

/* Gaussian blur in place, with mirrored edges. */
void blur_plane(float *values, int width, int height, int channels, double sigma);

#endif
