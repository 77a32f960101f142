/* The cost of a drawing: its error against the picture in CIELAB, blurred as the eye blurs it, and squared.
 */
#pragma once

#include "kernels/cpu/kernels.h"

/* How the eye blurs. Sigmas are in spacings. All is first seen through the finest blur. Each lane then counts
 * under a wider one, and lightness also as it is: the eye resolves it better than colour. */
typedef struct {
    int spacing; /* in samples: 12 or 16 */
    double finest_sigma;
    double wide_sigmas[4], wide_weights[4];
} Vision;

/* The grids over one window. They are made once, for the largest. */
typedef struct {
    const PolishKernels *kernels;

    int width, height; /* of the window, in nodes */
    int padded_width;
    Samples samples;
    Cells cells; /* the drawing's colours, and then the cost of changing them */

    Quad *wanted;
    Jacobian *jacobians;
    Quad *seen, *tall; /* nodes; and nodes that are cells across */
    Quad *lines[2];
    ptrdiff_t node_stride;
    Filter halve_down, halve_across, blur_down, blur_across, double_across[2], double_down[2];

    int margin; /* of the samples */
    void *memory;
    size_t size;
} Eye;

/* For windows of up to so many nodes, and dots that reach so many samples from their centres. False when out
 * of memory. Free `memory` in either case. */
bool fsot_eye_open(Eye *eye, const PolishKernels *kernels, const Vision *vision, int most_width,
                   int most_height, int reach, float stretch);
void fsot_eye_set_window(Eye *eye, int width, int height);
/* Takes the cells, with 1 in their spare lane, as the picture to match. */
void fsot_eye_learn(Eye *eye, double exponent);
/* Draws the dots, and leaves in each cell the slope of the cost with its red, green and blue. */
void fsot_eye_judge(Eye *eye, const Overprints *overprints, const Dots *dots);

static inline Quad *cell_at(const Cells *cells, int x, int y) {
    return cells->origin + y * cells->stride + x / 2 + (x % 2 ? cells->odd : 0);
}
