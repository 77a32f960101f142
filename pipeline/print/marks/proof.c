#include "pipeline/print/marks/proof.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/print/inks/printer.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

/* Fixed, so that the number of threads moves no sample. */
enum { BANDS = 8 };

/* CIELAB about a grey, over 116. */
static const float axes[PROOF_AXES][3] = {
    {0.21F, 0.72F, 0.07F}, {0.95F, -1.46F, 0.51F}, {0.34F, 1.04F, -1.38F}};
/* The cost is the square of the blurred error. Sigmas are in spacings. */
static const struct {
    double sigma;
    float weight;
} blurs[PROOF_AXES] = {{1.2, 1}, {2, 1}, {2, 0.7F}};

static float along_axis(const float *values, int axis) {
    return axes[axis][0] * values[0] + axes[axis][1] * values[1] + axes[axis][2] * values[2];
}

typedef struct {
    Proof *proof;
    const Densities *inks;
} Opening;

static void want_pixel(void *user, size_t pixel, int thread) {
    const Opening *opening = user;
    const Proof *proof = opening->proof;
    const int width = opening->inks->inks->width, height = opening->inks->inks->height;
    const int within = (int)fmin(6, 1 + ceil((double)width / proof->columns));
    const size_t row = pixel / proof->columns, column = pixel % proof->columns;
    (void)thread;

    float mean[3] = {0};
    for (int down = 0; down < within; down++)
        for (int across = 0; across < within; across++) {
            const size_t x = (size_t)(((double)column + (across + 0.5) / within) / proof->columns * width),
                         y = (size_t)(((double)row + (down + 0.5) / within) / proof->rows * height);
            for (int c = 0; c < 3; c++)
                mean[c] += opening->inks->picture[3 * (y * width + x) + c] / (float)(within * within);
        }

    for (int axis = 0; axis < PROOF_AXES; axis++)
        proof->wanted[axis][pixel] = along_axis(mean, axis);
    proof->weights[pixel] =
        fsot_powf(fmaxf(0.1F, proof->wanted[0][pixel]), (float)opening->inks->exponent / 3 - 1);
}

bool proof_open(Pool *pool, const Densities *inks, Rectangle picture, double spacing, double diameter,
                Proof *proof) {
    const double pixel_size = fmax(spacing / 3, fmin(spacing / 2, diameter));
    *proof = (Proof){pool,
                     picture,
                     (int)ceil(picture.width / pixel_size),
                     (int)ceil(picture.height / pixel_size),
                     inks->palette.count,
                     .pixel_size = pixel_size,
                     .spacing = spacing};
    proof->pixels = (size_t)proof->columns * proof->rows;
    proof->stencils = pool_take(pool, proof->pixels, proof->inks * sizeof *proof->stencils);
    proof->weights = pool_take(pool, proof->pixels, sizeof(float));

    float overprints[1 << MAX_INKS][3] = {{0}};
    averaged_overprints(&inks->palette, inks->exponent, overprints);
    for (int axis = 0; axis < PROOF_AXES; axis++) {
        proof->wanted[axis] = pool_take(pool, proof->pixels, sizeof(float));
        proof->slopes[axis] = pool_take(pool, proof->pixels, sizeof(float));
        for (int set = 0; set < 1 << proof->inks; set++)
            proof->overprints[set][axis] = along_axis(overprints[set], axis);
    }
    return context_continues(pool->context) &&
           context_share(pool->context, proof->pixels, SMALL_ITEMS, want_pixel, &(Opening){proof, inks});
}

/* The inks on the samples of one bit of a pixel. */
static unsigned inks_at(const Proof *proof, size_t pixel, int bit) {
    unsigned set = 0;
    for (int ink = 0; ink < proof->inks; ink++)
        set |= (proof->stencils[ink * proof->pixels + pixel] >> bit & 1) << ink;
    return set;
}

static void find_error(const Proof *proof, size_t pixel) {
    float sum[PROOF_AXES] = {0};
    for (uint32_t left = UINT32_MAX; left;) {
        const unsigned set = inks_at(proof, pixel, __builtin_ctz(left));
        uint32_t alike = left;
        for (int ink = 0; ink < proof->inks; ink++) {
            const uint32_t inked = proof->stencils[ink * proof->pixels + pixel];
            alike &= set >> ink & 1 ? inked : ~inked;
        }
        const float share = (float)__builtin_popcount(alike) / STENCIL_SAMPLES;
        for (int axis = 0; axis < PROOF_AXES; axis++)
            sum[axis] += share * proof->overprints[set][axis];
        left ^= alike;
    }

    for (int axis = 0; axis < PROOF_AXES; axis++)
        proof->slopes[axis][pixel] = proof->weights[pixel] * (sum[axis] - proof->wanted[axis][pixel]);
}

static void draw_band(void *user, size_t band, int thread) {
    const Proof *proof = user;
    const size_t top = proof->rows * band / BANDS, rows = proof->rows * (band + 1) / BANDS - top;
    const size_t first = top * proof->columns, count = rows * proof->columns;
    (void)thread;

    Stencil stencil = {.columns = proof->columns, .rows = (int)rows};
    const Affine scale =
        affine_scale(proof->columns / proof->picture.width, proof->rows / proof->picture.height);
    stencil.to_pixels = affine_after(affine_after(affine_shift(0, -(double)top), scale),
                                     affine_shift(-proof->picture.x, -proof->picture.y));
    for (int ink = 0; ink < proof->inks; ink++) {
        stencil.pixels = proof->stencils + ink * proof->pixels + first;
        memset(stencil.pixels, 0, count * sizeof *stencil.pixels);
        stencil_draw(proof->pool->context, &stencil, proof->sheet, ink);
    }

    for (size_t pixel = first; pixel < first + count && context_continues(proof->pool->context); pixel++)
        find_error(proof, pixel);
}

bool proof_draw(Proof *proof, const Sheet *sheet) {
    Context *context = proof->pool->context;
    proof->sheet = sheet;
    if (!context_share(context, BANDS, 1, draw_band, proof))
        return false;

    /* The slope of a blurred square is the error blurred twice. */
    for (int axis = 0; axis < PROOF_AXES; axis++)
        if (!blur_plane(context, proof->slopes[axis], proof->columns, proof->rows, 1,
                        M_SQRT2 * blurs[axis].sigma * proof->spacing / proof->pixel_size))
            return false;
    return true;
}

/* `x` and `y` are in pixels, and within the grid. */
static unsigned inks_near(const Proof *proof, float x, float y) {
    const size_t column = (size_t)(x * STENCIL_COLUMNS), row = (size_t)(y * STENCIL_ROWS);
    return inks_at(proof, row / STENCIL_ROWS * proof->columns + column / STENCIL_COLUMNS,
                   (int)(row % STENCIL_ROWS * STENCIL_COLUMNS + column % STENCIL_COLUMNS));
}

float proof_edge_slope(const Proof *proof, int ink, Vec2 at, Vec2 across) {
    const float x = (float)((at.x - proof->picture.x) / proof->picture.width * proof->columns),
                y = (float)((at.y - proof->picture.y) / proof->picture.height * proof->rows);
    if (!(x > 0.5F && y > 0.5F && x < (float)proof->columns - 0.5F && y < (float)proof->rows - 0.5F))
        return 0;

    /* A little more than half a sample to each side. */
    const float reach_x = 0.8F * across.x / STENCIL_COLUMNS, reach_y = 0.8F * across.y / STENCIL_ROWS;
    const unsigned behind = inks_near(proof, x - reach_x, y - reach_y),
                   ahead = inks_near(proof, x + reach_x, y + reach_y), bit = 1U << ink;
    if (!((behind ^ ahead) & bit))
        return 0;

    const size_t column = (size_t)(x - 0.5F), row = (size_t)(y - 0.5F), pixel = row * proof->columns + column;
    const float right = x - 0.5F - (float)column, down = y - 0.5F - (float)row;
    float slope = 0;
    for (int axis = 0; axis < PROOF_AXES; axis++) {
        const float *upper = proof->slopes[axis] + pixel, *lower = upper + proof->columns;
        const float here = (1 - down) * (upper[0] + right * (upper[1] - upper[0])) +
                           down * (lower[0] + right * (lower[1] - lower[0]));
        slope += blurs[axis].weight * here *
                 (proof->overprints[ahead | bit][axis] - proof->overprints[ahead & ~bit][axis]);
    }
    return (behind & bit ? slope : -slope) * proof->weights[pixel];
}
