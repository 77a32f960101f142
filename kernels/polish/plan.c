/* The figures began as a search on the sample photographs, for the least error at the dots' own scale in a
 * given time. */
#include "kernels/polish/plan.h"

static const PolishPlan equal_dots = {.vision = {16, 0.48, {1, 1.7, 1.7, 1.8}, {0.7, 1, 1, 0.3}},
                                      .halo = 6,
                                      .first_pace = {0.18F, 0.6F},
                                      .later_pace = {0.09F, 0.6F},
                                      .momentum = 0.62F,
                                      .memory = 0.72F,
                                      .home_pull = 20,
                                      .calm_slope = 40};

/* These leave a third of the error, so finer things count, and steps are more careful. */
static const PolishPlan sized_dots = {.vision = {16, 0.45, {1, 1.5, 1.5, 1.8}, {0.15, 0.9, 0.9, 0.2}},
                                      .halo = 6,
                                      .first_pace = {0.1F, 0.7F},
                                      .later_pace = {0.05F, 1},
                                      .momentum = 0.6F,
                                      .memory = 0.7F,
                                      .home_pull = 8,
                                      .size_pull = 200,
                                      .calm_slope = 280};

/* Its dots are plain to see, and it is quick in any case, so it gets more care. */
enum { SMALL_PRINT = 12000 };

PolishPlan fsot_plan_polish(const fsot_print *print, const fsot_options *options) {
    /* In each sweep. */
    static const int step_counts[] = {[FSOT_DRAFT] = 24, [FSOT_NORMAL] = 48, [FSOT_BEST] = 60};
    const bool is_sized = print->least_scale < print->most_scale, is_best = options->quality == FSOT_BEST;
    const bool is_small = print->point_count <= SMALL_PRINT;
    PolishPlan plan = is_sized ? sized_dots : equal_dots;

    /* Equal dots of several inks are grainy enough to hide a coarser grid's rounding. */
    if (!is_sized && !is_best && print->ink_count > 1 && !is_small) {
        plan.vision.spacing = 12;
        plan.halo = 5;
    }
    plan.perimeter_points =
        is_best || is_small || options->warm_start ? MOST_PERIMETER_POINTS : MOST_PERIMETER_POINTS / 2;
    plan.sweeps = options->warm_start ? 1 : is_best ? 4 : is_small && options->quality == FSOT_NORMAL ? 2 : 1;
    plan.steps = step_counts[options->quality];
    if (options->steps)
        plan.steps = (options->steps + plan.sweeps - 1) / plan.sweeps;

    /* Dots that are nearly in place, as in a film, should keep still. */
    plan.shakes_grid = !options->warm_start;
    if (options->warm_start)
        plan.first_pace = (StepSize){0.12F, 0.67F};
    return plan;
}
