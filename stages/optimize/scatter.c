#include "pipeline/base/solve.h"
#include "pipeline/engine/stage.h"
#include "pipeline/scene/habitat.h"
#include "pipeline/scene/objects.h"
#include "pipeline/scene/waves.h"
#include "stages/optimize/clearance.h"

#include <string.h>

typedef struct {
    Turning turning;
} Scatter;

static const Parameter parameters[] = {TURN_KEYS(Scatter), {0}};

/* Of the points in the waves before `end_wave`. Returns how many there are. */
static size_t list_anchors(const Points *points, int end_wave, Anchor *anchors) {
    const World *world = points->origin.classes->world;
    size_t count = 0;
    for (size_t i = 0; i < points->count; i++)
        if (world->kinds[points->groups[i]].wave < end_wave)
            anchors[count++] =
                anchor_on_map(world, points->groups[i], point_u(points, i), point_v(points, i));
    return count;
}

/* A copy of a kind's grid, or an even one. It has no values if memory runs out. */
static fsot_density copy_grid(Pool *pool, const Classes *classes, int kind) {
    fsot_density grid = classes->density_count ? classes->densities[kind] : world_grid(classes->world);
    const size_t count = (size_t)grid.width * grid.height;
    float *values = pool_take(pool, count, sizeof *values);
    for (size_t i = 0; values && i < count; i++)
        values[i] = grid.values ? grid.values[i] : 1;
    grid.values = values;
    return grid;
}

/* The kinds' grids, with those of one wave fitted among all that stands before it. NULL on failure. */
static const fsot_density *densities_of_wave(Pool *pool, const Points *points, int wave) {
    const Classes *classes = points->origin.classes;
    const World *world = classes->world;
    Anchor *anchors = pool_take(pool, points->count + world->row_anchor_count + 1, sizeof *anchors);
    fsot_density *densities = pool_take(pool, world->kind_count, sizeof *densities);
    if (!anchors || !densities)
        return NULL;

    size_t count = list_anchors(points, wave, anchors);
    for (size_t i = 0; i < world->row_anchor_count; i++)
        anchors[count++] = world->row_anchors[i];
    const Others *others = others_gather(pool, world, anchors, count);

    for (int k = 0; others && k < world->kind_count; k++) {
        fsot_density *grid = &densities[k];
        const bool takes_part = world->kinds[k].wave == wave && classes->edges[k] < classes->edges[k + 1];
        *grid = takes_part || !classes->density_count ? copy_grid(pool, classes, k) : classes->densities[k];
        if (!grid->values)
            return NULL;
        if (!takes_part)
            continue;
        if (!grid_fit_among(pool->context, others, k, grid))
            return NULL;
        if (grid_mean(grid) == 0) {
            context_fail(
                pool->context, DOTWORK_FAILED,
                "'%s' has nowhere to stand: what it is near or avoids, and other footprints, leave no ground",
                world->kinds[k].name);
            return NULL;
        }
    }
    return others ? densities : NULL;
}

static bool place_wave(Pool *pool, Points *points, int number) {
    const Origin *origin = &points->origin;
    const fsot_density *densities = densities_of_wave(pool, points, number);
    Wave *wave = pool_take(pool, 1, sizeof *wave);
    if (!densities || !wave || !wave_begin(pool, origin->classes, points->count, number, densities, wave))
        return false;

    fsot_problem problem = classes_problem(&wave->classes, wave->count);
    problem.domain = origin->problem.domain;
    problem.mask = origin->problem.mask;
    float *placed = pool_take(pool, wave->count + 1, 2 * sizeof *placed);
    if (!placed || !solve_points(pool->context, &problem, &origin->options, SOLVE_QUIETLY, placed, NULL))
        return false;

    for (int k = 0; k < origin->classes->world->kind_count; k++)
        memcpy(points->coordinates + 2 * first_point_at(origin->classes->edges[k], points->count),
               placed + 2 * wave->firsts[k], (wave->firsts[k + 1] - wave->firsts[k]) * 2 * sizeof *placed);
    return footprints_share(points) == 0 || enforce_clearance(pool, points, densities, number);
}

/* Only the solved points can tell whether they fit. */
static bool finish_placing(Call *call, double covered) {
    Points *points = call->out.points;
    const Classes *classes = points->origin.classes;
    if (!call_finish_inputs(call))
        return false;
    points->coordinates =
        pool_copy(value_pool(points), call->in.points->coordinates, points->count, 2 * sizeof(float));

    /* The first wave stands as it was solved, unless some of its kinds have been put off. */
    const bool is_reordered = classes != call->in.points->origin.classes;
    if (!points->coordinates ||
        (covered > 0 && !is_reordered && !enforce_clearance(call->scratch, points, classes->densities, 0)))
        return false;

    bool placed = true;
    for (int wave = is_reordered ? 0 : 1; placed && wave < classes->world->wave_count; wave++) {
        Pool pool = {.context = call->context};
        placed = place_wave(&pool, points, wave);
        pool_free(&pool);
    }
    return placed;
}

static bool prepare(Call *call) {
    const Points *points = call->in.points;
    const Classes *classes = points->origin.classes;
    if (!classes || points->dimensions != 2)
        return misuse(call->context, "it needs 2D points from optimize");
    if (!classes->world)
        return misuse(call->context, "the points must come from kinds, with no other classes between");

    classes = classes_with_large_first(value_pool(call->out.points), classes, points->count);
    if (!classes)
        return false;
    *call->out.points = *points;
    call->out.points->origin.classes = classes;
    *call->out.scene =
        (Scene){.world = classes->world, .count = points->count + classes->world->row_anchor_count};
    const double covered = footprints_share(points);
    return footprints_may_fit(call->context, covered, points->count) &&
           (!points->count || (covered == 0 && classes->world->wave_count == 1) ||
            finish_placing(call, covered));
}

static bool run(Call *call) {
    const Scatter *scatter = call->arguments;
    Points *points = call->out.points;
    points->tones = call->in.points->tones;
    if (!points->coordinates)
        points->coordinates = call->in.points->coordinates;

    Scene *scene = call->out.scene;
    Anchor *anchors = pool_take(call->scratch, points->count + 1, sizeof *anchors);
    return anchors && pool_hold(value_pool(scene), points) &&
           pool_hold(value_pool(points), call->in.points) &&
           scene_populate(value_pool(scene), scene, anchors,
                          list_anchors(points, scene->world->wave_count, anchors), scatter->turning,
                          call->solver.seed);
}

const Stage scatter_stage = {
    .name = "scatter",
    .about = "Turn points on a map into objects: keep footprints apart, and give each a size, colour, turn "
             "and height",
    .parameters = parameters,
    .argument_size = sizeof(Scatter),
    .needs = POINTS,
    .gives = POINTS | SCENE,
    .traits = SEEDED,
    .prepare = prepare,
    .run = run,
};
