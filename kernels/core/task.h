/* One call's checked problem and options, which every solver starts from. */
#pragma once

#include "kernels/core/field.h"
#include "kernels/fsot.h"
#include "kernels/threads/team.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    fsot_problem problem; /* with the defaults filled in */
    fsot_options options;
    fsot_report *report;
    Progress *progress;
    fsot_class only_class; /* storage for the default class */
    fsot_term only_term;
    Field field;                        /* 2D only */
    double extent[FSOT_MAX_DIMENSIONS]; /* the domain's sides; the longest is 1 */
    float *points;
} SolveTask;

/* Points first to end - 1. */
typedef struct {
    size_t first, end;
} Run;

/* Sets the message, and is the status. */
#define fsot_fail(report, status, ...)                                                                       \
    (snprintf((report)->message, sizeof(report)->message, __VA_ARGS__), (status))
#define fsot_no_memory(report) fsot_fail(report, FSOT_OUT_OF_MEMORY, "out of memory while placing points")

/* Copies `given` (which may be NULL) with its defaults filled in. */
fsot_status fsot_read_options(const fsot_options *given, fsot_options *options, fsot_report *report);
/* Fills in a task that has its report, progress and points. Close it in either case. */
fsot_status fsot_task_open(SolveTask *task, const fsot_problem *problem, const fsot_options *options);
void fsot_task_close(SolveTask *task);
/* Why a step that gives only true or false has failed: the caller cancelled, or else memory ran out. */
fsot_status fsot_stopped(const SolveTask *task);

/* Whether every value is from 0 to `most`. */
bool fsot_all_within(const float *values, size_t count, float most);

/* The first of `count` points whose class coordinate is `at` or more. */
size_t fsot_index_at(double at, size_t count);
double fsot_class_peak(const fsot_class *class);
double fsot_class_value(const fsot_class *class, double at);
/* The points whose value is above `level` x the peak, as at most knot_count runs. Returns how many runs. */
int fsot_class_filter(const fsot_class *class, double level, size_t count, Run *runs);
/* Adds `amount` x the class's target to `shares`, which has one entry for each plane of the field. */
void fsot_class_add_target(const SolveTask *task, const fsot_class *class, double amount, double *shares);
/* The class's target as a mixture of unit mass. `shares` is scratch; it and the terms hold one entry a plane.
 */
void fsot_class_mixture(const SolveTask *task, const fsot_class *class, double *shares, Mixture *mixture);
/* The most runs that filtering any class can give. */
size_t fsot_most_runs(const fsot_problem *problem);
/* How much a subclass of `count` points weighs in the fast solvers, beside its class's weight. */
double fsot_size_weight(size_t count);

/* For hot loops: fmin and fmax are calls, for the sake of NaN. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

/* Brings a coordinate into [0, 1), by wrapping or by clamping. */
static inline float fsot_confine(double value, bool wrap) {
    float confined = (float)(wrap ? value - floor(value) : value);
    return confined > 0 ? (confined < 1 ? confined : 0x1.fffffep-1F) : 0;
}
