#include "pipeline/values/densities.h"

#include "pipeline/base/journal.h"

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
