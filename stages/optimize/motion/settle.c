#include "stages/optimize/motion/settle.h"

#include "pipeline/base/threads.h"

typedef struct {
    const Change *change;
    float *values;
    size_t width, height;
} Target;

static void fit_row(void *user, size_t y, int thread) {
    const Target *target = user;
    const double v = ((double)y + 0.5) / (double)target->height;
    (void)thread;
    for (size_t x = 0; x < target->width; x++) {
        size_t cell = change_cell(target->change, ((double)x + 0.5) / (double)target->width, v);
        target->values[y * target->width + x] *= target->change->fullness[cell];
    }
}

/* Pinned dots wall in the free ones. If those were a few short, the solver would push the lack to the wall
 * and leave a crack. So the target is scaled, smoothly, to the dots that are there; later frames make up the
 * lack. */
bool fit_targets(const Change *change, const Points *points, Densities *densities) {
    size_t width = densities->inks->width, height = densities->inks->height, end = 0;
    for (int ink = 0; ink < change->ink_count; ink++) {
        const size_t first = end;
        while (end < points->count && points->groups[end] == ink)
            end++;
        if (!change_count_dots(change, ink, points->coordinates + 2 * first, end - first))
            return false;

        Target target = {change, densities->values + ink * width * height, width, height};
        context_share(change->context, height, 32, fit_row, &target);
    }
    return true;
}

bool settle_by_solver(const Motion *motion, const Densities *densities, fsot_options options,
                      const float *mobility, Points *points) {
    static const int steps[] = {[FSOT_DRAFT] = 90, [FSOT_NORMAL] = 260, [FSOT_BEST] = 800};
    if (mobility) {
        options.warm_start = true;
        options.mobility = mobility;
        options.steps = steps[options.quality];
    }

    /* The frame's own classes, but with shares that are whole numbers of points. */
    double shares[MAX_INKS] = {0};
    for (size_t i = 0; i < points->count; i++)
        shares[points->groups[i]]++;

    Pool scratch = {.context = motion->context};
    Classes classes;
    bool done = classes_from_inks(&scratch, &classes, densities, shares, motion->weights);
    if (done) {
        const fsot_problem problem = classes_problem(&classes, points->count);
        done = solve_points(motion->context, &problem, &options, SOLVE_QUIETLY, points->coordinates, NULL);
    }
    pool_free(&scratch);
    return done;
}
