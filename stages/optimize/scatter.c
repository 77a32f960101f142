#include "pipeline/base/random.h"
#include "pipeline/stage.h"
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
        RANGE(0, 180)),
    KEY(Scatter, flip, SWITCH, "true", "Mirror half of the sprites"),
    {0}};

static SpriteShape shape_of(const char *sprite) {
    char name[16];
    int shape = 0;
    while (choice_name(BUILT_IN_SPRITES, shape, name, sizeof name) && !same_name(name, sprite))
        shape++;
    return shape;
}

static Prototype make_prototype(const Scene *scene, int index, int sprite, int step, int variant) {
    static const unsigned own_colours[] = {
        [CONIFER] = 0x356b4c, [BROADLEAF] = 0x6b9a42, [POPLAR] = 0x9bb04a,
        [BUSH] = 0x5d8a4a,    [ROCK] = 0x9b968c,      [OWN_SPRITE] = 0xffffff};
    const Kind *kind = &scene->kinds[index];
    const char *name = ((const char *const *)kind->sprite.items)[sprite];
    const Colour *stops = kind->color.items;
    Prototype prototype = {.kind = index, .shape = shape_of(name), .sprite = name, .variant = variant};
    Colour colour = kind->color.count ? stops[0] : colour_from_hex(own_colours[prototype.shape]);
    if (kind->color.count > 1) {
        double at = (double)step / (GRADIENT_STEPS - 1) * (double)(kind->color.count - 1),
               stop = fmin(floor(at), (double)kind->color.count - 2);
        colour = colour_between(stops[(int)stop], stops[(int)stop + 1], at - stop);
    }
    for (int c = 0; c < 3; c++)
        prototype.colour.rgb[c] = fmin(1, colour.rgb[c] * (1 + kind->tint * (variant - 1)));
    return prototype;
}

/* An object's looks depend on the seed and its id alone. */
static void make_objects(Job *job, const Scatter *scatter, int index) {
    Scene *scene = &job->scene;
    const Kind *kind = &scene->kinds[index];
    const double *sizes = kind->size.items;
    size_t first = classes_group_start(&job->classes, index, scene->count),
           end = classes_group_start(&job->classes, index + 1, scene->count);
    int(*known)[GRADIENT_STEPS][VARIANTS] = allocate(kind->sprite.count, sizeof *known);
    for (size_t id = first; id < end; id++) {
        Random random = random_stream(job->solver.seed, id);
        double value = ((double)(id - first) + 0.5) / (double)(end - first), u = point_u(&job->points, id),
               v = point_v(&job->points, id);
        double tone = random_unit(&random), height = random_unit(&random);
        int sprite = (int)(random_unit(&random) * (double)kind->sprite.count),
            variant = (int)(random_unit(&random) * VARIANTS);
        int step =
            kind->color.count < 2 ? 0 : (int)((kind->vary & VARY_COLOR ? value : tone) * GRADIENT_STEPS);
        if (!known[sprite][step][variant]) {
            scene->prototypes[scene->prototype_count] = make_prototype(scene, index, sprite, step, variant);
            known[sprite][step][variant] = ++scene->prototype_count;
        }
        Object *object = &scene->objects[id];
        *object = (Object){.prototype = known[sprite][step][variant] - 1,
                           .x = u * scene->width,
                           .y = v * scene->depth,
                           .z = scene_height_at(scene, u, v),
                           .value = value};
        object->size =
            sizes[0] + (sizes[kind->size.count - 1] - sizes[0]) * (kind->vary & VARY_SIZE ? value : height);
        object->turn = random_between(&random, -1, 1) * scatter->turn * M_PI / 180;
        object->flipped = random_unit(&random) < 0.5 && scatter->flip;
    }
    free(known);
}

static bool plan(Job *job, const void *arguments, Error *error) {
    (void)arguments;
    return job->plan.dimensions == 2 || misuse(error, "it needs 2D points from optimize");
}

static bool run(Job *job, const void *arguments, Error *error) {
    Scene *scene = &job->scene;
    if (job->classes.group_count != scene->kind_count || job->palette.count != scene->kind_count)
        return misuse(error, "the points must come from the kinds, with no other classes between");
    if (!enforce_clearance(scene, &job->classes, &job->points, error))
        return false;
    scene->count = job->points.count;
    scene->objects = pool_take(&job->pool, scene->count, sizeof(Object));
    scene->prototypes =
        pool_take(&job->pool, (size_t)scene->kind_count * 16 * GRADIENT_STEPS * VARIANTS, sizeof(Prototype));
    scene->prototype_count = 0;
    for (int kind = 0; kind < scene->kind_count; kind++) {
        make_objects(job, arguments, kind);
        fprintf(job->summary, "  %-12s %9zu\n", scene->kinds[kind].name,
                classes_group_start(&job->classes, kind + 1, scene->count) -
                    classes_group_start(&job->classes, kind, scene->count));
    }
    return true;
}

const Stage scatter_stage = {
    "scatter",
    "Turn points into objects: keep footprints apart, and give each a size, colour, turn and height",
    parameters,
    sizeof(Scatter),
    .needs = KINDS | POINTS,
    .gives = SCENE,
    .plan = plan,
    .run = run};
