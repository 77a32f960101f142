/* A point set, with all that belongs to it. */
#pragma once

#include "pipeline/values/classes.h"
#include "pipeline/values/layout.h"
#include "pipeline/values/rules.h"
#include "pipeline/values/stored_marks.h"

#include <stdint.h>

/* What gave the points, so that they can be scored, or made again with another seed. */
typedef struct {
    const Classes *classes; /* NULL for points from a file */
    fsot_problem problem;
    fsot_options options;
    SizeRange sizes;    /* as far as the page and the marks allow */
    double row_spacing; /* in widths of the picture, if they stand in rows; else 0 */
} Origin;

/* How stored points were drawn, which is how they are drawn again unless a recipe says otherwise. */
typedef struct {
    Layout layout; /* with no width if unknown */
    size_t first;  /* only so many were drawn; 0: all */
    bool hidden[MAX_GROUPS];
    StoredMarks marks;
} Look;

typedef struct {
    size_t count;
    const Palette *palette; /* an ink for each group */
    double dot_area;        /* as a share of the picture's */

    int dimensions;
    fsot_domain domain;
    double aspect;

    /* For each point. An outline has its groups, but no coordinates or tones yet. */
    float *coordinates; /* 0 to 1; the first two are u and v */
    uint8_t *groups;
    uint32_t *ids; /* NULL: the index */
    float *tones;  /* the load of the point's own ink where it lies, or NULL */
    float *scales; /* of its diameter, or NULL */

    Origin origin;
    Look look;
} Points;

/* What one ink's dots come to on their page. */
typedef struct {
    size_t count;
    double least_diameter, most_diameter; /* mm */
    double coverage;                      /* of the picture */
    const char *noun;                     /* for one of what is counted */
} InkFigures;

static inline uint32_t point_id(const Points *points, size_t index) {
    return points->ids ? points->ids[index] : (uint32_t)index;
}

static inline double point_u(const Points *points, size_t index) {
    return points->coordinates[index * points->dimensions];
}

static inline double point_v(const Points *points, size_t index) {
    return points->dimensions > 1 ? points->coordinates[index * points->dimensions + 1] : 0.5;
}
