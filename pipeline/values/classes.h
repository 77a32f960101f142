/* Classes: what the solver is asked for, short of the number of points. */
#ifndef DOTWORK_CLASSES_H
#define DOTWORK_CLASSES_H

#include "pipeline/ink/separation.h"
#include "pipeline/values/points.h"

typedef struct {
    Pool pool;
    fsot_class *list;
    int count;
    fsot_density *densities;
    int density_count;
    /* Group g has the class coordinates from edges[g] to edges[g + 1]. */
    int group_count;
    double edges[MAX_GROUPS + 1];
    double aspect;
    double load; /* of all groups together; 0 if there is nothing to draw */
    fsot_blend blend;
    bool wraps;   /* the domain must be a torus */
    bool ordered; /* prefixes of the points are classes */
} Classes;

/* Starts anew, with groups in proportion to `shares` (NULL: equal). */
void classes_begin(Classes *classes, int group_count, const double *shares);
void classes_free(Classes *classes);
int classes_add_density(Classes *classes, fsot_density density);
/* Copies the knots and the terms. */
void classes_add(Classes *classes, const fsot_knot *knots, int knot_count, const fsot_term *terms,
                 int term_count, double weight);
/* The union of the groups marked in `members`. With densities, group g follows density g. A union that has a
 * group with no share is passed over, as it repeats a smaller one. */
void classes_add_union(Classes *classes, const bool *members, double weight);
/* Every union of at most MAX_INKS groups. `weights` has an entry for each set of bits, or is NULL. */
void classes_add_all_unions(Classes *classes, const double *weights);
/* Each group alone, and all together with weight `whole`. */
void classes_add_each_and_whole(Classes *classes, double whole);
/* Two opposed ramps between two coordinates, so that every prefix and every suffix there is a subclass. */
void classes_add_ramps(Classes *classes, double from, double to, const fsot_term *terms, int term_count,
                       double weight);
/* One group an ink, in proportion to `shares`, and every mixture of them. */
void classes_from_inks(Classes *classes, const Densities *densities, const double *shares,
                       const double *weights);

fsot_problem classes_problem(const Classes *classes, size_t point_count);
/* The first point of a group; with group_count, the number of points. */
size_t classes_group_start(const Classes *classes, int group, size_t point_count);

#endif
