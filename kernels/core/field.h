/* A problem's densities on one grid, each with a pyramid of sums, and the questions solvers ask of them. */
#pragma once

#include "kernels/core/progress.h"

enum { FIELD_MAX_LEVELS = 32 };

typedef struct {
    const float *levels[FIELD_MAX_LEVELS]; /* a cell of level l is the sum of 2^l by 2^l pixels */
    float *own_pixels, *own_sums;
    double scale; /* to unit mass; 0 for an empty plane */
} DensityPlane;

typedef struct {
    int width[FIELD_MAX_LEVELS], height[FIELD_MAX_LEVELS];
    int level_count, plane_count;
    int uniform;  /* the plane for classes with no target, or -1 */
    bool is_flat; /* no picture and no mask */
    DensityPlane *planes;
} Field;

/* A weighted sum of planes. Shares may be negative; the sum is then cut off at zero. */
typedef struct {
    int count;
    fsot_term *terms;
} Mixture;

/* In domain coordinates; it may reach past the edges. */
typedef struct {
    double low[2], high[2];
} Box;

/* False when cancelled or out of memory. Free the field in either case. */
bool fsot_field_build(Field *field, const fsot_problem *problem, Progress *progress);
void fsot_field_free(Field *field);

/* The mixture's mass in the 2 by 2 cells of a level from (x, y) on, row by row. */
void fsot_field_quarters(const Field *field, const Mixture *mixture, int level, int x, int y, double *masses);

enum { MOST_STRATA = 1024 };

/* Numbers `first` to `end` - 1, at most MOST_STRATA, of `count` equal parts of a mixture. */
typedef struct {
    size_t count, first, end;
    double shift; /* of every cut, by less than half a part */
    int turn;     /* of the curve along which they lie, 0 to 3 */
} Strata;

/* In pixels: a centre of mass, which may lie on bare ground, and the root mean square distance from it. */
typedef struct {
    double at[2], spread;
} Centre;

void fsot_field_centres(const Field *field, const Mixture *mixture, const Strata *strata, Centre *centres);
/* The place where the curve has passed `fraction` of the mixture's mass. */
void fsot_field_invert(const Field *field, const Mixture *mixture, double fraction, float *point);
/* A coordinate `within` (0 to 1) a pixel, kept clear of its edges so that rounding cannot leave it. */
float fsot_inside_pixel(int pixel, double within, int side);
/* Points to the unit square near `point`, for a mixture whose shares are point counts. */
double fsot_field_crowding(const Field *field, const Mixture *mixture, const float *point);
/* Moves a point that lies on no mass into the nearest pixel that has some. */
void fsot_field_snap(const Field *field, const Mixture *mixture, const double *extent, float *point);
/* The plane's mass in each cell of a grid laid over `box`. False when out of memory. */
bool fsot_field_resample(const Field *field, int plane, Box box, bool wrap, int columns, int rows,
                         float *cells);
