/* Groups: the runs of points that share all their classes. The fast solver works on groups, not classes. */
#pragma once

#include "kernels/core/task.h"

enum { MAX_COUPLED_GROUPS = 320 };

typedef struct {
    int count;
    size_t *first;    /* count + 1 point indices */
    Mixture *homes;   /* where each group's points belong; shares are point counts */
    Mixture everyone; /* the sum of the active groups' homes */
    bool *is_active;  /* in some subclass */
    size_t *tightest; /* the points in the smallest subclass that holds the group */
    size_t active_points;
    /* With at most MAX_COUPLED_GROUPS groups, else NULL. Summed over all subclasses, the force on group g is
     * coupling[g][h] x the ranks among each group h, less demand[g][p] x the cumulative mass of each plane p.
     */
    double *coupling, *demand;
} Groups;

/* Takes in the subclasses of at most `largest` points. False when out of memory. Free the groups in either
 * case. */
bool fsot_groups_build(Groups *groups, const SolveTask *task, size_t largest);
void fsot_groups_free(Groups *groups);
/* Whether points on their homes would leave some class far from its target. Needs the couplings. */
bool fsot_targets_conflict(const Groups *groups, int plane_count);
int fsot_group_of(const Groups *groups, size_t point);

/* Strata go to a group's indices in bit-reversed order, so that any run of them is itself spread along the
 * curve. */
size_t fsot_index_of_stratum(size_t stratum, size_t count);
/* Builds all the groups and, unless the start is warm, the stratified start. Free the groups in either case.
 */
fsot_status fsot_begin_points(const SolveTask *task, Groups *groups);
/* Returns each free point that has left its home's support. */
void fsot_snap_points(const SolveTask *task, const Groups *groups);
