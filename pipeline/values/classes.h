/* Classes: what the solver is asked for, short of the number of points. */
#pragma once

#include "pipeline/values/densities.h"
#include "pipeline/values/world.h"

/* Dot area per unit of paper area where no picture sets it: dots stand clear of one another. */
#define PLAIN_LOAD 0.3

typedef struct {
    fsot_class *list;
    int count;
    fsot_density *densities;
    int density_count;
    fsot_blend blend;

    /* Group g has the class coordinates from edges[g] to edges[g + 1], and the palette's ink g. */
    Palette palette;
    double edges[MAX_GROUPS + 1];

    double aspect;
    bool has_aspect; /* else it is 1, unless a mask brings one */
    double load;     /* of all groups together; 0 if there is nothing to draw */
    bool ordered;    /* prefixes of the points are classes */

    const Densities *inks;         /* where the groups are a picture's inks; else NULL */
    double weights[1 << MAX_INKS]; /* of each mixture of those, by its bits */
    const World *world;            /* where the groups are kinds of object; else NULL */
} Classes;

/* These build classes in a pool. If memory runs out they leave something out, and the context says so. */

/* Numbered groups, in proportion to `shares` (NULL: equal). */
void classes_begin(Classes *classes, int group_count, const double *shares);
/* Returns its index. */
int classes_add_density(Pool *pool, Classes *classes, fsot_density density);
/* Copies the knots and the terms. A class with no weight is left out. */
void classes_add(Pool *pool, Classes *classes, fsot_class class);
/* Every union of at most MAX_INKS groups. With densities, group g follows density g. `weights` has an entry
 * for each set of bits, or is NULL. */
void classes_add_all_unions(Pool *pool, Classes *classes, const double *weights);
/* Each chosen group alone, and all those together with weight `whole`. NULL chooses all. */
void classes_add_each_and_whole(Pool *pool, Classes *classes, const bool *chosen, double whole);
/* Two opposed ramps between two coordinates, so that every prefix and every suffix there is a subclass.
 * `target` is one term, or NULL. */
void classes_add_ramps(Pool *pool, Classes *classes, double from, double to, const fsot_term *target,
                       double weight);
/* One group an ink, in proportion to `shares`, and every mixture of them. `inks` must outlive the classes.
 * `weights` may be NULL. */
bool classes_from_inks(Pool *pool, Classes *classes, const Densities *inks, const double *shares,
                       const double *weights);

fsot_problem classes_problem(const Classes *classes, size_t point_count);
/* The first of so many points whose class coordinate is `at` or more. */
size_t first_point_at(double at, size_t point_count);
