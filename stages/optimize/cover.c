#include "kernels/maths/elementary.h"
#include "pipeline/base/solve.h"
#include "pipeline/engine/stage.h"
#include "pipeline/scene/habitat.h"
#include "pipeline/scene/objects.h"
#include "pipeline/scene/waves.h"
#include <math.h>
#include <string.h>

typedef struct {
    int64_t points, steps;
    PaintKeys paint;
    Turning turning;
} Cover;

static const Parameter parameters[] = {
    KEY(Cover, points, COUNT, "5000", "Number of points, or of objects beside those in rows",
        RANGE(1, FSOT_MAX_MESH_POINTS), USUAL(100, 5000, 100000)),
    PAINT_KEYS(Cover, "A picture on the mesh that thins all points: white is dense, black is empty"),
    TURN_KEYS(Cover),
    KEY(Cover, steps, COUNT, "auto", "Steps of descent; auto: set by --quality", RANGE(1, 1e6),
        USUAL(10, 80, 1000)),
    {0}};

typedef struct {
    const Classes *classes;
    const World *world;
    Paint paint;
    size_t count;

    int wave;             /* that is being placed */
    const Others *others; /* that stand before it */
    Anchor *anchors;      /* in the order of the class coordinate; NULL until all are placed */
} Covering;

/* Classes that have no kinds get a bead of each group's colour. */
static const World *world_of_beads(Pool *pool, const Mesh *mesh, const Palette *palette) {
    World *world = pool_take(pool, 1, sizeof *world);
    Kind *kinds = pool_take(pool, palette->count, sizeof *kinds);
    if (!world || !kinds)
        return NULL;

    const Vec3 sides = minus(mesh->bounds.high, mesh->bounds.low);
    *world = (World){sides.x,        sides.z, .mesh = mesh, .kinds = kinds, .kind_count = palette->count,
                     .wave_count = 1};
    memcpy(world->origin, mesh->origin, sizeof world->origin);
    for (int g = 0; g < palette->count; g++)
        kinds[g] = (Kind){palette->inks[g].name,
                          .sprites = {"bead"},
                          .sprite_count = 1,
                          .is_beads = true,
                          .stops = {palette->inks[g].colour},
                          .stop_count = 1,
                          .lean = 1};
    return world;
}

/* The classes' pictures, and after them the plain surface. */
static void densities_of_classes(void *user, const fsot_mesh_point *place, float *values) {
    const Covering *covering = user;
    const Classes *classes = covering->classes;
    const float paint = paint_at(&covering->paint, place);
    for (int i = 0; i < classes->density_count; i++)
        values[i] = paint * picture_on_mesh(covering->world->mesh, &classes->densities[i], place);
    values[classes->density_count] = paint;
}

static void densities_of_kinds(void *user, const fsot_mesh_point *place, float *values) {
    const Covering *covering = user;
    const World *world = covering->world;
    const float paint = paint_at(&covering->paint, place);
    for (int k = 0; k < world->kind_count; k++) {
        const Kind *kind = &world->kinds[k];
        const bool takes_part = paint > 0 && kind->wave == covering->wave && !kind->rows.path;
        values[k] = takes_part ? paint * habitat_on_mesh(world, k, place) : 0;
        if (values[k] > 0)
            values[k] *= habitat_among(covering->others, k, vector_of(place->position), 0);
    }
}

static bool has_densities(const Covering *covering) {
    const World *world = covering->classes->world;
    bool has = paint_varies(&covering->paint) || covering->classes->density_count ||
               (world && (world->wave_count > 1 || world->excluded.grid.values || !isnan(world->max_slope)));
    for (int k = 0; world && k < world->kind_count; k++)
        has |= kind_is_choosy(world, k) || paint_varies(&world->kinds[k].habit.paint);
    return has;
}

static size_t first_of_group(const Covering *covering, int group) {
    return first_point_at(covering->classes->edges[group], covering->count);
}

static double share_covered(const Covering *covering) {
    double area = 0;
    for (int k = 0; k < covering->world->kind_count; k++)
        area += M_PI * fsot_pow(covering->world->kinds[k].footprint, 2) *
                (double)(first_of_group(covering, k + 1) - first_of_group(covering, k));
    return area / covering->world->mesh->area;
}

static bool explain(Context *context, const Covering *covering, fsot_status status,
                    const fsot_report *report) {
    if (status == FSOT_CROWDED)
        return fail(context,
                    "%s; use fewer objects or smaller footprints, or give more room where they crowd",
                    report->message);
    if (report->empty_density && covering->classes->world)
        return fail(context, "'%s' has nowhere to stand: its density, bands and ties leave none of the mesh",
                    covering->world->kinds[report->empty_density - 1].name);
    if (report->empty_density)
        return fail(context, "the density is zero all over the mesh");
    return solver_outcome(context, status, report);
}

/* `firsts` has each group's first point in the problem. */
static bool solve(Call *call, Pool *pool, fsot_mesh_problem problem, const size_t *firsts) {
    const Cover *cover = call->arguments;
    const Covering *covering = call->state;
    const World *world = covering->world;
    const Mesh *mesh = world->mesh;
    problem.mesh =
        (fsot_mesh){mesh->vertex_count, mesh->triangle_count, &mesh->positions->x, mesh->triangles};
    problem.user = call->state;

    fsot_options options = solver_options(call->context, call->solver, SOLVE_WITH_PROGRESS);
    options.steps = (int)cover->steps;
    options.start_only = covering->count > call->effort.most_solved;
    fsot_mesh_point *places = pool_take(pool, problem.point_count + 1, sizeof *places);
    fsot_report report;
    if (!places ||
        !explain(call->context, covering, fsot_solve_mesh(&problem, &options, places, &report), &report))
        return false;

    for (int g = 0; g < world->kind_count; g++)
        for (size_t i = firsts[g]; i < firsts[g + 1]; i++)
            covering->anchors[first_of_group(covering, g) + i - firsts[g]] =
                anchor_on_mesh(world, g, &places[i]);
    return true;
}

static bool place_classes(Call *call, Pool *pool) {
    const Covering *covering = call->state;
    const Classes *classes = covering->classes;
    fsot_mesh_problem problem = {covering->count, .classes = classes->list, .class_count = classes->count};
    size_t firsts[MAX_GROUPS + 1] = {0};
    for (int g = 0; g <= classes->palette.count; g++)
        firsts[g] = first_of_group(covering, g);
    if (!has_densities(covering))
        return solve(call, pool, problem, firsts);

    const fsot_term plain = {classes->density_count, 1};
    fsot_class *list = pool_copy(pool, classes->list, classes->count, sizeof *list);
    for (int c = 0; list && c < classes->count; c++)
        if (!list[c].term_count) {
            list[c].target = &plain;
            list[c].term_count = 1;
        }
    problem.classes = list;
    problem.densities = densities_of_classes;
    problem.density_count = classes->density_count + 1;
    return list && solve(call, pool, problem, firsts);
}

static const Others *gather_earlier(Pool *pool, const Covering *covering) {
    const World *world = covering->world;
    Anchor *anchors = pool_take(pool, covering->count + world->row_anchor_count + 1, sizeof *anchors);
    if (!anchors)
        return NULL;

    size_t count = 0;
    for (size_t i = 0; i < world->row_anchor_count; i++)
        anchors[count++] = world->row_anchors[i];
    for (int k = 0; k < world->kind_count; k++)
        for (size_t i = first_of_group(covering, k);
             world->kinds[k].wave < covering->wave && i < first_of_group(covering, k + 1); i++)
            anchors[count++] = covering->anchors[i];
    return others_gather(pool, world, anchors, count);
}

static bool place_wave(Call *call, Pool *pool) {
    Covering *covering = call->state;
    const World *world = covering->world;
    const fsot_density stand_ins[MOST_KINDS] = {0};
    Wave *wave = pool_take(pool, 1, sizeof *wave);
    covering->others = gather_earlier(pool, covering);
    if (!wave || !covering->others ||
        !wave_begin(pool, covering->classes, covering->count, covering->wave,
                    has_densities(covering) ? stand_ins : NULL, wave))
        return false;

    float *footprints =
        share_covered(covering) > 0 ? pool_take(pool, wave->count + 1, sizeof *footprints) : NULL;
    for (int k = 0; footprints && k < world->kind_count; k++)
        for (size_t i = wave->firsts[k]; i < wave->firsts[k + 1]; i++)
            footprints[i] = (float)world->kinds[k].footprint;

    const fsot_mesh_problem problem = {wave->count,
                                       .densities = densities_of_kinds,
                                       .density_count = wave->classes.density_count,
                                       .classes = wave->classes.list,
                                       .class_count = wave->classes.count,
                                       .footprints = footprints};
    return context_continues(pool->context) && solve(call, pool, problem, wave->firsts);
}

static bool place_all(Call *call) {
    Covering *covering = call->state;
    const double started = fsot_seconds();
    covering->anchors = pool_take(call->scratch, covering->count + 1, sizeof(Anchor));
    bool placed = covering->anchors;
    for (; placed && covering->count && covering->wave < covering->world->wave_count; covering->wave++) {
        Pool pool = {.context = call->context};
        placed = covering->classes->world ? place_wave(call, &pool) : place_classes(call, &pool);
        pool_free(&pool);
    }

    if (placed)
        summarise(call->context, "placed %zu points in %.3f s", covering->count, fsot_seconds() - started);
    return placed;
}

/* The solver refuses classes that cut the points into too many runs, which takes many knots. */
static bool has_many_knots(const Classes *classes) {
    int count = 0;
    for (int c = 0; c < classes->count; c++)
        count += classes->list[c].knot_count;
    return count > 300;
}

static bool prepare(Call *call) {
    const Cover *cover = call->arguments;
    const Classes *classes = call->in.classes;
    const Mesh *mesh = call->in.mesh;
    Pool *pool = value_pool(call->out.scene);
    if (classes->world && !classes->world->mesh)
        return misuse(call->context, "these kinds stand on a map; put the mesh before kinds");
    if (classes->blend == FSOT_TRANSPORT)
        return misuse(call->context, "on a mesh, targets can only be blended by mixing");

    if (classes->world)
        classes = classes_with_large_first(pool, classes, cover->points);
    if (!classes)
        return false;

    Covering *covering = call->state;
    *covering =
        (Covering){classes, classes->world ? classes->world : world_of_beads(pool, mesh, &classes->palette),
                   .count = classes->load > 0 ? cover->points : 0};
    if (!covering->world || !pool_hold(pool, call->in.classes) ||
        (!classes->world && !pool_hold(pool, mesh)) ||
        !paint_load(call->scratch, covering->world->mesh, &cover->paint, &covering->paint) ||
        !footprints_may_fit(call->context, share_covered(covering), covering->count))
        return false;
    *call->out.scene = (Scene){covering->world, .count = covering->count + covering->world->row_anchor_count};

    /* Only placing them can tell whether they have room. */
    const bool may_fail = has_densities(covering) || share_covered(covering) > 0 || has_many_knots(classes);
    return !may_fail || place_all(call);
}

static bool run(Call *call) {
    const Cover *cover = call->arguments;
    const Covering *covering = call->state;
    Scene *scene = call->out.scene;
    return (covering->anchors || place_all(call)) &&
           scene_populate(value_pool(scene), scene, covering->anchors, covering->count, cover->turning,
                          call->solver.seed);
}

const Stage cover_stage = {
    .name = "cover",
    .heading = "Points",
    .about = "Place points or objects on a mesh, so that every class is evenly spread over it",
    .parameters = parameters,
    .argument_size = sizeof(Cover),
    .state_size = sizeof(Covering),
    .needs = CLASSES | MESH,
    .gives = SCENE,
    .traits = SEEDED | SKETCHING,
    .prepare = prepare,
    .run = run,
};
