#include "kernels/polish/eye.h"
#include "kernels/core/align.h"
#include "kernels/maths/elementary.h"

#include <stdlib.h>
#include <string.h>

/* Zeros around the grids, as wide as the filters reach, and a multiple of the widest vector. */
enum { MOST_HALVING_TAPS = 10, CELL_MARGIN = 8, NODE_MARGIN = 12 };

static const Quad sharp_weights = {1, 0, 0, 0};

static int round_up(int value, int step) {
    return (value + step - 1) / step * step;
}

static void add_tap(Filter *filter, ptrdiff_t offset, Quad weight) {
    filter->offsets[filter->count] = offset;
    for (int copy = 0; copy < 4; copy++)
        filter->weights[filter->count][copy] = weight;
    filter->count++;
}

/* Tap i of these joins node n to cell 2n + first + i. Doubling is the transpose of halving. */
static void make_halving(Eye *eye, const Vision *vision) {
    const double sigmas_reached = 2.6, sigma = vision->finest_sigma * vision->spacing / SAMPLES_A_CELL;
    const int taps = (int)fmin(MOST_HALVING_TAPS, 2 * round(sigmas_reached * sigma)), first = 1 - taps / 2;
    double weights[MOST_HALVING_TAPS], total = 0;
    for (int i = 0; i < taps; i++) {
        weights[i] = fsot_exp(-0.5 * fsot_pow((i - (taps - 1) / 2.0) / sigma, 2));
        total += weights[i];
    }

    for (int i = 0; i < taps; i++) {
        Quad weight = (Quad){0} + (float)(weights[i] / total);
        int cell = first + i, parity = cell & 1, nodes_on = (cell - parity) / 2;
        add_tap(&eye->halve_down, cell * eye->cells.stride, weight);
        add_tap(&eye->halve_across, nodes_on + parity * eye->cells.odd, weight);
        add_tap(&eye->double_across[parity], -nodes_on, 2 * weight);
        add_tap(&eye->double_down[parity], -nodes_on * eye->cells.stride, 2 * weight);
    }
}

/* The slope of a squared blur is the blur taken twice. A wider Gaussian, cut off, would not do: its ripples
 * would reward stripes. */
static void make_blur(Eye *eye, const Vision *vision) {
    const double reach = 5.4; /* in spacings */
    const double nodes = (double)vision->spacing / SAMPLES_A_NODE;
    const int widest = MOST_TAPS / 2, radius = (int)fmin(widest, reach * nodes);
    Quad once[MOST_TAPS / 2 + 1], totals = {0}, weights;
    for (int lane = 0; lane < 4; lane++) {
        double variance =
            (fsot_pow(vision->wide_sigmas[lane], 2) - fsot_pow(vision->finest_sigma, 2)) * nodes * nodes;
        for (int i = 0; i <= radius; i++) {
            once[i][lane] = (float)fsot_exp(-0.5 * fsot_pow(i - radius / 2.0, 2) / variance);
            totals[lane] += once[i][lane];
        }
        weights[lane] = (float)vision->wide_weights[lane];
    }

    Quad twice[MOST_TAPS] = {{0}};
    for (int i = 0; i <= radius; i++)
        for (int j = 0; j <= radius; j++)
            twice[i + j] += once[i] * once[j] / (totals * totals);

    for (int i = 0; i <= 2 * radius; i++) {
        add_tap(&eye->blur_down, (i - radius) * eye->node_stride, twice[i]);
        add_tap(&eye->blur_across, i - radius, weights * twice[i]);
    }
}

bool fsot_eye_open(Eye *eye, const PolishKernels *kernels, const Vision *vision, int most_width,
                   int most_height, int reach, float stretch) {
    size_t width = round_up(most_width, NODE_BLOCK), height = most_height;
    *eye = (Eye){.kernels = kernels, .margin = round_up(2 * reach + 2 * SAMPLES_A_CELL, 16)};
    eye->cells.odd = (ptrdiff_t)width + CELL_MARGIN;
    eye->cells.stride = 2 * eye->cells.odd;
    eye->node_stride = (ptrdiff_t)width + NODE_MARGIN;

    /* A row's right margin is the next one's left. An odd number of cache lines spreads the rows over the
     * cache. */
    eye->samples =
        (Samples){.stride = round_up(SAMPLES_A_NODE * most_width + eye->margin, 64) | 64, .stretch = stretch};

    enum { CELLS, TALL, SEEN, LINE, OTHER_LINE, WANTED, JACOBIANS, SAMPLES, PARTS };
    const size_t cell_row = eye->cells.stride * sizeof(Quad), node_row = eye->node_stride * sizeof(Quad);
    const size_t befores[PARTS] = {
        [CELLS] = CELL_MARGIN * cell_row, [TALL] = CELL_MARGIN / 2 * cell_row,
        [SEEN] = NODE_MARGIN * node_row,  [LINE] = node_row,
        [OTHER_LINE] = node_row,          [SAMPLES] = (eye->margin + 1) * eye->samples.stride};
    const size_t sizes[PARTS] = {[CELLS] = 2 * height * cell_row,
                                 [TALL] = height * cell_row,
                                 [SEEN] = height * node_row,
                                 [LINE] = cell_row,
                                 [OTHER_LINE] = cell_row,
                                 [WANTED] = height * width * sizeof(Quad),
                                 [JACOBIANS] = height * width * sizeof(Jacobian),
                                 [SAMPLES] = SAMPLES_A_NODE * height * eye->samples.stride};
    for (int part = 0; part < PARTS; part++)
        eye->size += sizes[part] + 2 * befores[part];

    eye->size += ALIGNMENT;
    eye->memory = malloc(eye->size);
    if (!eye->memory)
        return false;

    char *starts[PARTS], *next = aligned_within(eye->memory);
    for (int part = 0; part < PARTS; part++) {
        starts[part] = next + befores[part];
        next += sizes[part] + 2 * befores[part];
    }

    eye->cells.origin = (Quad *)starts[CELLS];
    eye->tall = (Quad *)starts[TALL];
    eye->seen = (Quad *)starts[SEEN];
    eye->lines[0] = (Quad *)starts[LINE];
    eye->lines[1] = (Quad *)starts[OTHER_LINE];
    eye->wanted = (Quad *)starts[WANTED];
    eye->jacobians = (Jacobian *)starts[JACOBIANS];
    eye->samples.origin = (uint8_t *)starts[SAMPLES];
    make_halving(eye, vision);
    make_blur(eye, vision);
    return true;
}

void fsot_eye_set_window(Eye *eye, int width, int height) {
    memset(eye->memory, 0, eye->size);
    eye->width = width;
    eye->height = height;
    eye->padded_width = round_up(width, NODE_BLOCK);
    eye->cells.width = 2 * width;
    eye->cells.height = 2 * height;
}

static void halve_row(const Eye *eye, int y, Quad *nodes) {
    const Quad *cells = eye->cells.origin + 2 * y * eye->cells.stride;
    for (ptrdiff_t half = 0; half <= eye->cells.odd; half += eye->cells.odd)
        eye->kernels->filter(&eye->halve_down, cells + half, eye->padded_width, eye->lines[0] + half);
    eye->kernels->filter(&eye->halve_across, eye->lines[0], eye->padded_width, nodes);
}

/* From the exponent's bits, and three of Newton's steps. Only basic operations, so the same everywhere. */
static Quad inverse_cube_roots(Quad values) {
    typedef int32_t Bits __attribute__((vector_size(sizeof(Quad))));
    const int32_t guess_for_zero_bits = 0x54a21d2a;
    Quad roots =
        (Quad)(guess_for_zero_bits -
               __builtin_convertvector(__builtin_convertvector((Bits)values, Quad) * (1.0F / 3), Bits));
    for (int step = 0; step < 3; step++)
        roots *= (4 - values * roots * roots * roots) * (1.0F / 3);
    return roots;
}

/* `darkest` is the least value at which a slope is taken. */
static Jacobian jacobian_at(Quad colour, float exponent, float darkest, float gain) {
    /* To XYZ, each divided by white's. */
    static const Quad primaries[3] = {
        {0.43395F, 0.2126F, 0.01776F}, {0.37621F, 0.7152F, 0.10947F}, {0.18984F, 0.0722F, 0.87277F}};
    float slopes[3];
    Quad xyz = {0, 0, 0, 1};
    for (int c = 0; c < 3; c++) {
        float value = colour[c] > darkest ? colour[c] : darkest,
              light = exponent == 2 ? value * value : fsot_powf(value, exponent);
        slopes[c] = exponent * light / value;
        xyz += primaries[c] * light;
    }
    const Quad roots = inverse_cube_roots(xyz), bends = roots * roots * (gain / 3);

    Jacobian jacobian;
    for (int c = 0; c < 3; c++) {
        Quad change = primaries[c] * bends * slopes[c];
        jacobian.of[c] = (Quad){116 * change[1], 500 * (change[0] - change[1]), 200 * (change[1] - change[2]),
                                116 * change[1]};
    }
    return jacobian;
}

void fsot_eye_learn(Eye *eye, double exponent) {
    /* Paper shows between the darkest dots, so no slope is taken deeper than this light. */
    const float darkest = (float)fsot_pow(0.015, 1 / exponent);
    for (int y = 0; y < eye->height; y++) {
        Quad *wanted = eye->wanted + y * eye->padded_width;
        halve_row(eye, y, wanted);
        /* Near the window's edge the blur takes in zeros, and the spare lane tells how many. The gain makes
         * up for them, there and in the wider blurs. */
        for (int x = 0; x < eye->width; x++)
            eye->jacobians[y * eye->padded_width + x] = jacobian_at(
                wanted[x] / wanted[x][3], (float)exponent, darkest, 1 / (wanted[x][3] * wanted[x][3]));
    }
}

static void see_drawing(const Eye *eye, const Overprints *overprints) {
    int resolved = 0;
    for (int y = 0; y < eye->height; y++) {
        /* Just ahead of the filter, while they are in the cache. */
        for (; resolved < eye->cells.height && resolved <= 2 * y + eye->halve_down.count / 2; resolved++)
            eye->kernels->resolve(&eye->samples, overprints, &eye->cells, resolved);

        Quad *seen = eye->seen + y * eye->node_stride;
        halve_row(eye, y, seen);
        eye->kernels->see(eye->jacobians + y * eye->padded_width, eye->wanted + y * eye->padded_width,
                          eye->padded_width, seen);
    }
}

static void backpropagate(const Eye *eye) {
    const PolishKernels *kernels = eye->kernels;
    const Cells *cells = &eye->cells;

    int width = eye->padded_width;
    for (int y = 0; y < eye->height; y++) {
        const Quad *seen = eye->seen + y * eye->node_stride;
        kernels->filter(&eye->blur_down, seen, width, eye->lines[1]);
        kernels->filter(&eye->blur_across, eye->lines[1], width, eye->lines[0]);
        kernels->backpropagate(eye->jacobians + y * width, seen, sharp_weights, width, eye->lines[0]);
        for (int parity = 0; parity < 2; parity++)
            kernels->filter(&eye->double_across[parity], eye->lines[0], width,
                            eye->tall + y * cells->stride + parity * cells->odd);
    }

    for (int y = 0; y < cells->height; y++)
        for (ptrdiff_t half = 0; half <= cells->odd; half += cells->odd) {
            Quad *row = cells->origin + y * cells->stride + half;
            kernels->filter(&eye->double_down[y % 2], eye->tall + y / 2 * cells->stride + half, width, row);
            memset(row + eye->width, 0, (width - eye->width) * sizeof(Quad));
        }
}

void fsot_eye_judge(Eye *eye, const Overprints *overprints, const Dots *dots) {
    /* What is drawn in the margins meets no cost, so it may stay. */
    memset(eye->samples.origin, 0, (size_t)SAMPLES_A_NODE * eye->height * eye->samples.stride);
    eye->kernels->draw(&eye->samples, dots);
    see_drawing(eye, overprints);
    backpropagate(eye);
}
