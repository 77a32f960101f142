#include "pipeline/base/random.h"
#include "pipeline/engine/stage.h"
#include "stages/optimize/clearance.h"

#include <math.h>

/* Looks come in steps, so that many objects can share one drawing. Each variant has a tint of its own. */
enum { GRADIENT_STEPS = 20, VARIANTS = 3 };

typedef struct {
    double turn;
    bool flip;
} Scatter;

static const Parameter parameters[] = {
    KEY(Scatter, turn, NUMBER, "180", "Degrees that an object may turn either way about its upright axis",
        RANGE(0, 180), .unit = "°"),
    KEY(Scatter, flip, SWITCH, "true", "Mirror half of the sprites"),
    {0}};

/* Which of a kind's prototypes an object has. */
typedef struct {
    int sprite, step, variant;
} Appearance;

static Colour colour_along(const Kind *kind, int step) {
    if (kind->stop_count == 1)
        return kind->stops[0];
    double at = (double)step / (GRADIENT_STEPS - 1) * (kind->stop_count - 1);
    int stop = (int)fmin(floor(at), kind->stop_count - 2);
    return colour_between(kind->stops[stop], kind->stops[stop + 1], at - stop);
}

static Prototype make_prototype(const World *world, int index, Appearance look) {
    static const unsigned own_colours[] = {
        [CONIFER] = 0x356b4c, [BROADLEAF] = 0x6b9a42, [POPLAR] = 0x9bb04a,
        [BUSH] = 0x5d8a4a,    [ROCK] = 0x9b968c,      [OWN_SPRITE] = 0xffffff};
    const Kind *kind = &world->kinds[index];
    const char *sprite = kind->sprites[look.sprite];
    Prototype prototype = {
        .kind = index, .shape = sprite_shape(sprite), .sprite = sprite, .variant = look.variant};

    Colour colour =
        kind->stop_count ? colour_along(kind, look.step) : colour_from_hex(own_colours[prototype.shape]);
    for (int c = 0; c < 3; c++)
        prototype.colour.rgb[c] = fmin(1, colour.rgb[c] * (1 + kind->tint * (look.variant - 1)));
    return prototype;
}

/* An object's looks depend on the seed and its id alone. `value` is its place along its kind. */
static Object make_object(const Call *call, size_t id, double value, Appearance *look) {
    const Scatter *scatter = call->arguments;
    const Points *points = call->out.points;
    const World *world = call->out.scene->world;
    const Kind *kind = &world->kinds[points->groups[id]];

    Random random = random_stream(call->solver.seed, id);
    double tone = random_unit(&random);
    double height = random_unit(&random);
    look->sprite = (int)(random_unit(&random) * kind->sprite_count);
    look->variant = (int)(random_unit(&random) * VARIANTS);
    look->step = kind->stop_count < 2 ? 0 : (int)((kind->varies_in_colour ? value : tone) * GRADIENT_STEPS);

    double u = point_u(points, id), v = point_v(points, id);
    Object object = {
        .x = u * world->width, .y = v * world->depth, .z = world_height_at(world, u, v), .value = value};
    object.size =
        kind->sizes[0] + (kind->sizes[1] - kind->sizes[0]) * (kind->varies_in_size ? value : height);
    object.turn = random_between(&random, -1, 1) * scatter->turn * M_PI / 180;
    object.flipped = random_unit(&random) < 0.5 && scatter->flip;
    return object;
}

static void make_kind(Call *call, int kind) {
    Scene *scene = call->out.scene;
    const double *edges = call->in.points->origin.classes->edges;
    size_t first = first_point_at(edges[kind], scene->count),
           end = first_point_at(edges[kind + 1], scene->count);
    int known[MOST_SPRITES][GRADIENT_STEPS][VARIANTS] = {0}; /* each prototype's index + 1 */

    for (size_t id = first; id < end && context_continues(call->context); id++) {
        Appearance look;
        scene->objects[id] =
            make_object(call, id, ((double)(id - first) + 0.5) / (double)(end - first), &look);
        int *number = &known[look.sprite][look.step][look.variant];
        if (!*number) {
            scene->prototypes[scene->prototype_count] = make_prototype(scene->world, kind, look);
            *number = ++scene->prototype_count;
        }
        scene->objects[id].prototype = *number - 1;
    }
    summarise(call->context, "  %-12s %9zu", scene->world->kinds[kind].name, end - first);
}

static bool keep_apart(Call *call, double covered) {
    Points *points = call->out.points;
    if (covered > 0.9)
        return fail(call->context,
                    "the footprints add up to %.0f%% of the world, and about 60%% can be placed; use at most "
                    "%.0f objects, or footprints %.0f%% smaller, or a larger world",
                    100 * covered, floor((double)points->count * 0.6 / covered),
                    ceil(100 - 100 * sqrt(0.6 / covered)));

    /* Only the solved points can tell whether they fit. */
    if (!call_finish_inputs(call))
        return false;
    points->coordinates =
        pool_copy(value_pool(points), call->in.points->coordinates, points->count, 2 * sizeof(float));
    return points->coordinates && enforce_clearance(call->scratch, points);
}

static bool prepare(Call *call) {
    const Points *points = call->in.points;
    const Classes *classes = points->origin.classes;
    if (!classes || points->dimensions != 2)
        return misuse(call->context, "it needs 2D points from optimize");
    if (!classes->world)
        return misuse(call->context, "the points must come from kinds, with no other classes between");

    *call->out.points = *points;
    *call->out.scene = (Scene){.world = classes->world, .count = points->count};
    double covered = footprints_share(points);
    return covered == 0 || keep_apart(call, covered);
}

static bool run(Call *call) {
    Points *points = call->out.points;
    points->tones = call->in.points->tones;
    if (!points->coordinates)
        points->coordinates = call->in.points->coordinates;

    Scene *scene = call->out.scene;
    Pool *pool = value_pool(scene);
    size_t most_prototypes = (size_t)scene->world->kind_count * MOST_SPRITES * GRADIENT_STEPS * VARIANTS;
    scene->objects = pool_take(pool, scene->count, sizeof(Object));
    scene->prototypes = pool_take(pool, most_prototypes, sizeof(Prototype));
    if (!scene->objects || !scene->prototypes || !pool_hold(pool, call->in.points) ||
        !pool_hold(value_pool(points), call->in.points))
        return false;

    for (int kind = 0; kind < scene->world->kind_count; kind++)
        make_kind(call, kind);
    return true;
}

const Stage scatter_stage = {
    .name = "scatter",
    .about = "Turn points into objects: keep footprints apart, and give each a size, colour, turn and height",
    .parameters = parameters,
    .argument_size = sizeof(Scatter),
    .needs = POINTS,
    .gives = POINTS | SCENE,
    .traits = SEEDED,
    .prepare = prepare,
    .run = run,
};
