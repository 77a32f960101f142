/* A small four-ink problem, and a score for it that owes nothing to the solver. */
#pragma once

#include "kernels/fsot.h"

#include <math.h>

enum { INK_SIDE = 24 };

typedef struct {
    float pixels[4][INK_SIDE * INK_SIDE];
    fsot_density densities[4];
    fsot_knot knots[15][16];
    fsot_term terms[15][4];
    fsot_class classes[15];
} Inks;

/* Each ink has a quarter of the points and a wave of its own, cut off at zero. */
static inline fsot_problem four_inks(Inks *inks, size_t count) {
    for (int ink = 0; ink < 4; ink++) {
        for (int y = 0; y < INK_SIDE; y++)
            for (int x = 0; x < INK_SIDE; x++)
                inks->pixels[ink][y * INK_SIDE + x] =
                    (float)fmax(0, 0.6 + sin(0.2 * (x * cos(ink) + y * sin(ink)) + ink));
        inks->densities[ink] = (fsot_density){INK_SIDE, INK_SIDE, inks->pixels[ink]};
    }
    for (int set = 0; set < 15; set++) {
        int used = 0;
        for (int ink = 0; ink < 4; ink++) {
            if (!((set + 1) >> ink & 1))
                continue;
            for (int corner = 0; corner < 4; corner++)
                inks->knots[set][4 * used + corner] =
                    (fsot_knot){(ink + (corner > 1)) / 4.0, corner % 3 != 0};
            inks->terms[set][used++] = (fsot_term){ink, 1};
        }
        inks->classes[set] = (fsot_class){.knots = inks->knots[set],
                                          .knot_count = 4 * used,
                                          .target = inks->terms[set],
                                          .term_count = used};
    }
    return (fsot_problem){.point_count = count,
                          .densities = inks->densities,
                          .density_count = 4,
                          .classes = inks->classes,
                          .class_count = 15};
}

/* By brute force, on a grid: the squared difference of blurred points and blurred density, in dB against
 * what random points are expected to give. */
static inline double blurred_error(const float *points, size_t count, const fsot_density *density) {
    enum { GRID = 48 };
    double sigma = 0.7 / sqrt((double)count), mass = 0, energy = 0;
    for (int i = 0; i < density->width * density->height; i++)
        mass += density->values[i];
    for (int row = 0; row < GRID; row++)
        for (int column = 0; column < GRID; column++) {
            double u = (column + 0.5) / GRID, v = (row + 0.5) / GRID, error = 0;
            for (size_t i = 0; i < count; i++)
                error +=
                    exp(-(pow(points[2 * i] - u, 2) + pow(points[2 * i + 1] - v, 2)) / (2 * sigma * sigma));
            for (int y = 0; y < density->height; y++)
                for (int x = 0; x < density->width; x++) {
                    double scale = 1 / (sigma * M_SQRT2), w = density->width, h = density->height;
                    error -= (double)count * density->values[y * density->width + x] / mass * w * h * M_PI *
                             sigma * sigma / 2 * (erf(((x + 1) / w - u) * scale) - erf((x / w - u) * scale)) *
                             (erf(((y + 1) / h - v) * scale) - erf((y / h - v) * scale));
                }
            energy += error * error / (GRID * GRID);
        }
    return 10 * log10(energy / ((double)count * M_PI * sigma * sigma));
}
