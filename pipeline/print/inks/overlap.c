/* The tables and coefficients were measured on patches of random ink mixtures, by
 * tests/bench/calibrate_overlap.py. Measure them again if the solver's class weights change. */
#include "pipeline/print/inks/overlap.h"

#include <math.h>

enum { ENTRIES = 22, ENTRIES_A_LOAD = 8 };

/* Bare paper under one ink alone, whose dots are the most evenly spread. */
static const double bare_alone[ENTRIES] = {1,     0.875, 0.75,  0.625,  0.5,    0.375,  0.254,
                                           0.152, 0.079, 0.034, 0.0124, 0.0036, 0.0007, 0};
/* Dots that must also avoid other inks are less even, and leave more bare: this curve x their looseness. */
static const double bare_extra[ENTRIES] = {0,     0.003, 0.012, 0.035, 0.11,  0.304, 0.624, 0.902,
                                           1,     0.931, 0.734, 0.511, 0.325, 0.192, 0.106, 0.057,
                                           0.029, 0.014, 0.007, 0.003, 0.001, 0};

static double look_up(const double *table, double load) {
    double at = load * ENTRIES_A_LOAD;
    int index = (int)at;
    return at >= ENTRIES - 1 ? 0 : table[index] + (at - index) * (table[index + 1] - table[index]);
}

double bare_share(const double *loads, int count, unsigned inks) {
    double own = 0, squares = 0, total = 0;
    for (int i = 0; i < count; i++) {
        total += loads[i];
        own += inks >> i & 1 ? loads[i] : 0;
        squares += inks >> i & 1 ? loads[i] * loads[i] : 0;
    }
    if (own < 1e-9)
        return 1;

    /* Looseness grows with the share of other inks among the dots, and with how mixed the class itself is. */
    double others = 1 - own / total, mixed = 1 - squares / (own * own), crowded = others / (others + 0.2);
    double looseness = 0.0847 * crowded - 0.0656 * others + 0.0683 * mixed + 0.0925 * crowded * mixed;
    return look_up(bare_alone, own) + looseness * look_up(bare_extra, own);
}

double load_alone(double coverage) {
    double bare = 1 - coverage;
    if (bare >= 0.375)
        return coverage > 0 ? coverage : 0;
    int index = 5;
    while (bare_alone[index + 1] > fmax(bare, 0))
        index++;
    return (index + (bare_alone[index] - fmax(bare, 0)) / (bare_alone[index] - bare_alone[index + 1])) /
           ENTRIES_A_LOAD;
}

void loads_together(const double *coverages, int count, double *loads) {
    for (int i = 0; i < count; i++)
        loads[i] = load_alone(coverages[i]);
    for (int round = 0; round < 3; round++)
        for (int i = 0; i < count; i++)
            loads[i] =
                load_alone(coverages[i] + bare_share(loads, count, 1U << i) - look_up(bare_alone, loads[i]));
}

double densities_coverage(const Densities *densities, int ink, double load) {
    if (!densities || ink >= densities->palette.count || densities->mean[ink] == 0)
        return 1 - bare_share(&load, 1, 1);
    /* A sample of the pixels will do. The golden stride meets every column, whatever the width. */
    enum { SAMPLES = 20000 };
    double covered = 0, pixels = (double)densities_pixels(densities);
    for (int sample = 0; sample < SAMPLES; sample++) {
        size_t pixel = (size_t)((sample + fmod(sample * 0.618034, 1)) / SAMPLES * pixels);
        double loads[MAX_INKS];
        for (int i = 0; i < densities->palette.count; i++)
            loads[i] = densities->inks[i].values[pixel] * load / densities->mean[ink];
        covered += 1 - bare_share(loads, densities->palette.count, 1U << ink);
    }
    return covered / SAMPLES;
}
