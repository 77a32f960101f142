/* Class functions: their values, the subsets that thresholds select, and their targets. */
#include "kernels/core/task.h"

size_t fsot_index_at(double at, size_t count) {
    double index = ceil(at * (double)count - 0.5);
    return index <= 0 ? 0 : index >= (double)count ? count : (size_t)index;
}

double fsot_class_peak(const fsot_class *class) {
    double peak = class->knots ? 0 : 1;
    for (int i = 0; class->knots && i < class->knot_count; i++)
        peak = fmax(peak, class->knots[i].value);
    return peak;
}

double fsot_class_value(const fsot_class *class, double at) {
    if (!class->knots)
        return 1;
    for (int i = 0; i + 1 < class->knot_count; i++) {
        fsot_knot left = class->knots[i], right = class->knots[i + 1];
        if (left.at <= at && at < right.at)
            return left.value + (right.value - left.value) * (at - left.at) / (right.at - left.at);
    }
    return 0;
}

int fsot_class_filter(const fsot_class *class, double level, size_t count, Run *runs) {
    if (!class->knots) {
        runs[0] = (Run){0, count};
        return 1;
    }

    double threshold = level * fsot_class_peak(class);
    int run_count = 0;
    for (int i = 0; i + 1 < class->knot_count; i++) {
        fsot_knot left = class->knots[i], right = class->knots[i + 1];
        if (left.value <= threshold && right.value <= threshold)
            continue;
        double from = left.at, to = right.at;
        if (left.value <= threshold || right.value <= threshold) {
            double crossing = from + (to - from) * (threshold - left.value) / (right.value - left.value);
            if (left.value <= threshold)
                from = crossing;
            else
                to = crossing;
        }
        Run run = {fsot_index_at(from, count), fsot_index_at(to, count)};
        if (run.end > run.first)
            runs[run_count++] = run;
    }
    return run_count;
}

void fsot_class_add_target(const SolveTask *task, const fsot_class *class, double amount, double *shares) {
    if (!class->target) {
        shares[task->field.uniform] += amount;
        return;
    }
    double total = 0;
    for (int i = 0; i < class->term_count; i++)
        total += class->target[i].share;
    for (int i = 0; i < class->term_count; i++)
        shares[class->target[i].density] += amount * class->target[i].share / total;
}

void fsot_class_mixture(const SolveTask *task, const fsot_class *class, double *shares, Mixture *mixture) {
    for (int p = 0; p < task->field.plane_count; p++)
        shares[p] = 0;
    fsot_class_add_target(task, class, 1, shares);
    mixture->count = 0;
    for (int p = 0; p < task->field.plane_count; p++)
        if (shares[p] > 0)
            mixture->terms[mixture->count++] = (fsot_term){p, shares[p]};
}

size_t fsot_most_runs(const fsot_problem *problem) {
    int most = 1;
    for (int c = 0; c < problem->class_count; c++)
        most = problem->classes[c].knot_count > most ? problem->classes[c].knot_count : most;
    return most;
}

/* The sliced energy of m evenly spread points grows as the root of m. Dividing by it makes a class count
 * by how uneven it is for its size, so a scarce ink is not given up for the plentiful ones. */
double fsot_size_weight(size_t count) {
    return 1 / sqrt((double)count);
}
