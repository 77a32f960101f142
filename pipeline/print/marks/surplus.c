/* The ink drawn less the ink wanted is kept on a blurred grid. Edges are tried from the worst, and one goes
 * if the square of that excess falls without it. */
#include "pipeline/print/marks/surplus.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/map.h"

enum { MOST_CELLS_A_SIDE = 1500, SPLAT_REACH = 4 };

/* In stroke widths. */
#define CELL_SIZE 6.0
/* In cells. */
#define SIGMA 1.4
/* Of the ink wanted: an excess that even cells have by chance. */
#define TOLERANCE 0.12

typedef struct {
    const Netting *netting;
    int columns, rows;
    double cell;
    float *excess, *wanted; /* shares of the paper */
} Ledger;

typedef struct {
    float gain;
    uint32_t edge;
} Suspect;

typedef struct {
    int count;
    double ink; /* of each sample, as a share of a cell */
    Vec2 from, to;
} SurplusSamples;

static SurplusSamples samples_of(const Ledger *ledger, size_t edge) {
    const Netting *netting = ledger->netting;
    const Vec2 *ends = netting->edges[edge];
    const double length = vec2_distance(ends[0], ends[1]);
    const int count = 1 + (int)(2 * length / ledger->cell);
    return (SurplusSamples){count, length / count * netting->width / (ledger->cell * ledger->cell), ends[0],
                            ends[1]};
}

/* In cells, from the middle of the first. */
static Vec2 sample_at(const Ledger *ledger, const SurplusSamples *samples, int index) {
    const Rectangle *picture = &ledger->netting->picture;
    const Vec2 at = vec2_between(samples->from, samples->to, (index + 0.5) / samples->count);
    return (Vec2){(float)((at.x - picture->x) / picture->width * ledger->columns - 0.5),
                  (float)((at.y - picture->y) / picture->height * ledger->rows - 0.5)};
}

static size_t cell_at(const Ledger *ledger, Vec2 at) {
    return (size_t)fmin(ledger->rows - 1, fmax(0, at.y + 0.5)) * ledger->columns +
           (size_t)fmin(ledger->columns - 1, fmax(0, at.x + 0.5));
}

static double blurred_at(const Ledger *ledger, const float *values, Vec2 at) {
    const fsot_density grid = {ledger->columns, ledger->rows, values};
    return grid_smooth_at(&grid, (at.x + 0.5) / ledger->columns, (at.y + 0.5) / ledger->rows);
}

/* For each unit of its ink. */
static float gain_without(const Ledger *ledger, size_t edge) {
    const SurplusSamples samples = samples_of(ledger, edge);
    double sum = 0;
    for (int i = 0; i < samples.count; i++) {
        const Vec2 at = sample_at(ledger, &samples, i);
        sum += blurred_at(ledger, ledger->excess, at) - TOLERANCE * blurred_at(ledger, ledger->wanted, at);
    }

    /* The part of that excess which is its own: a spot's if it is short, and a line's if it is long. */
    const double spot = samples.ink * samples.count / (2 * M_PI * SIGMA * SIGMA),
                 line = ledger->netting->width / (ledger->cell * SIGMA * sqrt(2 * M_PI));
    return (float)(sum / samples.count - spot * line / fsot_hypot(spot, line) / 2);
}

static void rub_out(const Ledger *ledger, size_t edge) {
    const SurplusSamples samples = samples_of(ledger, edge);
    for (int i = 0; i < samples.count; i++) {
        const Vec2 at = sample_at(ledger, &samples, i);
        for (int down = -SPLAT_REACH; down <= SPLAT_REACH; down++)
            for (int across = -SPLAT_REACH; across <= SPLAT_REACH; across++) {
                const Vec2 middle = {roundf(at.x) + (float)across, roundf(at.y) + (float)down};
                const double distance = vec2_distance(at, middle) / SIGMA;
                ledger->excess[cell_at(ledger, middle)] -=
                    (float)(samples.ink * fsot_exp(-distance * distance / 2) / (2 * M_PI * SIGMA * SIGMA));
            }
    }
}

static void find_wanted(const Context *context, const Ledger *ledger) {
    enum { WITHIN = 4 };
    const Netting *netting = ledger->netting;
    const double points_a_load = (double)netting->point_count / grid_mean(netting->density) /
                                 (netting->picture.width * netting->picture.height);
    for (int row = 0; row < WITHIN * ledger->rows && context_continues(context); row++)
        for (int column = 0; column < WITHIN * ledger->columns; column++) {
            const double load = grid_at(netting->density, (column + 0.5) / (WITHIN * ledger->columns),
                                        (row + 0.5) / (WITHIN * ledger->rows));
            ledger->wanted[(size_t)(row / WITHIN) * ledger->columns + column / WITHIN] +=
                (float)(netting->width * netting->length_a_point * sqrt(points_a_load * load) /
                        (WITHIN * WITHIN));
        }
}

static bool open_ledger(Pool *pool, const Netting *netting, Ledger *ledger) {
    const Rectangle *picture = &netting->picture;
    const double size =
        fmax(CELL_SIZE * netting->width, fmax(picture->width, picture->height) / MOST_CELLS_A_SIDE);
    *ledger = (Ledger){netting, (int)ceil(picture->width / size), .rows = (int)ceil(picture->height / size)};
    const size_t cells = (size_t)ledger->columns * ledger->rows;
    ledger->cell = sqrt(picture->width * picture->height / (double)cells);
    ledger->excess = pool_take(pool, cells, sizeof(float));
    ledger->wanted = pool_take(pool, cells, sizeof(float));
    if (!ledger->excess || !ledger->wanted)
        return false;

    find_wanted(pool->context, ledger);
    for (size_t cell = 0; cell < cells; cell++)
        ledger->excess[cell] = -ledger->wanted[cell];
    for (size_t edge = 0; edge < netting->edge_count && context_continues(pool->context); edge++) {
        const SurplusSamples samples = samples_of(ledger, edge);
        for (int i = 0; i < samples.count; i++)
            ledger->excess[cell_at(ledger, sample_at(ledger, &samples, i))] += (float)samples.ink;
    }
    return blur_plane(pool->context, ledger->excess, ledger->columns, ledger->rows, 1, SIGMA) &&
           blur_plane(pool->context, ledger->wanted, ledger->columns, ledger->rows, 1, SIGMA);
}

static int worst_first(const void *first, const void *second) {
    const Suspect *a = first, *b = second;
    if (a->gain != b->gain)
        return a->gain > b->gain ? -1 : 1;
    return (a->edge > b->edge) - (a->edge < b->edge);
}

bool find_surplus(Pool *scratch, const Netting *netting, bool *is_surplus) {
    Ledger ledger;
    Suspect *suspects = pool_take(scratch, netting->edge_count + 1, sizeof *suspects);
    if (!suspects || !open_ledger(scratch, netting, &ledger))
        return false;

    size_t count = 0;
    for (size_t edge = 0; edge < netting->edge_count && context_continues(scratch->context); edge++) {
        suspects[count] = (Suspect){gain_without(&ledger, edge), (uint32_t)edge};
        if (suspects[count].gain > 0)
            count++;
    }
    qsort(suspects, count, sizeof *suspects, worst_first);

    /* In rounds of falling gain, so that a fan is thinned evenly and not cut through its middle. */
    enum { ROUNDS = 16 };
    for (int round = 1; round <= ROUNDS; round++) {
        const float least = count && round < ROUNDS ? suspects->gain * fsot_powf(0.7F, (float)round) : 0;
        for (size_t i = 0; i < count && suspects[i].gain > least && context_continues(scratch->context);
             i++) {
            const uint32_t edge = suspects[i].edge;
            if (!is_surplus[edge] && gain_without(&ledger, edge) > least) {
                is_surplus[edge] = true;
                rub_out(&ledger, edge);
            }
        }
    }
    return context_continues(scratch->context);
}
