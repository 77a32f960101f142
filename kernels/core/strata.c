/* Cuts a mixture into strata of equal mass along a Hilbert curve, and finds their centres of mass.
 *
 * A point at its stratum's centre leaves no dipole, so the error of the set falls with the fourth power of
 * the frequency, not the second: coarse scales are even before any step is taken. */
#include "kernels/core/task.h"

#include <string.h>

/* For each of the curve's four orientations: the quadrants in order (x + 2y), and their orientations. */
static const uint8_t quadrants[4][4] = {{0, 2, 3, 1}, {0, 1, 3, 2}, {3, 1, 0, 2}, {3, 2, 0, 1}};
static const uint8_t turns[4][4] = {{1, 0, 0, 3}, {0, 1, 1, 2}, {3, 2, 2, 1}, {2, 3, 3, 0}};

/* In strata. A cell this light counts as lying at its middle; one that a cut runs through must be lighter. */
#define LIGHT_CELL 0.4
#define LIGHT_CUT_CELL 0.1

typedef struct {
    int level; /* of the pyramid; below 0 within a pixel */
    int64_t x, y;
    int turn;         /* the curve's orientation */
    double low, high; /* its part of the curve, in strata */
} Cell;

/* Of one stratum, in pixels. */
typedef struct {
    double mass, x, y, square;
} Moments;

typedef struct {
    const Field *field;
    const Mixture *mixture;
    const Strata *strata;
    Moments *moments;
} Walk;

static double middle_of(int64_t index, double side, int pixels) {
    double start = (double)index * side, end = start + side;
    return (start + (end < pixels ? end : pixels)) / 2;
}

/* The first and the last stratum take what the shift moves beyond them. */
static void add_mass(const Walk *walk, int64_t stratum, double mass, const double *at) {
    const Strata *strata = walk->strata;
    size_t index = stratum < 0 ? 0 : (size_t)stratum < strata->count ? (size_t)stratum : strata->count - 1;
    if (index < strata->first || index >= strata->end)
        return;

    Moments *moments = &walk->moments[index - strata->first];
    moments->mass += mass;
    moments->x += mass * at[0];
    moments->y += mass * at[1];
    moments->square += mass * (at[0] * at[0] + at[1] * at[1]);
}

static void visit(const Walk *walk, const Cell *cell, double side) {
    const Field *field = walk->field;

    double masses[4] = {1, 1, 1, 1};
    if (cell->level > 0)
        fsot_field_quarters(field, walk->mixture, cell->level - 1, 2 * (int)cell->x, 2 * (int)cell->y,
                            masses);
    double total = masses[0] + masses[1] + masses[2] + masses[3];
    /* Shares may be negative, and rounding can then leave a cell's parts with nothing. */
    if (!(total > 0))
        total = masses[0] = 1;

    const double scale = (cell->high - cell->low) / total;
    Cell part = {.level = cell->level - 1, .high = cell->low};
    for (int i = 0; i < 4; i++) {
        const int quadrant = quadrants[cell->turn][i];
        const double mass = scale * masses[quadrant];
        part.low = part.high;
        part.high += mass;
        if (mass == 0 || part.high < (double)walk->strata->first - 1 ||
            part.low > (double)walk->strata->end + 1)
            continue;

        part.x = 2 * cell->x + quadrant % 2;
        part.y = 2 * cell->y + quadrant / 2;
        const int64_t stratum = (int64_t)(part.low + 1) - 1;
        const double beyond = part.high - (double)(stratum + 1);
        if (mass > (beyond > 0 ? LIGHT_CUT_CELL : LIGHT_CELL)) {
            part.turn = turns[cell->turn][i];
            visit(walk, &part, side / 2);
            continue;
        }

        const double at[2] = {middle_of(part.x, side / 2, field->width[0]),
                              middle_of(part.y, side / 2, field->height[0])};
        add_mass(walk, stratum, beyond > 0 ? mass - beyond : mass, at);
        if (beyond > 0)
            add_mass(walk, stratum + 1, beyond, at);
    }
}

void fsot_field_centres(const Field *field, const Mixture *mixture, const Strata *strata, Centre *centres) {
    Moments moments[MOST_STRATA];
    memset(moments, 0, (strata->end - strata->first) * sizeof *moments);
    const Walk walk = {field, mixture, strata, moments};
    const Cell whole = {.level = field->level_count - 1,
                        .turn = strata->turn,
                        .low = strata->shift,
                        .high = strata->shift + (double)strata->count};
    visit(&walk, &whole, ldexp(1, whole.level));

    for (size_t i = 0; i < strata->end - strata->first; i++) {
        const double x = moments[i].x / moments[i].mass, y = moments[i].y / moments[i].mass;
        centres[i] = (Centre){{x, y}, sqrt(greater(0, moments[i].square / moments[i].mass - x * x - y * y))};
    }
}

void fsot_field_invert(const Field *field, const Mixture *mixture, double fraction, float *point) {
    enum { SUBPIXEL_LEVELS = 10 };
    int x = 0, y = 0, turn = 0;
    for (int level = field->level_count - 2; level >= 0; level--) {
        double quarters[4], masses[4], total = 0;
        fsot_field_quarters(field, mixture, level, 2 * x, 2 * y, quarters);
        int last = 0;
        for (int i = 0; i < 4; i++) {
            masses[i] = quarters[quadrants[turn][i]];
            total += masses[i];
            if (masses[i] > 0)
                last = i;
        }
        double left = fraction * total;
        int chosen = 0;
        for (; chosen < last && left >= masses[chosen]; chosen++)
            left -= masses[chosen];
        if (total > 0)
            fraction = left < masses[chosen] ? left / masses[chosen] : 1;
        int quadrant = total > 0 ? quadrants[turn][chosen] : 0;
        x = 2 * x + quadrant % 2;
        y = 2 * y + quadrant / 2;
        turn = turns[turn][chosen];
    }

    int fine_x = 0, fine_y = 0;
    uint32_t path = (uint32_t)(fraction * ((1 << 2 * SUBPIXEL_LEVELS) - 1));
    for (int level = SUBPIXEL_LEVELS - 1; level >= 0; level--) {
        uint32_t chosen = path >> 2 * level & 3;
        fine_x = 2 * fine_x + quadrants[turn][chosen] % 2;
        fine_y = 2 * fine_y + quadrants[turn][chosen] / 2;
        turn = turns[turn][chosen];
    }
    point[0] = fsot_inside_pixel(x, (fine_x + 0.5) / (1 << SUBPIXEL_LEVELS), field->width[0]);
    point[1] = fsot_inside_pixel(y, (fine_y + 0.5) / (1 << SUBPIXEL_LEVELS), field->height[0]);
}
