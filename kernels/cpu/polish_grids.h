/* What polishing's inner loops work on.
 *
 * Dots are drawn exactly, as bits, on a grid of samples. Blocks of 4 by 4 samples average to cells, and the
 * eye's finest blur halves those to nodes. A mean spacing is 12 or 16 samples. Sums of samples
 * are integers, and every float is summed in one order, so all instruction sets give the same bits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SAMPLES_A_CELL = 4,
    SAMPLES_A_NODE = 8,

    NODE_BLOCK = 16,   /* rows of nodes are padded to a multiple of this */
    SPAN = 32,         /* samples drawn at once */
    PHASES = 4,        /* places across a sample */
    MOST_RADIUS = 120, /* in samples */
    MOST_PERIMETER_POINTS = 16,
    MOST_TAPS = 25,
    COLOUR_ONE = 4095 /* a cell's samples add up within 16 bits */
};

/* Red, green, blue and a spare; or lightness, two colour axes, and lightness again. */
typedef float Quad __attribute__((vector_size(16)));

/* A byte a sample, with a bit an ink. It has a margin all round for every dot that is drawn. */
typedef struct {
    uint8_t *origin;
    ptrdiff_t stride;
    float stretch; /* a sample's height over its width */
} Samples;

/* A dot that fits a span, ready drawn for each place of its centre within a sample. */
typedef struct {
    int left, top, rows; /* its centre lies in sample (left, top) of these */
    uint8_t masks[PHASES][PHASES][SPAN][SPAN];
} Stamps;

/* False if it does not fit. `stretch` is that of the samples. */
bool fsot_make_stamps(Stamps *stamps, float radius, float stretch);

/* Lengths are in samples; radii in their heights. */
typedef struct {
    int count;
    float *x, *y, *radius;
    uint8_t *inks;
    const Stamps *stamps; /* or NULL */
} Dots;

/* The samples of `rows` rows are packed into one byte, which finds the sum of their colours: four 16-bit
 * lanes. */
typedef struct {
    int rows;
    uint64_t sums[256];
    /* With at most four inks, the same for byte shuffles: each channel's low and high six bits, by set of
     * inks. */
    uint8_t halves[3][2][16];
} Overprints;

/* A row of cells has the even ones, and `odd` further on the odd ones, so that halving it needs no shuffle.
 */
typedef struct {
    Quad *origin;
    ptrdiff_t stride, odd;
    int width, height;
} Cells;

/* A weighted sum of the quads at these offsets. */
typedef struct {
    int count;
    ptrdiff_t offsets[MOST_TAPS];
    Quad weights[MOST_TAPS][4]; /* four times over, for the widest vectors */
} Filter;

/* How a change of red, green and blue looks at one node. */
typedef struct {
    Quad of[3];
} Jacobian;

/* Where a dot's perimeter is felt. */
typedef struct {
    int count; /* the most, or half of that */
    float cosines[MOST_PERIMETER_POINTS], sines[MOST_PERIMETER_POINTS];
    const Quad (*gains)[256]; /* for each ink: what adding it to a sample changes */
} Perimeter;

/* The slope of the cost for each dot. */
typedef struct {
    float *x, *y, *radius;
} Slopes;

/* The dots that may move, which are the first of the Dots. */
typedef struct {
    int count;
    Slopes slopes;
    float *start[2]; /* where each began this sweep */
    float *home[2];  /* and the first */
    float *next[2];  /* where it would go now */
    float *mobility;
    float *usual_radius, *least_radius, *most_radius;
    float *mean[3], *square, *radius_square; /* Adam's moments */
} PolishMovers;

/* One step of Adam. Lengths are in samples. */
typedef struct {
    float momentum, memory;
    float rate;      /* of places */
    float size_rate; /* of radii, as a share of the usual; 0 if they cannot change */
    float calm;      /* the square of the slope under which a dot slows down */
    float home_pull, size_pull;
    float travel;          /* the furthest that a free dot moves in a sweep */
    float low[2], high[2]; /* the picture's edges */
    float clearance;       /* in radii. No dot goes nearer to them, unless its home is */
    float window[2];
} PolishStep;
