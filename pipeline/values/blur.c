#include "pipeline/values/picture.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"

#include <math.h>
#include <string.h>

static int mirrored(int index, int size) {
    index = (index % (2 * size) + 2 * size) % (2 * size);
    return index < size ? index : 2 * size - 1 - index;
}

/* Taps are taken so many at a time, which saves most loads and stores of the sum. The last are padded with
 * weights of 0. */
enum { TAPS_A_PASS = 4 };

static void add_scaled(float *restrict to, const float *const *from, const float *weights, size_t count) {
    const float *a = from[0], *b = from[1], *c = from[2], *d = from[3];
    const float of_a = weights[0], of_b = weights[1], of_c = weights[2], of_d = weights[3];
    for (size_t i = 0; i < count; i++)
        to[i] = to[i] + of_a * a[i] + of_b * b[i] + of_c * c[i] + of_d * d[i];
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
    const float *from[TAPS_A_PASS];
    for (int tap = 0; tap <= 2 * radius; tap += TAPS_A_PASS) {
        for (int i = 0; i < TAPS_A_PASS; i++)
            from[i] = blur->source + mirrored(y + tap + i - radius, blur->height) * length;
        add_scaled(line, from, blur->taps + tap, length);
    }

    for (int i = 0; i < 2 * radius; i++) {
        ptrdiff_t x = i < radius ? -1 - i : blur->width + i - radius;
        memcpy(line + x * channels, line + (size_t)mirrored((int)x, blur->width) * channels,
               channels * sizeof *line);
    }

    memset(result, 0, length * sizeof *result);
    for (int tap = 0; tap <= 2 * radius; tap += TAPS_A_PASS) {
        for (int i = 0; i < TAPS_A_PASS; i++)
            from[i] = padded + (size_t)(tap + i <= 2 * radius ? tap + i : tap) * channels;
        add_scaled(result, from, blur->taps + tap, length);
    }
}

static void fill_taps(float *taps, int radius, double sigma) {
    double total = 0;
    for (int i = -radius; i <= radius; i++)
        total += fsot_exp(-0.5 * i * i / (sigma * sigma));
    for (int i = -radius; i <= radius; i++)
        taps[i + radius] = (float)(fsot_exp(-0.5 * i * i / (sigma * sigma)) / total);
}

bool blur_plane(Context *context, float *values, int width, int height, int channels, double sigma) {
    int radius = (int)(4 * sigma + 0.5), threads = context_threads(context);
    if (!radius)
        return true;

    Pool scratch = {.context = context};
    size_t length = (size_t)width * channels, padded_length = length + 2 * (size_t)radius * channels;
    float *taps = pool_take(&scratch, 2 * (size_t)radius + TAPS_A_PASS, sizeof *taps);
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
