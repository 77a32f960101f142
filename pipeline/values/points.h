/* A point set, and the CSV file that stores one. */
#ifndef DOTWORK_POINTS_H
#define DOTWORK_POINTS_H

#include "pipeline/ink/palette.h"

#include <stdint.h>

/* Dot area per unit of paper area where no picture sets it: dots stand clear of one another. */
#define PLAIN_LOAD 0.3

typedef struct {
    size_t count;
    int dimensions;
    float *coordinates; /* 0 to 1; the first two are u and v */
    uint8_t *groups;
    uint32_t *ids;   /* NULL: the index */
    float *tones;    /* the load of the point's own ink where it lies, or NULL */
    float *scales;   /* of its diameter, or NULL */
    double aspect;   /* of the picture */
    double dot_area; /* as a share of the picture's */
} Points;

void points_free(Points *points);

static inline double point_u(const Points *points, size_t index) {
    return points->coordinates[index * points->dimensions];
}

static inline double point_v(const Points *points, size_t index) {
    return points->dimensions > 1 ? points->coordinates[index * points->dimensions + 1] : 0.5;
}

/* Reads the text in `bytes`, which is changed. Of an animation, it takes one frame. The palette gets the inks
 * that the file names. Free the points in either case. */
bool points_parse_csv(Bytes *bytes, long frame, Points *points, Palette *palette, Error *error);

#endif
