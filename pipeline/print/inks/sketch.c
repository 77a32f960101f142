#include "pipeline/print/inks/sketch.h"

#include "kernels/maths/elementary.h"
#include "pipeline/print/inks/printer.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

/* A dot just covers its hexagon, and laps over each neighbour's by this share of one. */
#define DOT_OVER_CELL (2 * M_PI / (3 * sqrt(3)))
#define LAP ((DOT_OVER_CELL - 1) / 6)

/* The colour is what must come out right. Each ink's amount only settles which inks make it, so its error
 * counts for less, and fades. Even the colour's fades a little, or what the inks cannot reach would pile up.
 */
#define INK_WEIGHT 0.04F
#define INK_MEMORY 0.85F
#define COLOUR_MEMORY 0.985F

enum { MOST_CHANNELS = 3 + MAX_INKS };

typedef struct {
    float owed[MOST_CHANNELS]; /* three of colour, and then the inks */
    unsigned set;              /* of inks, by its bits */
} HoneycombSite;

typedef struct {
    const Densities *inks;
    const fsot_density *mask;
    bool is_disc;
    int columns, rows;
    float overprints[1 << MAX_INKS][3];
    HoneycombSite *above, *row, *below; /* each has a spare site at either end */
    uint8_t *sets;
} Honeycomb;

bool sketch_suits(const Densities *inks, size_t point_count) {
    const double sparse_load = 0.05, most_solved = 3000;
    return inks && !inks->is_for_marks && densities_total(inks) > sparse_load &&
           (double)point_count > most_solved;
}

static void place_of(const Honeycomb *comb, int column, int row, float *uv) {
    uv[0] = (float)((column + (row % 2 ? 0.75 : 0.25)) / comb->columns);
    uv[1] = (float)((row + 0.5) / comb->rows);
}

/* Adds what the picture asks of a site to what it owes. Returns the inks that may go there. */
static unsigned add_target(const Honeycomb *comb, const float *uv, float *owed) {
    const Densities *inks = comb->inks;
    const size_t width = inks->inks->width, height = inks->inks->height;
    const size_t pixel = (size_t)(uv[1] * (double)height) * width + (size_t)(uv[0] * (double)width);
    float shown = comb->mask ? grid_at(comb->mask, uv[0], uv[1]) : 1;
    if (comb->is_disc && fsot_hypotf(uv[0] - 0.5F, uv[1] - 0.5F) > 0.5F)
        shown = 0;

    for (int c = 0; inks->picture && c < 3; c++)
        owed[c] += shown * inks->picture[3 * pixel + c] + (1 - shown) * comb->overprints[0][c];

    unsigned allowed = 0;
    for (int ink = 0; ink < inks->palette.count; ink++) {
        const float share = shown * inks->inks[ink].values[pixel] / (float)DOT_OVER_CELL;
        owed[3 + ink] += share < 1 ? share : 1;
        allowed |= (unsigned)(share > 0) << ink;
    }
    return allowed;
}

/* What a set adds to the picture: its own cell, and the laps that it shares with the three cells before it.
 */
static void colour_of(const Honeycomb *comb, unsigned set, const unsigned *neighbours, float *colour) {
    for (int c = 0; c < 3; c++) {
        const float own = comb->overprints[set][c];
        float laps = 0;
        for (int n = 0; n < 3; n++)
            laps += 2 * comb->overprints[set | neighbours[n]][c] - own - comb->overprints[neighbours[n]][c];
        colour[c] = own + (float)LAP * laps;
    }
}

/* Leaves in `left` what is still owed after it, and returns the squared size of that. */
static float try_set(const Honeycomb *comb, const float *owed, unsigned set, const unsigned *neighbours,
                     float *left) {
    static const float lightness[3] = {0.3F, 0.55F, 0.15F};
    float error = 0, light_error = 0;
    if (comb->inks->picture) {
        colour_of(comb, set, neighbours, left);
        for (int c = 0; c < 3; c++) {
            left[c] = owed[c] - left[c];
            error += left[c] * left[c] / 6;
            light_error += lightness[c] * left[c];
        }
    }

    for (int ink = 0; ink < comb->inks->palette.count; ink++) {
        left[3 + ink] = owed[3 + ink] - (float)(set >> ink & 1);
        error += INK_WEIGHT * left[3 + ink] * left[3 + ink];
    }
    return error + light_error * light_error;
}

/* Odd rows lie half a cell to the right, and are walked leftwards. */
static void fill_site(const Honeycomb *comb, int column, int row) {
    const int ahead = row % 2 ? -1 : 1, left_of_pair = column - 1 + row % 2;
    HoneycombSite *site = &comb->row[column];
    const unsigned neighbours[3] = {site[-ahead].set, comb->above[left_of_pair].set,
                                    comb->above[left_of_pair + 1].set};
    float uv[2], left[MOST_CHANNELS] = {0}, least = INFINITY;
    place_of(comb, column, row, uv);

    const unsigned allowed = add_target(comb, uv, site->owed);
    for (unsigned set = 0; set <= allowed; set++) {
        const float error = set & ~allowed ? INFINITY : try_set(comb, site->owed, set, neighbours, left);
        if (error < least) {
            least = error;
            site->set = set;
        }
    }
    comb->sets[(size_t)row * comb->columns + column] = (uint8_t)site->set;

    /* Shares that waver, by the golden ratio, keep flat tones from falling into stripes. */
    const float waver = 0.3F * (fmodf(0.618034F * (float)(column + 37 * (row % 89)), 1) - 0.5F);
    const float ink_memory = comb->inks->picture ? INK_MEMORY : 1;
    try_set(comb, site->owed, site->set, neighbours, left);
    for (int c = 0; c < 3 + comb->inks->palette.count; c++) {
        const float passed = left[c] * (c < 3 ? COLOUR_MEMORY : ink_memory);
        site[ahead].owed[c] += 0.4F * passed;
        comb->below[left_of_pair].owed[c] += (0.3F + waver) * passed;
        comb->below[left_of_pair + 1].owed[c] += (0.3F - waver) * passed;
    }
}

static bool fill_honeycomb(Pool *scratch, Honeycomb *comb) {
    const size_t stride = comb->columns + 2;
    HoneycombSite *sites = pool_take(scratch, 3 * stride, sizeof *sites);
    comb->sets = pool_take(scratch, comb->rows, comb->columns);
    for (int row = 0; row < comb->rows && context_continues(scratch->context); row++) {
        comb->above = sites + row % 3 * stride + 1;
        comb->row = sites + (row + 1) % 3 * stride + 1;
        comb->below = sites + (row + 2) % 3 * stride + 1;
        memset(comb->below - 1, 0, stride * sizeof *sites);
        for (int i = 0; i < comb->columns; i++)
            fill_site(comb, row % 2 ? comb->columns - 1 - i : i, row);
    }
    return context_continues(scratch->context);
}

static bool list_dots(Pool *pool, const Honeycomb *comb, Points *points) {
    size_t count = 0;
    for (size_t site = 0; site < (size_t)comb->rows * comb->columns; site++)
        count += __builtin_popcount(comb->sets[site]);
    points->coordinates = pool_take(pool, count, 2 * sizeof(float));
    points->groups = pool_take(pool, count, 1);
    points->tones = pool_take(pool, count, sizeof(float));

    points->count = 0;
    for (int ink = 0; ink < comb->inks->palette.count; ink++)
        for (int row = 0; row < comb->rows && context_continues(pool->context); row++)
            for (int column = 0; column < comb->columns; column++) {
                if (!(comb->sets[(size_t)row * comb->columns + column] >> ink & 1))
                    continue;
                float *uv = points->coordinates + 2 * points->count;
                place_of(comb, column, row, uv);
                points->tones[points->count] = grid_at(&comb->inks->inks[ink], uv[0], uv[1]);
                points->groups[points->count++] = (uint8_t)ink;
            }
    return context_continues(pool->context);
}

bool sketch_points(Pool *pool, const Densities *inks, const fsot_density *mask, Points *points) {
    const double cells = DOT_OVER_CELL / points->dot_area;
    Honeycomb comb = {.inks = inks, .mask = mask, .is_disc = points->domain == FSOT_DISC};
    comb.rows = (int)fmax(1, round(sqrt(cells / inks->aspect * 2 / sqrt(3))));
    comb.columns = (int)fmax(1, round(cells / comb.rows));
    averaged_overprints(&inks->palette, inks->exponent, comb.overprints);

    Pool scratch = {.context = pool->context};
    const bool done = fill_honeycomb(&scratch, &comb) && list_dots(pool, &comb, points);
    pool_free(&scratch);
    return done;
}
