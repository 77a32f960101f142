/* Parts the points whose footprints overlap, by walking them over the surface. */
#include "kernels/core/random.h"
#include "kernels/mesh/job.h"
#include "kernels/space/overlaps.h"

#include <stdlib.h>

typedef struct {
    const MeshJob *job;
    Ball *balls;
    FsotRandom random;
} Footprints;

static Vec3 random_vector(FsotRandom *random) {
    float values[3];
    for (int axis = 0; axis < 3; axis++)
        values[axis] = (float)(fsot_random_unit(random) - 0.5);
    return vector_of(values);
}

/* Where the way is barred, it tries others at random. */
static void push_walker(void *user, size_t walker, Vec3 direction, float distance) {
    enum { ATTEMPTS = 4 };
    Footprints *footprints = user;
    const MeshJob *job = footprints->job;
    const Site *site = &job->walkers.sites[walker];
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        const Vec3 aim = plus_scaled(direction, random_vector(&footprints->random), 0.01F + (float)attempt);
        const Vec3 move = scaled(unit(flattened(aim, site->normal)), distance);
        const Footing to = fsot_surface_walk(&job->surface, walker_footing(&job->walkers, walker), move);
        if (fsot_is_home(job, site->group, to)) {
            set_walker(job, walker, to);
            footprints->balls[walker].at = site->at;
            return;
        }
    }
}

fsot_status fsot_part_footprints(MeshJob *job) {
    const Surface *surface = &job->surface;
    const size_t count = job->problem->point_count;
    const double furthest =
        fmax(fabs(surface->centre[0]), fmax(fabs(surface->centre[1]), fabs(surface->centre[2])));
    Footprints footprints = {job, calloc(count + 1, sizeof(Ball)), {job->task.options.seed}};
    for (size_t i = 0; footprints.balls && i < count; i++)
        footprints.balls[i] =
            (Ball){job->walkers.sites[i].at,
                   safe_radius(job->problem->footprints[job->walkers.indices[i]] / surface->size,
                               1 + furthest / surface->size)};

    Overlaps overlaps = {count, footprints.balls, push_walker, &footprints, .rule = FOOTPRINT_RULE};
    const bool has_run = footprints.balls && fsot_part_overlaps(&overlaps, job->task.progress);
    free(footprints.balls);
    if (!has_run)
        return fsot_stopped(&job->task);
    if (overlaps.pairs)
        return fsot_fail(job->task.report, FSOT_CROWDED, "about %zu pairs of footprints still overlap",
                         overlaps.pairs);
    return FSOT_OK;
}
