#include "pipeline/scene/objects.h"

#include "kernels/core/random.h"
#include "pipeline/base/journal.h"

#include <string.h>

/* Looks come in steps, so that many objects can share one drawing. Each variant has a tint of its own. */
enum { GRADIENT_STEPS = 20, VARIANTS = 3 };

/* Heights where none is given: in metres on a map, and in mean spacings on a mesh. */
static const double usual_sizes[] = {10, 14}, sizes_on_mesh[] = {1.2, 1.7};
#define BEAD_SIZE 0.62

/* Which of a kind's prototypes an object has. */
typedef struct {
    int sprite, step, variant;
} ObjectLook;

typedef struct {
    Pool *pool;
    Scene *scene;
    Turning turning;
    uint64_t seed;
    double spacing; /* on a mesh */

    /* Of the kind in hand, each an index + 1. */
    int prototypes[MOST_SPRITES][GRADIENT_STEPS][VARIANTS], models[MOST_SPRITES];
} Populator;

static Colour colour_along(const Kind *kind, int step) {
    if (kind->stop_count == 1)
        return kind->stops[0];
    double at = (double)step / (GRADIENT_STEPS - 1) * (kind->stop_count - 1);
    int stop = (int)fmin(floor(at), kind->stop_count - 2);
    return colour_between(kind->stops[stop], kind->stops[stop + 1], at - stop);
}

static Prototype make_prototype(const World *world, int index, ObjectLook look) {
    static const unsigned own_colours[] = {
        [CONIFER] = 0x356b4c, [BROADLEAF] = 0x6b9a42,  [POPLAR] = 0x9bb04a, [BUSH] = 0x5d8a4a,
        [ROCK] = 0x9b968c,    [OWN_SPRITE] = 0xffffff, [BEAD] = 0};
    const Kind *kind = &world->kinds[index];
    const char *sprite = kind->sprites[look.sprite];
    Prototype prototype = {.kind = index,
                           .shape = kind->is_beads ? BEAD : sprite_shape(sprite),
                           .sprite = sprite,
                           .variant = look.variant};

    Colour colour =
        kind->stop_count ? colour_along(kind, look.step) : colour_from_hex(own_colours[prototype.shape]);
    for (int c = 0; c < 3; c++)
        prototype.colour.rgb[c] = fmin(1, colour.rgb[c] * (1 + kind->tint * (look.variant - 1)));
    return prototype;
}

/* A model with colours of its own is only darkened, unless its kind has a colour. */
static Vec3 tint_of(const Kind *kind, const Prototype *prototype) {
    float linear[3];
    for (int c = 0; c < 3; c++) {
        const double grey = fmax(0, 1 - kind->tint * prototype->variant);
        linear[c] =
            (float)srgb_to_linear(kind->model_count && !kind->stop_count ? grey : prototype->colour.rgb[c]);
    }
    return vector_of(linear);
}

double kind_greatest_size(const Kind *kind) {
    if (!isnan(kind->sizes[0]))
        return fmax(kind->sizes[0], kind->sizes[1]);
    double greatest = kind->model_count ? 0 : usual_sizes[1];
    for (int i = 0; i < kind->model_count; i++)
        greatest = fmax(greatest, kind->model_heights[i]);
    return greatest;
}

static double size_of(const Populator *populator, const Kind *kind, int model, double share) {
    const bool is_given = !isnan(kind->sizes[0]), is_on_mesh = populator->scene->world->mesh;
    if (kind->is_beads)
        return BEAD_SIZE * populator->spacing;
    if (!is_given && kind->model_count)
        return kind->model_heights[model];

    const double *sizes = is_given ? kind->sizes : is_on_mesh ? sizes_on_mesh : usual_sizes;
    return (sizes[0] + (sizes[1] - sizes[0]) * share) * (!is_given && is_on_mesh ? populator->spacing : 1);
}

static bool find_prototype(Populator *populator, Object *object, ObjectLook look) {
    Scene *scene = populator->scene;
    int *number = &populator->prototypes[look.sprite][look.step][look.variant];
    if (!*number) {
        scene->prototypes =
            pool_grow(populator->pool, scene->prototypes, scene->prototype_count, sizeof(Prototype));
        if (!scene->prototypes)
            return false;
        Prototype *prototype = &scene->prototypes[scene->prototype_count];
        *prototype = make_prototype(scene->world, object->anchor.kind, look);
        *number = ++scene->prototype_count;
    }
    object->prototype = *number - 1;
    object->tint = tint_of(&scene->world->kinds[object->anchor.kind], &scene->prototypes[object->prototype]);
    return true;
}

static bool find_model(Populator *populator, Object *object, int choice) {
    Scene *scene = populator->scene;
    const Kind *kind = &scene->world->kinds[object->anchor.kind];
    if (!populator->models[choice]) {
        Mesh *mesh = kind->model_count ? &kind->models[choice] : pool_take(populator->pool, 1, sizeof *mesh);
        if (!mesh || (!kind->model_count &&
                      !make_stand_in(populator->pool, scene->prototypes[object->prototype].shape, mesh)))
            return false;
        scene->models[scene->model_count] = (Model){object->anchor.kind, mesh, .is_own = kind->model_count};
        populator->models[choice] = ++scene->model_count;
    }

    object->model = populator->models[choice] - 1;
    Model *model = &scene->models[object->model];
    model->count++;
    model->mean_tint =
        plus_scaled(model->mean_tint, minus(object->tint, model->mean_tint), 1 / (float)model->count);
    return true;
}

/* The object has its anchor and its value. */
static bool make_object(Populator *populator, size_t id) {
    Object *object = &populator->scene->objects[id];
    const Kind *kind = &populator->scene->world->kinds[object->anchor.kind];
    const double usual_turn = kind->rows.path ? 0 : populator->turning.turn;

    FsotRandom random = fsot_random_stream(populator->seed, id);
    const double tone = fsot_random_unit(&random);
    const double height = fsot_random_unit(&random);
    ObjectLook look;
    look.sprite = (int)(fsot_random_unit(&random) * kind->sprite_count);
    look.variant = (int)(fsot_random_unit(&random) * VARIANTS);
    look.step =
        kind->stop_count < 2 ? 0 : (int)((kind->varies_in_colour ? object->value : tone) * GRADIENT_STEPS);

    const double turn = fsot_random_between(&random, -1, 1) * (isnan(kind->turn) ? usual_turn : kind->turn);
    object->turn = remainder(object->anchor.heading + turn * M_PI / 180, 2 * M_PI);
    object->flipped = fsot_random_unit(&random) < 0.5 && populator->turning.flip && !kind->is_beads;
    object->rotation = rotation_after(rotation_towards(object->anchor.normal, kind->lean),
                                      rotation_about(UPWARDS, object->turn));

    const int model = kind->model_count ? (int)(fsot_random_unit(&random) * kind->model_count) : look.sprite;
    object->size = size_of(populator, kind, model, kind->varies_in_size ? object->value : height);
    return find_prototype(populator, object, look) && find_model(populator, object, model);
}

/* Of the objects from `first` on that are of one kind. Returns the end of those; 0 on failure. */
static size_t make_kind(Populator *populator, size_t first) {
    Scene *scene = populator->scene;
    const int kind = scene->objects[first].anchor.kind;
    size_t end = first;
    while (end < scene->count && scene->objects[end].anchor.kind == kind)
        end++;

    memset(populator->prototypes, 0, sizeof populator->prototypes);
    memset(populator->models, 0, sizeof populator->models);
    for (size_t id = first; id < end; id++) {
        scene->objects[id].value = ((double)(id - first) + 0.5) / (double)(end - first);
        if (!context_continues(populator->pool->context) || !make_object(populator, id))
            return 0;
    }
    summarise(populator->pool->context, "  %-12s %9zu", scene->world->kinds[kind].name, end - first);
    return end;
}

bool scene_populate(Pool *pool, Scene *scene, const Anchor *anchors, size_t count, Turning turning,
                    uint64_t seed) {
    const World *world = scene->world;
    scene->count = count + world->row_anchor_count;
    scene->objects = pool_take(pool, scene->count, sizeof(Object));
    scene->models = pool_take(pool, (size_t)world->kind_count * MOST_SPRITES, sizeof(Model));
    if (!scene->objects || !scene->models)
        return false;
    for (size_t id = 0; id < scene->count; id++)
        scene->objects[id].anchor = id < count ? anchors[id] : world->row_anchors[id - count];

    Populator populator = {pool, scene, turning, seed,
                           .spacing =
                               world->mesh ? sqrt(world->mesh->area / fmax(1, (double)scene->count)) : 0};
    for (size_t first = 0; first < scene->count;) {
        first = make_kind(&populator, first);
        if (!first)
            return false;
    }
    return true;
}

bool footprints_may_fit(Context *context, double covered, size_t count) {
    return covered <= 0.9 ||
           fail(context,
                "the footprints add up to %.0f%% of the world, and about 60%% can be placed; use at most "
                "%.0f objects, or footprints %.0f%% smaller, or a larger world",
                100 * covered, floor((double)count * 0.6 / covered), ceil(100 - 100 * sqrt(0.6 / covered)));
}
