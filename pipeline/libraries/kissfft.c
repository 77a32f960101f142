#include "pipeline/libraries/spectrum.h"

#include "pipeline/base/pool.h"

#include <kiss_fftnd.h>

bool power_spectrum(Context *context, float *values, int side) {
    const int sides[] = {side, side};
    size_t count = (size_t)side * side, plan_size = 0;
    kiss_fftnd_alloc(sides, 2, 0, NULL, &plan_size);

    Pool scratch = {.context = context};
    void *plan_memory = pool_take(&scratch, plan_size, 1);
    kiss_fft_cpx *waves = pool_take(&scratch, count, sizeof *waves);
    if (context_continues(context)) {
        for (size_t i = 0; i < count; i++)
            waves[i].r = values[i];
        kiss_fftnd(kiss_fftnd_alloc(sides, 2, 0, plan_memory, &plan_size), waves, waves);
        for (size_t i = 0; i < count; i++) {
            size_t row = (i / side + side / 2) % side, column = (i % side + side / 2) % side;
            values[row * side + column] = waves[i].r * waves[i].r + waves[i].i * waves[i].i;
        }
    }
    pool_free(&scratch);
    return context_continues(context);
}
