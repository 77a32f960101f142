#include "pipeline/scene/habitat.h"

#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "pipeline/base/search.h"
#include "pipeline/base/threads.h"
#include "pipeline/scene/paths.h"
#include "pipeline/values/rotation.h"

/* What avoids a thing is back to its full density at so many times the reach. */
#define AVOIDANCE_END 1.5F

static float smooth_step(double low, double high, double value) {
    if (value <= low || value >= high)
        return value >= high ? 1 : 0;
    const double share = (value - low) / (high - low);
    return (float)(share * share * (3 - 2 * share));
}

static float within_band(Band band, double fade, double value) {
    if (isnan(band.low) || (value >= band.low && value <= band.high))
        return 1;
    const double beyond = fmax(band.low - value, value - band.high);
    return 1 - smooth_step(0, fade * (band.high - band.low), beyond);
}

/* Smooth noise from 0 to 1, with features about 1 across. It repeats along x and z where a period is not 0.
 */
static double noise_at(const double *at, const int64_t *periods, uint64_t seed) {
    int64_t cell[3];
    double weights[3], sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        cell[axis] = (int64_t)floor(at[axis]);
        weights[axis] = smooth_step(0, 1, at[axis] - (double)cell[axis]);
    }

    for (int corner = 0; corner < 8; corner++) {
        uint64_t name = 0;
        double weight = 1;
        for (int axis = 0; axis < 3; axis++) {
            const int64_t index = cell[axis] + (corner >> axis & 1);
            name = name * 0x9e3779b1U + (uint64_t)(periods[axis] ? index % periods[axis] : index);
            weight *= corner >> axis & 1 ? weights[axis] : 1 - weights[axis];
        }
        FsotRandom random = {seed + name * 0xd1342543de82ef95U};
        sum += weight * fsot_random_unit(&random);
    }
    return sum;
}

/* Two sizes of noise, out of step with each other, so that no grid shows. */
static float clumping_at(const World *world, int kind, Vec3 at) {
    const Habit *habit = &world->kinds[kind].habit;
    const double place[] = {at.x, world->mesh ? at.y : 0, at.z}, sides[] = {world->width, 0, world->depth};
    FsotRandom random = fsot_random_stream(world->seed, kind);
    double noise = 0;
    for (int octave = 0; octave < 2; octave++) {
        const double size = habit->clump_size / (octave ? 2.3 : 1);
        double within[3];
        int64_t periods[3] = {0};
        for (int axis = 0; axis < 3; axis++) {
            if (world->tileable && axis != 1)
                periods[axis] = lround(fmax(1, fmin(1e9, sides[axis] / size)));
            const double cells =
                periods[axis] ? place[axis] / sides[axis] * (double)periods[axis] : place[axis] / size;
            within[axis] = fmax(-1e15, fmin(1e15, cells)) + fsot_random_unit(&random);
        }
        noise += (octave ? 0.35 : 0.65) * noise_at(within, periods, random.state);
    }
    return (float)(1 - habit->clump * (1 - smooth_step(0.47, 0.6, noise)));
}

/* A kind gathers near any of the things that attract it, and keeps from all that do not. */
typedef struct {
    bool is_attracted;
    float attraction, freedom;
} Feelings;

static void feel_tie(Feelings *feelings, const Tie *tie, float distance, float margin) {
    if (tie->attracts) {
        feelings->is_attracted = true;
        feelings->attraction =
            fmaxf(feelings->attraction, 1 - smooth_step(0.3 * tie->reach, tie->reach, distance));
    } else {
        feelings->freedom *= smooth_step(tie->reach, AVOIDANCE_END * tie->reach, distance - margin);
    }
}

static float tie_range(const Tie *tie, float margin) {
    return (float)(1.001 * (tie->attracts ? tie->reach : AVOIDANCE_END * tie->reach + margin));
}

static float liking_of(Feelings feelings) {
    return feelings.freedom * (feelings.is_attracted ? feelings.attraction : 1);
}

static float habitat_by_paths(const World *world, const Kind *kind, Vec3 at, float margin) {
    for (const Path *path = world->paths; path < world->paths + world->path_count; path++) {
        const float clearance = (float)(path->clearance + kind->footprint) + margin;
        if (path->clearance > 0 && path != kind->rows.path && path_distance(path, at, clearance) < clearance)
            return 0;
    }

    Feelings feelings = {.freedom = 1};
    for (const Tie *tie = kind->habit.ties; tie < kind->habit.ties + kind->habit.tie_count; tie++)
        if (tie->path)
            feel_tie(&feelings, tie, path_distance(tie->path, at, tie_range(tie, margin)), margin);
    return liking_of(feelings);
}

bool kind_is_choosy(const World *world, int kind) {
    const Habit *habit = &world->kinds[kind].habit;
    return world->path_count || habit->tie_count || habit->clump > 0 || !isnan(habit->heights.low) ||
           !isnan(habit->slopes.low);
}

float habitat_of_ground(const World *world, int kind, Vec3 at, Vec3 normal, float margin) {
    const Kind *own = &world->kinds[kind];
    const Habit *habit = &own->habit;
    float liking = within_band(habit->heights, habit->fade, world->origin[1] + at.y);
    if (liking > 0 && !isnan(habit->slopes.low))
        liking *= within_band(habit->slopes, habit->fade, tilt_of(normal) * 180 / M_PI);
    if (liking > 0 && habit->clump > 0)
        liking *= clumping_at(world, kind, at);
    return liking > 0 ? liking * habitat_by_paths(world, own, at, margin) : 0;
}

float habitat_on_mesh(const World *world, int kind, const fsot_mesh_point *place) {
    const Vec3 normal = vector_of(place->normal);
    if (world->excluded.grid.values && picture_on_mesh(world->mesh, &world->excluded.grid, place) >= 0.5F)
        return 0;
    if (!isnan(world->max_slope) && tilt_of(normal) * 180 / M_PI > world->max_slope)
        return 0;

    const float paint = paint_at(&world->kinds[kind].habit.paint, place);
    return paint > 0 ? paint * habitat_of_ground(world, kind, vector_of(place->position), normal, 0) : 0;
}

static Bounds bounds_of_landmark(const void *landmarks, size_t index) {
    const Landmark *landmark = (const Landmark *)landmarks + index;
    return bounds_around(landmark->at, landmark->radius);
}

static float distance_to_landmark(const void *landmarks, size_t index, Vec3 at) {
    const Landmark *landmark = (const Landmark *)landmarks + index;
    return fmaxf(0, length_of(minus(at, landmark->at)) - landmark->radius);
}

/* Of one kind as points, or with `kind` -1 of all as footprints. */
static Landmark *gather_tree(Pool *pool, const World *world, const Anchor *anchors, size_t count, int kind,
                             BoxTree *tree) {
    static const float shifts[9][2] = {{0, 0}, {-1, -1}, {0, -1}, {1, -1}, {-1, 0},
                                       {1, 0}, {-1, 1},  {0, 1},  {1, 1}};
    const int copies = world->tileable ? 9 : 1;
    Landmark *landmarks = pool_take(pool, count * copies + 1, sizeof *landmarks);
    if (!landmarks)
        return NULL;

    *tree = (BoxTree){0, bounds_of_landmark, .subject = landmarks};
    for (int copy = 0; copy < copies; copy++)
        for (const Anchor *anchor = anchors; anchor < anchors + count; anchor++) {
            if (kind >= 0 && anchor->kind != kind)
                continue;
            const Vec3 at = {(float)(anchor->x + shifts[copy][0] * world->width),
                             world->mesh ? (float)anchor->z : 0,
                             (float)(anchor->y + shifts[copy][1] * world->depth)};
            landmarks[tree->count++] =
                (Landmark){at, kind < 0 ? (float)world->kinds[anchor->kind].footprint : 0};
        }
    return search_tree_build(pool, tree) ? landmarks : NULL;
}

const Others *others_gather(Pool *pool, const World *world, const Anchor *anchors, size_t count) {
    Others *others = pool_take(pool, 1, sizeof *others);
    if (!others)
        return NULL;
    others->world = world;
    if (!count)
        return others;

    others->landmarks = gather_tree(pool, world, anchors, count, -1, &others->footprints);
    for (const Kind *kind = world->kinds; kind < world->kinds + world->kind_count; kind++)
        for (const Tie *tie = kind->habit.ties; tie < kind->habit.ties + kind->habit.tie_count; tie++)
            if (!tie->path && !others->of_kind[tie->kind].nodes &&
                !gather_tree(pool, world, anchors, count, tie->kind, &others->of_kind[tie->kind]))
                return NULL;
    return others->landmarks ? others : NULL;
}

static float distance_within(const BoxTree *tree, Vec3 at, float limit) {
    Nearest nearest = {at, distance_to_landmark, .distance = limit};
    if (tree->count)
        fsot_boxes_nearest(tree, &nearest);
    return nearest.distance;
}

float habitat_among(const Others *others, int kind, Vec3 at, float margin) {
    const World *world = others->world;
    const Kind *own = &world->kinds[kind];
    at.y = world->mesh ? at.y : 0;

    /* A little more, for rounding. */
    margin += 1e-6F * length_of(at) + 1e-30F;
    Feelings feelings = {.freedom = 1};
    for (const Tie *tie = own->habit.ties; tie < own->habit.ties + own->habit.tie_count; tie++)
        if (!tie->path)
            feel_tie(&feelings, tie, distance_within(&others->of_kind[tie->kind], at, tie_range(tie, margin)),
                     margin);

    const float liking = liking_of(feelings), clearance = (float)(1.002 * own->footprint) + margin;
    return liking > 0 && distance_within(&others->footprints, at, clearance) >= clearance ? liking : 0;
}

typedef struct {
    const World *world;
    const Others *others; /* NULL for the ground */
    int kind;
    const fsot_density *grid;
} Fitting;

static void fit_row(void *user, size_t row, int thread) {
    const Fitting *fitting = user;
    const World *world = fitting->world;
    const int width = fitting->grid->width, height = fitting->grid->height;
    const float margin = (float)fsot_hypot(world->width / width, world->depth / height) / 2;
    float *values = (float *)fitting->grid->values + row * width;
    (void)thread;

    for (int x = 0; x < width; x++) {
        if (values[x] == 0)
            continue;
        const double u = (x + 0.5) / width, v = ((double)row + 0.5) / height;
        const Vec3 at = {(float)(u * world->width), (float)world_height_at(world, u, v),
                         (float)(v * world->depth)};
        const bool needs_normal = !fitting->others && !isnan(world->kinds[fitting->kind].habit.slopes.low);
        const Vec3 normal = needs_normal ? world_normal_at(world, u, v) : UPWARDS;
        values[x] *= fitting->others ? habitat_among(fitting->others, fitting->kind, at, margin)
                                     : habitat_of_ground(world, fitting->kind, at, normal, margin);
    }
}

bool grid_fit_to_ground(Context *context, const World *world, int kind, const fsot_density *grid) {
    return context_share(context, grid->height, 4, fit_row, &(Fitting){world, NULL, kind, grid});
}

bool grid_fit_among(Context *context, const Others *others, int kind, const fsot_density *grid) {
    return context_share(context, grid->height, 4, fit_row, &(Fitting){others->world, others, kind, grid});
}
