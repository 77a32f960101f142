/* Parts the points whose footprints overlap, pair by pair. */
#include "kernels/core/random.h"
#include "kernels/mesh/job.h"

#include <stdlib.h>

enum { MOST_ROUNDS = 600, PATIENT_ROUNDS = 60 };

/* Footprints count as this much larger, so that rounding the places cannot make them touch. */
#define SAFETY 1.002F
/* Pairs are pushed this far, to leave room for the pushes that follow. */
#define OVERSHOOT 1.015F

typedef struct {
    const MeshJob *job;
    BoxTree tree;
    float rounding; /* of the caller's coordinates */
    int *moved;     /* the last round in which each walker did, or overlapped */
    int round;
    size_t walker; /* whose neighbours are being met */
    size_t overlaps;
    FsotRandom random;
} Crowd;

static float radius_of(const MeshJob *job, size_t walker) {
    return (float)(job->problem->footprints[job->walkers.indices[walker]] / job->surface.size);
}

static Bounds box_of_footprint(const void *subject, size_t walker) {
    const Crowd *crowd = subject;
    return bounds_around(crowd->job->walkers.sites[walker].at,
                         SAFETY * radius_of(crowd->job, walker) + crowd->rounding);
}

static Vec3 random_vector(FsotRandom *random) {
    float values[3];
    for (int axis = 0; axis < 3; axis++)
        values[axis] = (float)(fsot_random_unit(random) - 0.5);
    return vector_of(values);
}

/* Where the way is barred, it tries others at random. */
static void nudge(Crowd *crowd, size_t walker, Vec3 direction, float distance) {
    enum { ATTEMPTS = 4 };
    const MeshJob *job = crowd->job;
    const Site *site = &job->walkers.sites[walker];
    crowd->moved[walker] = crowd->round;

    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        const Vec3 aim = plus_scaled(direction, random_vector(&crowd->random), 0.01F + (float)attempt);
        const Vec3 move = scaled(unit(flattened(aim, site->normal)), distance);
        const Footing to = fsot_surface_walk(&job->surface, walker_footing(&job->walkers, walker), move);
        if (fsot_is_home(job, site->group, to)) {
            set_walker(job, walker, to);
            return;
        }
    }
}

static void meet(void *user, size_t other) {
    Crowd *crowd = user;
    const MeshJob *job = crowd->job;
    const float own_radius = radius_of(job, crowd->walker), other_radius = radius_of(job, other);
    const Vec3 apart = minus(job->walkers.sites[other].at, job->walkers.sites[crowd->walker].at);
    const float reach = own_radius + other_radius + crowd->rounding, distance = length_of(apart);
    if (other == crowd->walker || own_radius + other_radius == 0 || distance >= SAFETY * reach)
        return;

    /* The smaller gives way more. */
    const float push = OVERSHOOT * reach - distance, share = 0.2F + 0.6F * other_radius / reach;
    nudge(crowd, crowd->walker, scaled(unit(apart), -1), share * push);
    nudge(crowd, other, unit(apart), (1 - share) * push);
    crowd->overlaps++;
}

/* A round with no overlap has moved nothing, so its tree was exact. */
static bool run_round(Crowd *crowd) {
    Progress *progress = crowd->job->task.progress;
    crowd->overlaps = 0;
    if (!fsot_boxes_fit(&crowd->tree, progress))
        return false;

    for (size_t i = 0; i < crowd->tree.count && fsot_progress_lasts(progress, i); i++) {
        crowd->walker = i;
        if (crowd->moved[i] >= crowd->round - 1)
            fsot_boxes_visit(&crowd->tree, box_of_footprint(crowd, i), meet, crowd);
    }
    return fsot_progress_poll(progress);
}

fsot_status fsot_part_footprints(MeshJob *job) {
    const Surface *surface = &job->surface;
    const double furthest =
        fmax(fabs(surface->centre[0]), fmax(fabs(surface->centre[1]), fabs(surface->centre[2])));
    Crowd crowd = {job, .tree = {job->problem->point_count, box_of_footprint, .subject = &crowd},
                   .rounding = (float)(3e-7 * (1 + furthest / surface->size)),
                   .moved = calloc(job->problem->point_count, sizeof(int)),
                   .random = {job->task.options.seed}};

    bool goes_on = crowd.moved;
    size_t overlaps_earlier = SIZE_MAX;
    for (crowd.round = 1; goes_on && crowd.round <= MOST_ROUNDS; crowd.round++) {
        goes_on = run_round(&crowd);
        if (!crowd.overlaps)
            break;

        /* A large jam is not worth all the rounds. */
        if (crowd.round % PATIENT_ROUNDS)
            continue;
        if (crowd.overlaps > 1000 && (double)crowd.overlaps > 0.95 * (double)overlaps_earlier)
            break;
        overlaps_earlier = crowd.overlaps;
    }

    free(crowd.moved);
    fsot_boxes_free(&crowd.tree);
    if (!goes_on)
        return fsot_stopped(&job->task);
    if (crowd.overlaps)
        return fsot_fail(job->task.report, FSOT_CROWDED, "about %zu pairs of footprints still overlap",
                         (crowd.overlaps + 1) / 2);
    return FSOT_OK;
}
