#include "pipeline/picture/picture.h"

#include "pipeline/base/threads.h"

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

typedef struct {
    const float *source, *taps;
    int width, height, channels, radius;
    float *padded; /* for each thread, room for a row and a radius on either side */
    float *result;
} Blur;

static void blur_row(void *user, size_t row, int thread) {
    const Blur *blur = user;
    int y = (int)row, radius = blur->radius, channels = blur->channels;
    size_t length = (size_t)blur->width * channels;
    float *padded = blur->padded + thread * (length + 2 * (size_t)radius * channels);
    float *result = blur->result + row * length;

    float *line = padded + (size_t)radius * channels;
    memset(line, 0, length * sizeof *line);
    for (int i = -radius; i <= radius; i++)
        add_scaled(line, blur->source + mirrored(y + i, blur->height) * length, blur->taps[i + radius],
                   length);

    for (int i = 0; i < 2 * radius; i++) {
        ptrdiff_t x = i < radius ? -1 - i : blur->width + i - radius;
        memcpy(line + x * channels, line + (size_t)mirrored((int)x, blur->width) * channels,
               channels * sizeof *line);
    }

    memset(result, 0, length * sizeof *result);
    for (size_t i = 0; i <= 2 * (size_t)radius; i++)
        add_scaled(result, padded + i * channels, blur->taps[i], length);
}

static void fill_taps(float *taps, int radius, double sigma) {
    double total = 0;
    for (int i = -radius; i <= radius; i++)
        total += exp(-0.5 * i * i / (sigma * sigma));
    for (int i = -radius; i <= radius; i++)
        taps[i + radius] = (float)(exp(-0.5 * i * i / (sigma * sigma)) / total);
}

bool blur_plane(Context *context, float *values, int width, int height, int channels, double sigma) {
    int radius = (int)(4 * sigma + 0.5), threads = context_threads(context);
    if (!radius)
        return true;

    Pool scratch = {.context = context};
    size_t length = (size_t)width * channels, padded_length = length + 2 * (size_t)radius * channels;
    float *taps = pool_take(&scratch, 2 * (size_t)radius + 1, sizeof *taps);
    Blur blur = {.source = pool_copy(&scratch, values, length * height, sizeof *values),
                 .taps = taps,
                 .width = width,
                 .height = height,
                 .channels = channels,
                 .radius = radius,
                 .padded = pool_take(&scratch, padded_length, threads * sizeof(float)),
                 .result = values};
    if (taps)
        fill_taps(taps, radius, sigma);

    context_share(context, height, 8, blur_row, &blur);
    pool_free(&scratch);
    return context_continues(context);
}
