#include "pipeline/values/densities.h"

#include "pipeline/base/journal.h"
#include "pipeline/print/inks/overlap.h"

#include <math.h>

bool densities_copy(Pool *pool, const Densities *from, Densities *to) {
    size_t pixels = densities_pixels(from);
    *to = *from;
    to->picture = NULL;
    to->values = pool_copy(pool, from->values, pixels, from->palette.count * sizeof(float));
    for (int ink = 0; to->values && ink < from->palette.count; ink++)
        to->inks[ink].values = to->values + ink * pixels;
    return to->values;
}

double densities_total(const Densities *densities) {
    double total = 0;
    for (int ink = 0; ink < densities->palette.count; ink++)
        total += densities->mean[ink];
    return total;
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

void warn_of_idle_inks(Context *context, const Palette *palette, const double *loads) {
    const double least_share = 0.002;
    double total = 0;
    for (int ink = 0; ink < palette->count; ink++)
        total += loads[ink];

    Pool scratch = {.context = context};
    const char *names = "";
    for (int ink = 0; ink < palette->count; ink++)
        if (loads[ink] < least_share * total)
            names = pool_print(&scratch, "%s%s%s", names, *names ? ", " : "", palette->inks[ink].name);
    if (*names)
        warn(context,
             "the picture needs next to no %s; to use every ink, separate by tone with --duotone true",
             names);
    pool_free(&scratch);
}
