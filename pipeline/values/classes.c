#include "pipeline/values/classes.h"

#include <math.h>

void classes_begin(Classes *classes, int group_count, const double *shares) {
    Classes old = *classes;
    *classes = (Classes){.group_count = group_count, .aspect = 1, .load = PLAIN_LOAD};
    classes_free(&old);
    for (int g = 0; g < group_count; g++)
        classes->edges[g + 1] = classes->edges[g] + (shares ? shares[g] : 1);
    for (int g = 1; g <= group_count && classes->edges[group_count] > 0; g++)
        classes->edges[g] /= classes->edges[group_count];
}

void classes_free(Classes *classes) {
    pool_free(&classes->pool);
    free(classes->list);
    free(classes->densities);
    classes->list = NULL;
    classes->densities = NULL;
}

int classes_add_density(Classes *classes, fsot_density density) {
    classes->densities = grow(classes->densities, classes->density_count, sizeof density);
    classes->densities[classes->density_count] = density;
    return classes->density_count++;
}

void classes_add(Classes *classes, const fsot_knot *knots, int knot_count, const fsot_term *terms,
                 int term_count, double weight) {
    if (weight == 0)
        return;
    classes->list = grow(classes->list, classes->count, sizeof *classes->list);
    classes->list[classes->count++] = (fsot_class){
        .knots = knot_count ? pool_adopt(&classes->pool, duplicate(knots, knot_count, sizeof *knots)) : NULL,
        .knot_count = knot_count,
        .target = term_count ? pool_adopt(&classes->pool, duplicate(terms, term_count, sizeof *terms)) : NULL,
        .term_count = term_count,
        .weight = weight};
}

static bool has_share(const Classes *classes, int group) {
    return classes->edges[group + 1] > classes->edges[group];
}

void classes_add_union(Classes *classes, const bool *members, double weight) {
    fsot_knot knots[4 * MAX_GROUPS];
    fsot_term terms[MAX_GROUPS];
    int count = 0;
    for (int g = 0; g < classes->group_count; g++) {
        if (!members[g])
            continue;
        if (!has_share(classes, g))
            return;
        for (int corner = 0; corner < 4; corner++)
            knots[4 * count + corner] =
                (fsot_knot){classes->edges[g + corner / 2], corner == 1 || corner == 2};
        terms[count++] = (fsot_term){g, classes->edges[g + 1] - classes->edges[g]};
    }
    classes_add(classes, knots, 4 * count, terms, classes->density_count ? count : 0, weight);
}

void classes_add_all_unions(Classes *classes, const double *weights) {
    for (unsigned set = 1; set < 1U << classes->group_count; set++) {
        bool members[MAX_GROUPS] = {false};
        for (int g = 0; g < classes->group_count; g++)
            members[g] = set >> g & 1;
        classes_add_union(classes, members, weights ? weights[set] : 1);
    }
}

void classes_add_each_and_whole(Classes *classes, double whole) {
    bool members[MAX_GROUPS] = {false};
    for (int g = 0; g < classes->group_count; g++) {
        members[g] = true;
        classes_add_union(classes, members, 1);
        members[g] = false;
    }
    for (int g = 0; g < classes->group_count; g++)
        members[g] = has_share(classes, g);
    classes_add_union(classes, members, whole);
}

void classes_add_ramps(Classes *classes, double from, double to, const fsot_term *terms, int term_count,
                       double weight) {
    classes_add(classes, (fsot_knot[]){{from, 1}, {to, 0}}, 2, terms, term_count, weight);
    classes_add(classes, (fsot_knot[]){{from, 0}, {to, 1}}, 2, terms, term_count, weight);
    classes->ordered = true;
}

void classes_from_inks(Classes *classes, const Densities *densities, const double *shares,
                       const double *weights) {
    classes_begin(classes, densities->count, shares);
    classes->aspect = densities->aspect;
    classes->load = densities_total(densities);
    for (int ink = 0; ink < densities->count; ink++)
        classes_add_density(classes, densities->inks[ink]);
    classes_add_all_unions(classes, weights);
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

size_t classes_group_start(const Classes *classes, int group, size_t point_count) {
    return (size_t)fmax(0, ceil(classes->edges[group] * (double)point_count - 0.5));
}
