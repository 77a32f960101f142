/* Adam's schedule, and its update for points of any dimension. */
#pragma once

#include "kernels/core/step.h"
#include "kernels/fsot.h"

typedef struct {
    int dimensions;
    float *means, *squares;
} Descent;

/* `step` of `count`: Adam's constants, and a rate that holds and then falls to zero. More
 * friction than 1 is less momentum. */
Step fsot_step_at(int step, int count, double rate, double friction);

/* False when out of memory. End it in either case. */
bool fsot_descent_begin(Descent *descent, size_t count, int dimensions);
/* Turns a point's push into its move, in the units of the step's rate. */
void fsot_descent_move(const Descent *descent, size_t point, const float *push, Step step, float *move);
void fsot_descent_end(Descent *descent);
