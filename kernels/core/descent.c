#include "kernels/core/descent.h"
#include "kernels/maths/elementary.h"

#include <math.h>
#include <stdlib.h>

Step fsot_step_at(int step, int count, double rate, double friction) {
    /* A longer run can afford more momentum, which carries points out of shallow dips. */
    double momentum = fmax(0.5, 1 - friction / sqrt(count)), memory = 0.95;
    double cooling = fmin(1, 2 * (1 - (step + 0.5) / count));
    double unbias = sqrt(1 - fsot_pow(memory, step + 1)) / (1 - fsot_pow(momentum, step + 1));
    return (Step){
        .rate = (float)(rate * cooling * unbias), .momentum = (float)momentum, .memory = (float)memory};
}

bool fsot_descent_begin(Descent *descent, size_t count, int dimensions) {
    *descent = (Descent){.dimensions = dimensions,
                         .means = calloc(count * dimensions, sizeof(float)),
                         .squares = calloc(count, sizeof(float))};
    return descent->means && descent->squares;
}

void fsot_descent_move(const Descent *descent, size_t point, const float *push, Step step, float *move) {
    float *mean = descent->means + point * descent->dimensions, square = 0;
    for (int axis = 0; axis < descent->dimensions; axis++) {
        mean[axis] = push[axis] + step.momentum * (mean[axis] - push[axis]);
        square += push[axis] * push[axis];
    }
    square = descent->squares[point] = step.memory * descent->squares[point] + (1 - step.memory) * square;
    float scale = step.rate / sqrtf(square + 1e-20F);
    for (int axis = 0; axis < descent->dimensions; axis++)
        move[axis] = scale * mean[axis];
}

void fsot_descent_end(Descent *descent) {
    free(descent->means);
    free(descent->squares);
}
