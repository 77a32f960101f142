#include "pipeline/values/spectrum.h"

#include "pipeline/base/memory.h"

#include <kiss_fftnd.h>

void power_spectrum(float *values, int side) {
    size_t count = (size_t)side * side;
    kiss_fftnd_cfg plan = kiss_fftnd_alloc((int[]){side, side}, 2, 0, NULL, NULL);
    if (!plan)
        out_of_memory();
    kiss_fft_cpx *waves = allocate(count, sizeof *waves);
    for (size_t i = 0; i < count; i++)
        waves[i].r = values[i];
    kiss_fftnd(plan, waves, waves);
    for (size_t i = 0; i < count; i++)
        values[(i / side + side / 2) % side * side + (i % side + side / 2) % side] =
            waves[i].r * waves[i].r + waves[i].i * waves[i].i;
    free(waves);
    kiss_fft_free(plan);
}
