#include "pipeline/picture/picture.h"

#include <math.h>
#include <string.h>

static int mirrored(int index, int size) {
    index = (index % (2 * size) + 2 * size) % (2 * size);
    return index < size ? index : 2 * size - 1 - index;
}

static void add_scaled(float *restrict to, const float *restrict from, float weight, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] += weight * from[i];
}

void blur_plane(float *values, int width, int height, int channels, double sigma) {
    int radius = (int)(4 * sigma + 0.5);
    if (!radius)
        return;
    size_t length = (size_t)width * channels;
    float *taps = allocate(2 * (size_t)radius + 1, sizeof *taps),
          *source = duplicate(values, length * height, sizeof *values);
    double total = 0;
    for (int i = -radius; i <= radius; i++)
        total += exp(-0.5 * i * i / (sigma * sigma));
    for (int i = -radius; i <= radius; i++)
        taps[i + radius] = (float)(exp(-0.5 * i * i / (sigma * sigma)) / total);
#pragma omp parallel
    {
        size_t margin = (size_t)radius * channels;
        float *padded = allocate(length + 2 * margin, sizeof *padded), *line = padded + margin;
#pragma omp for
        for (int y = 0; y < height; y++) {
            memset(line, 0, length * sizeof *line);
            for (int i = -radius; i <= radius; i++)
                add_scaled(line, source + mirrored(y + i, height) * length, taps[i + radius], length);
            for (int i = 0; i < 2 * radius; i++) {
                ptrdiff_t x = i < radius ? -1 - i : width + i - radius;
                memcpy(line + x * channels, line + (size_t)mirrored((int)x, width) * channels,
                       channels * sizeof *line);
            }
            memset(values + y * length, 0, length * sizeof *values);
            for (size_t i = 0; i <= 2 * (size_t)radius; i++)
                add_scaled(values + y * length, padded + i * channels, taps[i], length);
        }
        free(padded);
    }
    free(taps);
    free(source);
}
