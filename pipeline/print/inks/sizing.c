#include "pipeline/print/inks/sizing.h"
#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/print/inks/overlap.h"
#include "pipeline/values/lab.h"
#include "pipeline/values/map.h"

#include <math.h>

enum { SAMPLES = 20000, POWER_STEPS = 256 };

/* Powers are tabulated up to this load, against its root. */
#define MOST_LOAD 4.0F

/* Areas are against the usual dot's. */
typedef struct {
    const Densities *inks;
    Densities *numbers;
    float powers[POWER_STEPS + 2];
    float weights[MAX_INKS];
    float scale; /* of all areas, so that the count comes out */
    float least, most;
    float gap, densest; /* the second is the greatest load of all inks together */
} Shaping;

/* A dot that stands out less from the paper may be larger: a yellow one has nearly three times the area of a
 * black one. From afar the eye sees little of a difference in colour. */
static float weight_of(const Palette *palette, int ink) {
    const double colour_share = 0.2, least_contrast = 10, power = -0.7;
    double own[3], paper[3];
    lab_from_colour(palette->inks[ink].colour, own);
    lab_from_colour(palette->paper, paper);
    const double contrast =
        fsot_hypot(own[0] - paper[0], colour_share * fsot_hypot(own[1] - paper[1], own[2] - paper[2]));
    return (float)fsot_pow(fmax(least_contrast, contrast), power);
}

static float total_load(const Densities *inks, size_t pixel) {
    float total = 0;
    for (int ink = 0; ink < inks->palette.count; ink++)
        total += inks->inks[ink].values[pixel];
    return total;
}

/* A gap costs a small mark more of its room. The densest part just fits at the usual size. */
static float least_with_gap(const Shaping *shaping, float load) {
    const float root = sqrtf(load / shaping->densest), size = root * shaping->gap / (shaping->gap + 1 - root);
    return size * size;
}

/* Dots are twice as wide under a black map as under a white one. Wider ones are polished too dark. */
static float area_for_detail(float detail) {
    const float width = 2 - detail;
    return width * width;
}

static float area_at(const Shaping *shaping, int ink, size_t pixel) {
    const bool has_gap = shaping->gap > 0;
    const float load = has_gap ? total_load(shaping->inks, pixel) : shaping->inks->inks[ink].values[pixel];
    const float place = load < MOST_LOAD ? sqrtf(load / MOST_LOAD) * POWER_STEPS : POWER_STEPS;
    const float *below = &shaping->powers[(int)place];
    float area = shaping->scale * shaping->weights[ink] *
                 (below[0] + (place - (float)(int)place) * (below[1] - below[0]));

    if (shaping->inks->fineness)
        area *= area_for_detail(shaping->inks->fineness[pixel]);
    if (has_gap)
        area = fmaxf(area, least_with_gap(shaping, load));
    return area < shaping->least ? shaping->least : area > shaping->most ? shaping->most : area;
}

/* The number of dots over that of equal ones, in a sample of the picture. */
static double count_ratio(const Shaping *shaping, const fsot_density *mask) {
    const Densities *inks = shaping->inks;
    double sized = 0, equal = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        const double turns = sample * FSOT_GOLDEN, u = turns - (int)turns, v = (sample + 0.5) / SAMPLES;
        const size_t pixel =
            (size_t)(v * inks->inks->height) * inks->inks->width + (size_t)(u * inks->inks->width);
        const float shown = mask ? grid_at(mask, u, v) : 1;
        for (int ink = 0; ink < inks->palette.count; ink++) {
            const float load = shown * inks->inks[ink].values[pixel];
            equal += load;
            sized += load / area_at(shaping, ink, pixel);
        }
    }
    return equal > 0 ? sized / equal : 1;
}

/* By halving, on a scale of ratios. */
static void find_scale(Shaping *shaping, const fsot_density *mask) {
    enum { HALVINGS = 14 };
    float low = 1e-3F, high = 1e4F;
    for (int halving = 0; halving < HALVINGS; halving++) {
        shaping->scale = sqrtf(low * high);
        if (count_ratio(shaping, mask) > 1)
            low = shaping->scale;
        else
            high = shaping->scale;
    }
}

static void shape_row(void *user, size_t row, int thread) {
    const Shaping *shaping = user;
    const size_t width = shaping->inks->inks->width, pixels = densities_pixels(shaping->inks);
    (void)thread;
    for (int ink = 0; ink < shaping->inks->palette.count; ink++)
        for (size_t pixel = row * width; pixel < (row + 1) * width; pixel++)
            shaping->numbers->values[ink * pixels + pixel] /= area_at(shaping, ink, pixel);
}

bool sizing_shape(Pool *pool, const Densities *inks, const SizePlan *plan, Densities *numbers) {
    const SizeRange *range = &plan->range;
    Shaping shaping = {inks,
                       numbers,
                       .least = (float)(range->least * range->least),
                       .most = (float)(range->most * range->most),
                       .gap = (float)plan->gap,
                       .densest = 1e-6F};
    for (int step = 0; step < POWER_STEPS + 2; step++)
        shaping.powers[step] =
            (float)fsot_pow(MOST_LOAD * step * step / (POWER_STEPS * POWER_STEPS), range->strength);
    for (int ink = 0; ink < inks->palette.count; ink++)
        shaping.weights[ink] = plan->has_one_size_a_place ? 1 : weight_of(&inks->palette, ink);
    for (size_t pixel = 0; plan->gap > 0 && pixel < densities_pixels(inks); pixel++)
        shaping.densest = fmaxf(shaping.densest, total_load(inks, pixel));
    find_scale(&shaping, plan->mask);

    if (!densities_copy(pool, inks, numbers) ||
        !context_share(pool->context, inks->inks->height, 8, shape_row, &shaping))
        return false;
    densities_find_means(numbers);
    return true;
}

static void scale_dot(void *user, size_t point, int thread) {
    Points *points = user;
    const Classes *classes = points->origin.classes;
    const int ink = points->groups[point];
    const double u = point_u(points, point), v = point_v(points, point);
    const double load = grid_smooth_at(&classes->inks->inks[ink], u, v),
                 number = grid_smooth_at(&classes->densities[ink], u, v);
    (void)thread;

    const double scale = number > 0 ? sqrt(load / number) : 1;
    points->scales[point] = (float)fmax(points->origin.sizes.least, fmin(points->origin.sizes.most, scale));
    points->tones[point] = (float)load;
}

bool sizing_apply(Pool *pool, Points *points) {
    points->scales = pool_take(pool, points->count, sizeof(float));
    return points->scales && context_share(pool->context, points->count, SMALL_ITEMS, scale_dot, points);
}

float *sizing_ceilings(Pool *pool, const Points *points) {
    const Densities *inks = points->origin.classes->inks;
    float *ceilings = pool_take(pool, points->count, sizeof *ceilings);
    for (size_t i = 0; ceilings && i < points->count && context_continues(pool->context); i++) {
        double covered = 1e-6;
        for (int ink = 0; ink < inks->palette.count; ink++) {
            const double load = grid_at(&inks->inks[ink], point_u(points, i), point_v(points, i));
            covered += 1 - bare_share(&load, 1, 1);
        }
        ceilings[i] = (float)(points->scales[i] * sqrt(inks->ink_limit / covered));
    }
    return ceilings;
}

void sizing_refine_tiles(float *tiles, const float *fineness, size_t pixels) {
    for (size_t pixel = 0; pixel < pixels; pixel++)
        tiles[pixel] /= area_for_detail(fineness[pixel]);
}
