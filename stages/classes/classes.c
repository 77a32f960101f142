#include "pipeline/engine/stage.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *image;
    double share;
} ClassPart;

typedef struct {
    List box, ramp, trapezoid, staircase, curve, target;
    double weight;
} ClassEntry;

typedef struct {
    List list, groups;
    int blend;
    double aspect;
} Custom;

enum { MOST_PARTS = 64 };

static const char *const blends[] = {[FSOT_MIX] = "mix", [FSOT_TRANSPORT] = "transport", NULL};

static const Parameter place_fields[] = {
    {.name = "at", .type = NUMBER, .help = "A class coordinate", RANGE(0, 1)}, {0}};
static const Parameter share_fields[] = {
    {.name = "share", .type = NUMBER, .help = "Its part of the points", RANGE(0, 1e9)}, {0}};

static const Parameter knot_fields[] = {
    KEY(fsot_knot, at, NUMBER, NULL, "A class coordinate", RANGE(0, 1)),
    KEY(fsot_knot, value, NUMBER, NULL, "The function's value", RANGE(0, 1e9)),
    {0}};

static const Parameter part_fields[] = {
    KEY(ClassPart, image, INPUT, "none", "A picture, dense where it is dark; none: uniform"),
    KEY(ClassPart, share, NUMBER, "1", "Its part of the mixture", RANGE(1e-9, 1e9)),
    {0}};

static const Parameter entry_fields[] = {
    KEY(ClassEntry, box, LIST, "none", "1 between two coordinates", RANGE(2, 2),
        RECORDS(double, place_fields)),
    KEY(ClassEntry, ramp, LIST, "none", "0 at the first coordinate, 1 at the second", RANGE(2, 2),
        RECORDS(double, place_fields)),
    KEY(ClassEntry, trapezoid, LIST, "none",
        "Rises between the first two coordinates, falls between the last two", RANGE(4, 4),
        RECORDS(double, place_fields)),
    KEY(ClassEntry, staircase, LIST, "none",
        "Steps: each value holds from the last coordinate, or 0, up to its own", RANGE(1, 1e5),
        RECORDS(fsot_knot, knot_fields)),
    KEY(ClassEntry, curve, LIST, "none", "Corners of any piecewise-linear function", RANGE(2, 1e5),
        RECORDS(fsot_knot, knot_fields)),
    KEY(ClassEntry, target, LIST, "none", "A picture or a mixture of pictures; none: uniform",
        RANGE(1, MOST_PARTS), RECORDS(ClassPart, part_fields)),
    KEY(ClassEntry, weight, NUMBER, "1", "Against the other classes", RANGE(1e-6, 1e6)),
    {0}};

static const Parameter parameters[] = {
    KEY(Custom, list, LIST, NULL, "The classes, each with one function; without one it takes all points",
        RANGE(1, 1e5), RECORDS(ClassEntry, entry_fields)),
    KEY(Custom, groups, LIST, "1", "How the points are divided into groups, for colour and the CSV",
        RANGE(1, MAX_GROUPS), RECORDS(double, share_fields)),
    KEY(Custom, blend, CHOICE, "mix",
        "Points with several targets follow their sum, or by transport their barycentre", .choices = blends),
    KEY(Custom, aspect, NUMBER, "auto", "Width over height; auto: the first picture's, or 1",
        RANGE(1e-4, 1e4)),
    {0}};

/* Returns how many knots it made. */
static int make_knots(const ClassEntry *entry, fsot_knot *knots) {
    const double *box = entry->box.items, *ramp = entry->ramp.items, *trapezoid = entry->trapezoid.items;
    const fsot_knot *steps = entry->staircase.items, *curve = entry->curve.items;
    int count = 0;
    for (size_t i = 0; i < entry->box.count; i++)
        knots[count++] = (fsot_knot){box[i], 1};
    for (size_t i = 0; i < entry->ramp.count; i++) {
        size_t end = ramp[0] > ramp[1] ? 1 - i : i;
        knots[count++] = (fsot_knot){ramp[end], (double)end};
    }
    for (size_t i = 0; i < entry->trapezoid.count; i++)
        knots[count++] = (fsot_knot){trapezoid[i], i == 1 || i == 2};

    for (size_t i = 0; i < entry->staircase.count; i++) {
        knots[count++] = (fsot_knot){i ? steps[i - 1].at : 0, steps[i].value};
        knots[count++] = steps[i];
    }
    for (size_t i = 0; i < entry->curve.count; i++)
        knots[count++] = curve[i];
    return count;
}

static bool check_function(Context *context, const ClassEntry *entry, const fsot_class *class,
                           size_t number) {
    const List functions[] = {entry->box, entry->ramp, entry->trapezoid, entry->staircase, entry->curve};
    int given = 0;
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        given += functions[i].count > 0;
    if (given > 1)
        return misuse(context, "class %zu has more than one function", number);

    double area = given ? 0 : 1;
    for (int k = 1; k < class->knot_count; k++) {
        fsot_knot left = class->knots[k - 1], right = class->knots[k];
        if (right.at < left.at)
            return misuse(context, "class %zu: its coordinates must not decrease", number);
        area += (right.at - left.at) * (right.value + left.value);
    }
    return area > 0 || misuse(context, "class %zu is zero everywhere, so it has no points", number);
}

typedef struct {
    const char **paths; /* of the densities so far; empty for the uniform one */
} ClassesState;

static bool load_target(Call *call, const char *image, Map *map) {
    Classes *classes = call->out.classes;
    if (!map_load(value_pool(classes), image, BLACK_IS_FULL, call->request.pixels, map))
        return false;
    if (map->mean == 0)
        return fail(call->context, "%s is all white, so no point can follow it", image);

    if (!classes->has_aspect)
        classes->aspect = map->aspect;
    classes->has_aspect = true;
    classes->load = fmin(classes->load, map->mean);
    return true;
}

/* Each picture is loaded once, however many classes use it. */
static bool find_density(Call *call, const char *image, int *index) {
    Classes *classes = call->out.classes;
    ClassesState *state = call->state;
    const char *path = image ? image : "";
    for (*index = 0; *index < classes->density_count; ++*index)
        if (!strcmp(state->paths[*index], path))
            return true;

    Map map = {0};
    state->paths = pool_grow(call->scratch, state->paths, *index, sizeof *state->paths);
    if (!state->paths || (image && !load_target(call, image, &map)))
        return false;

    state->paths[*index] = path;
    classes_add_density(value_pool(classes), classes, map.grid);
    return context_continues(call->context);
}

static bool add_class(Call *call, const ClassEntry *entry, size_t number) {
    fsot_knot *knots =
        pool_take(call->scratch, 8 + 2 * entry->staircase.count + entry->curve.count, sizeof *knots);
    if (!knots)
        return false;

    fsot_term terms[MOST_PARTS];
    fsot_class class = {knots, make_knots(entry, knots), terms, (int)entry->target.count,
                        .weight = entry->weight};
    if (!check_function(call->context, entry, &class, number))
        return false;

    const ClassPart *parts = entry->target.items;
    for (size_t t = 0; t < entry->target.count; t++) {
        terms[t].share = parts[t].share;
        if (!find_density(call, parts[t].image, &terms[t].density))
            return false;
    }
    classes_add(value_pool(call->out.classes), call->out.classes, class);
    return true;
}

static void request(const void *arguments, Request *upstream, Request *own) {
    (void)arguments;
    own->pixels = request_working_pixels(upstream);
}

static bool prepare(Call *call) {
    const Custom *custom = call->arguments;
    Classes *classes = call->out.classes;
    classes_begin(classes, (int)custom->groups.count, custom->groups.items);
    if (classes->edges[custom->groups.count] == 0)
        return misuse(call->context, "the groups' shares are all zero");

    classes->blend = custom->blend;
    classes->has_aspect = !isnan(custom->aspect);
    if (classes->has_aspect)
        classes->aspect = custom->aspect;

    for (size_t i = 0; i < custom->list.count; i++)
        if (!add_class(call, (const ClassEntry *)custom->list.items + i, i + 1))
            return false;
    return true;
}

const Stage classes_stage = {
    .name = "classes",
    .about = "Make any classes: each a function over the points, a target and a weight",
    .parameters = parameters,
    .argument_size = sizeof(Custom),
    .state_size = sizeof(ClassesState),
    .gives = CLASSES,
    .request = request,
    .prepare = prepare,
};
