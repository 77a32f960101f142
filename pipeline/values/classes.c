#include "pipeline/values/classes.h"

#include <assert.h>
#include <math.h>
#include <string.h>

void classes_begin(Classes *classes, int group_count, const double *shares) {
    assert(group_count >= 1 && group_count <= MAX_GROUPS);
    *classes = (Classes){.aspect = 1, .load = PLAIN_LOAD};
    palette_default(&classes->palette, group_count);

    for (int g = 0; g < group_count; g++)
        classes->edges[g + 1] = classes->edges[g] + (shares ? shares[g] : 1);
    double total = classes->edges[group_count];
    if (total > 0)
        for (int g = 1; g <= group_count; g++)
            classes->edges[g] /= total;
}

int classes_add_density(Pool *pool, Classes *classes, fsot_density density) {
    fsot_density *densities = pool_grow(pool, classes->densities, classes->density_count, sizeof density);
    if (!densities)
        return 0;
    classes->densities = densities;
    densities[classes->density_count] = density;
    return classes->density_count++;
}

void classes_add(Pool *pool, Classes *classes, fsot_class class) {
    if (class.weight == 0)
        return;
    fsot_class *list = pool_grow(pool, classes->list, classes->count, sizeof class);
    if (!list)
        return;

    class.knots =
        class.knot_count ? pool_copy(pool, class.knots, class.knot_count, sizeof *class.knots) : NULL;
    class.target =
        class.term_count ? pool_copy(pool, class.target, class.term_count, sizeof *class.target) : NULL;
    classes->list = list;
    list[classes->count++] = class;
}

static bool has_share(const Classes *classes, int group) {
    return classes->edges[group + 1] > classes->edges[group];
}

/* A union that has a group with no share is passed over, as it repeats a smaller one. */
static void add_union(Pool *pool, Classes *classes, const bool *members, double weight) {
    fsot_knot knots[4 * MAX_GROUPS];
    fsot_term terms[MAX_GROUPS];
    int count = 0;
    for (int g = 0; g < classes->palette.count; g++) {
        if (!members[g])
            continue;
        if (!has_share(classes, g))
            return;
        double from = classes->edges[g], to = classes->edges[g + 1];
        const fsot_knot box[] = {{from, 0}, {from, 1}, {to, 1}, {to, 0}};
        memcpy(knots + 4 * count, box, sizeof box);
        terms[count++] = (fsot_term){g, to - from};
    }

    if (count)
        classes_add(
            pool, classes,
            (fsot_class){knots, 4 * count, terms, classes->density_count ? count : 0, .weight = weight});
}

void classes_add_all_unions(Pool *pool, Classes *classes, const double *weights) {
    assert(classes->palette.count <= MAX_INKS);
    for (unsigned set = 1; set < 1U << classes->palette.count; set++) {
        bool members[MAX_GROUPS] = {false};
        for (int g = 0; g < classes->palette.count; g++)
            members[g] = set >> g & 1;
        add_union(pool, classes, members, weights ? weights[set] : 1);
    }
}

void classes_add_each_and_whole(Pool *pool, Classes *classes, const bool *chosen, double whole) {
    bool members[MAX_GROUPS] = {false};
    for (int g = 0; g < classes->palette.count; g++) {
        members[g] = !chosen || chosen[g];
        add_union(pool, classes, members, 1);
        members[g] = false;
    }

    for (int g = 0; g < classes->palette.count; g++)
        members[g] = has_share(classes, g) && (!chosen || chosen[g]);
    add_union(pool, classes, members, whole);
}

void classes_add_ramps(Pool *pool, Classes *classes, double from, double to, const fsot_term *target,
                       double weight) {
    const fsot_knot falling[] = {{from, 1}, {to, 0}}, rising[] = {{from, 0}, {to, 1}};
    classes_add(pool, classes, (fsot_class){falling, 2, target, target ? 1 : 0, .weight = weight});
    classes_add(pool, classes, (fsot_class){rising, 2, target, target ? 1 : 0, .weight = weight});
    classes->ordered = true;
}

bool classes_from_inks(Pool *pool, Classes *classes, const Densities *inks, const double *shares,
                       const double *weights) {
    classes_begin(classes, inks->palette.count, shares);
    classes->palette = inks->palette;
    classes->aspect = inks->aspect;
    classes->has_aspect = true;
    classes->load = densities_total(inks);
    classes->inks = inks;
    if (weights)
        memcpy(classes->weights, weights, sizeof classes->weights);

    for (int ink = 0; ink < inks->palette.count; ink++)
        classes_add_density(pool, classes, inks->inks[ink]);
    classes_add_all_unions(pool, classes, weights);
    return context_continues(pool->context);
}

fsot_problem classes_problem(const Classes *classes, size_t point_count) {
    return (fsot_problem){.point_count = point_count,
                          .aspect = classes->aspect,
                          .densities = classes->densities,
                          .density_count = classes->density_count,
                          .classes = classes->list,
                          .class_count = classes->count,
                          .blend = classes->blend};
}

size_t first_point_at(double at, size_t point_count) {
    return (size_t)fmin((double)point_count, fmax(0, ceil(at * (double)point_count - 0.5)));
}
