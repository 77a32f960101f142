#include "pipeline/picture/map.h"
#include "pipeline/stage.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *image;
    double share;
} Part;

typedef struct {
    List box, ramp, trapezoid, staircase, curve, target;
    double weight;
} Entry;

typedef struct {
    List list, groups;
    int blend;
    double aspect;
} Custom;

static const Parameter place_fields[] = {
    {.name = "at", .type = NUMBER, .help = "A class coordinate", RANGE(0, 1)}, {0}};
static const Parameter share_fields[] = {
    {.name = "share", .type = NUMBER, .help = "Its part of the points", RANGE(0, 1e9)}, {0}};

static const Parameter knot_fields[] = {
    KEY(fsot_knot, at, NUMBER, NULL, "A class coordinate", RANGE(0, 1)),
    KEY(fsot_knot, value, NUMBER, NULL, "The function's value", RANGE(0, 1e9)),
    {0}};

static const Parameter part_fields[] = {
    KEY(Part, image, INPUT, "none", "A picture, dense where it is dark; none: uniform"),
    KEY(Part, share, NUMBER, "1", "Its part of the mixture", RANGE(1e-9, 1e9)),
    {0}};

static const Parameter entry_fields[] = {
    KEY(Entry, box, LIST, "none", "1 between two coordinates", RANGE(2, 2), RECORDS(double, place_fields)),
    KEY(Entry, ramp, LIST, "none", "0 at the first coordinate, 1 at the second", RANGE(2, 2),
        RECORDS(double, place_fields)),
    KEY(Entry, trapezoid, LIST, "none", "Rises between the first two coordinates, falls between the last two",
        RANGE(4, 4), RECORDS(double, place_fields)),
    KEY(Entry, staircase, LIST, "none",
        "Steps: each value holds from the last coordinate, or 0, up to its own", RANGE(1, 1e5),
        RECORDS(fsot_knot, knot_fields)),
    KEY(Entry, curve, LIST, "none", "Corners of any piecewise-linear function", RANGE(2, 1e5),
        RECORDS(fsot_knot, knot_fields)),
    KEY(Entry, target, LIST, "none", "A picture or a mixture of pictures; none: uniform", RANGE(1, 64),
        RECORDS(Part, part_fields)),
    KEY(Entry, weight, NUMBER, "1", "Against the other classes", RANGE(1e-6, 1e6)),
    {0}};

static const Parameter parameters[] = {
    KEY(Custom, list, LIST, NULL, "The classes, each with one function; without one it takes all points",
        RANGE(1, 1e5), RECORDS(Entry, entry_fields)),
    KEY(Custom, groups, LIST, "1", "How the points are divided into groups, for colour and the CSV",
        RANGE(1, MAX_GROUPS), RECORDS(double, share_fields)),
    KEY(Custom, blend, CHOICE, "mix",
        "Points with several targets follow their sum, or by transport their barycentre",
        .choices = "mix|transport"),
    KEY(Custom, aspect, NUMBER, "auto", "Width over height; auto: the first picture's, or 1",
        RANGE(1e-4, 1e4)),
    {0}};

/* Returns how many knots it made. */
static int make_knots(const Entry *entry, fsot_knot *knots) {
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

static fsot_knot *knots_of(const Entry *entry, Pool *pool, int *count) {
    fsot_knot *knots = pool_take(pool, 8 + 2 * entry->staircase.count + entry->curve.count, sizeof *knots);
    *count = make_knots(entry, knots);
    return knots;
}

static bool plan(Job *job, const void *arguments, Error *error) {
    const Custom *custom = arguments;
    for (size_t i = 0; i < custom->list.count; i++) {
        const Entry *entry = (const Entry *)custom->list.items + i;
        if (!!entry->box.count + !!entry->ramp.count + !!entry->trapezoid.count + !!entry->staircase.count +
                !!entry->curve.count >
            1)
            return misuse(error, "class %zu has more than one function", i + 1);
        int count;
        const fsot_knot *knots = knots_of(entry, &job->pool, &count);
        double area = count ? 0 : 1;
        for (int k = 1; k < count; k++) {
            if (knots[k].at < knots[k - 1].at)
                return misuse(error, "class %zu: its coordinates must not decrease", i + 1);
            area += (knots[k].at - knots[k - 1].at) * (knots[k].value + knots[k - 1].value);
        }
        if (area == 0)
            return misuse(error, "class %zu is zero everywhere, so it has no points", i + 1);
    }
    double total = 0;
    for (size_t g = 0; g < custom->groups.count; g++)
        total += ((const double *)custom->groups.items)[g];
    return total > 0 || misuse(error, "the groups' shares are all zero");
}

/* Each picture is loaded once, however many classes use it. `paths` names the densities so far. */
static bool find_density(Job *job, const char *image, const char ***paths, int *index, Error *error) {
    Classes *classes = &job->classes;
    for (*index = 0; *paths && *index < classes->density_count; ++*index)
        if (!strcmp((*paths)[*index], image ? image : ""))
            return true;
    Map map = {.mean = 1};
    if (image && !map_load(image, BLACK_IS_FULL, job_working_pixels(job), &job->pool, &map, error))
        return false;
    if (map.mean == 0)
        return fail(error, "%s is all white, so no point can follow it", image);
    if (image && isnan(classes->aspect))
        classes->aspect = map.aspect;
    if (image)
        classes->load = fmin(classes->load, map.mean);
    *paths = grow(*paths, *index, sizeof **paths);
    (*paths)[classes_add_density(classes, map.grid)] = image ? image : "";
    return true;
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Custom *custom = arguments;
    Classes *classes = &job->classes;
    classes_begin(classes, (int)custom->groups.count, custom->groups.items);
    classes->blend = custom->blend;
    classes->aspect = custom->aspect;
    job_use_plain_groups(job);
    const char **paths = NULL;
    bool found = true;
    for (size_t i = 0; found && i < custom->list.count; i++) {
        const Entry *entry = (const Entry *)custom->list.items + i;
        const Part *parts = entry->target.items;
        fsot_term terms[64];
        for (size_t t = 0; found && t < entry->target.count; t++) {
            terms[t].share = parts[t].share;
            found = find_density(job, parts[t].image, &paths, &terms[t].density, error);
        }
        int knot_count;
        const fsot_knot *knots = knots_of(entry, &job->pool, &knot_count);
        if (found)
            classes_add(classes, knots, knot_count, terms, (int)entry->target.count, entry->weight);
    }
    free(paths);
    classes->aspect = isnan(classes->aspect) ? 1 : classes->aspect;
    return found;
}

const Stage classes_stage = {
    "classes",        "Make any classes: each a function over the points, a target and a weight",
    parameters,       sizeof(Custom),
    .gives = CLASSES, .plan = plan,
    .run = run};
