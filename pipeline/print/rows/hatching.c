#include "pipeline/print/rows/hatching.h"

#include "kernels/maths/elementary.h"

#include "pipeline/print/rows/streamlines.h"
#include "pipeline/print/rows/trimming.h"
#include "pipeline/values/map.h"

#include <math.h>

/* In pens. */
#define CELL 1.5
#define STEP 2.4F
#define FINE_STEP 3.2F
#define TONE_BLUR 1.2
/* Shadows are crossed as wholes. */
#define SHADOW_BLUR 3.5
/* In widths of the picture. The eye cannot follow the strokes of a finer pen, so they get less care. */
#define FINE_PEN 0.0007F
/* Tracing leaves some parts thinner than it was asked to. So it is asked for more, and the rest is trimmed.
 */
#define SURPLUS 1.16F
/* Coverages: from the first, strokes are crossed, and no layer has more than the second. */
#define CROSSING 0.55F
#define MOST_COVERAGE 0.78F

/* The turn is from the first layer, in degrees. Under its least coverage a layer has no strokes, and the
 * shortest is in pens. */
static const struct {
    double turn;
    float least_coverage, shortest;
} layer_plans[HATCHING_LAYERS] = {{0, 0.03F, 4}, {65, 0.1F, 7}, {-50, 0.1F, 4}};

typedef struct {
    const HatchingPlan *plan;
    int columns, rows;
    size_t cells;
    const float *wanted, *shadows; /* the coverage of all the layers, and the same blurred */
} HatchingGrid;

/* Layers that cross cover the paper independently. The second comes in quickly, since a few stray strokes
 * would look like a slip, and then keeps level with the first. The third closes what is nearly solid. */
static float share_of_layer(const HatchingGrid *grid, size_t cell, int layer) {
    const float onset = 3.5F, bare = fmaxf(0.004F, 1 - grid->wanted[cell]),
                shadow = fminf(grid->shadows[cell], grid->wanted[cell] + 0.15F);
    const float even = fminf(MOST_COVERAGE, 1 - sqrtf(fmaxf(0, 1 - shadow))),
                rising = fminf(onset * (shadow - CROSSING), even);
    const float second = SURPLUS * rising < layer_plans[1].least_coverage ? 0 : rising;
    const float first = fminf(MOST_COVERAGE, 1 - bare / (1 - second));
    const float shares[HATCHING_LAYERS] = {first, second,
                                           fminf(MOST_COVERAGE, 1 - bare / ((1 - first) * (1 - second)))};
    return fmaxf(0, shares[layer]);
}

static bool lay_layer(Pool *pool, Pool *scratch, const HatchingGrid *grid, int layer, Polylines *strokes) {
    const HatchingPlan *plan = grid->plan;
    const float pen = (float)plan->pen, step = (pen < FINE_PEN ? FINE_STEP : STEP) * pen;
    const int evenings = pen < FINE_PEN ? (plan->evenings + 1) / 2 : plan->evenings;
    float *frequency = pool_take(scratch, grid->cells, sizeof *frequency);
    float *ample = pool_take(scratch, grid->cells, sizeof *ample);
    if (!frequency || !ample)
        return false;
    for (size_t cell = 0; cell < grid->cells; cell++) {
        frequency[cell] = share_of_layer(grid, cell, layer) / pen;
        ample[cell] = SURPLUS * frequency[cell];
    }

    const double turn = plan->turn + layer_plans[layer].turn * M_PI / 180;
    const StreamPlan streams = {plan->grain,
                                {(float)fsot_cos(turn), (float)fsot_sin(turn)},
                                {grid->columns, grid->rows, ample},
                                layer_plans[layer].least_coverage / pen,
                                step,
                                layer_plans[layer].shortest * pen,
                                .seed = plan->seed + layer};
    const Trimming trimming = {{grid->columns, grid->rows, frequency},
                               plan->grain->picture.height,
                               pen,
                               step,
                               layer_plans[layer].shortest * pen};
    Polylines traced;
    return streamlines_trace(pool, &streams, &traced) &&

           strokes_trim(pool, &trimming, &traced, strokes) &&
           streamlines_even(pool->context, &streams, evenings, strokes);
}

bool hatching_lay(Pool *pool, const HatchingPlan *plan, Polylines *layers) {
    Pool scratch = {.context = pool->context};
    const double height = plan->grain->picture.height, cell = CELL * plan->pen;
    HatchingGrid grid = {.plan = plan};
    grid_sides_for(height / (cell * cell), 1 / height, &grid.columns, &grid.rows);
    grid.cells = (size_t)grid.columns * grid.rows;
    float *wanted = grid_resampled(&scratch, plan->coverage, grid.columns, grid.rows);
    bool goes_on = wanted && blur_plane(pool->context, wanted, grid.columns, grid.rows, 1, TONE_BLUR / CELL);
    float *shadows = goes_on ? pool_copy(&scratch, wanted, grid.cells, sizeof *shadows) : NULL;
    goes_on = shadows && blur_plane(pool->context, shadows, grid.columns, grid.rows, 1, SHADOW_BLUR / CELL);
    grid.wanted = wanted;
    grid.shadows = shadows;

    for (int layer = 0; goes_on && layer < HATCHING_LAYERS; layer++)
        goes_on = lay_layer(pool, &scratch, &grid, layer, &layers[layer]);
    pool_free(&scratch);
    return goes_on;
}
