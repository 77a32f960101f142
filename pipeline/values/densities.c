#include "pipeline/values/densities.h"

#include "pipeline/base/journal.h"
#include "pipeline/values/map.h"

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

bool densities_enlarge(Pool *pool, const Densities *from, int factor, Densities *to) {
    const int width = from->inks->width, height = from->inks->height, count = from->palette.count;
    *to = *from;
    to->values = plane_enlarged(pool, from->values, width, height * count, 1, factor);
    to->picture = plane_enlarged(pool, from->picture, width, height, 3, factor);
    to->fineness = plane_enlarged(pool, from->fineness, width, height, 1, factor);
    to->guides = plane_enlarged(pool, from->guides, width, height, 1, factor);
    if (!context_continues(pool->context))
        return false;

    for (int ink = 0; ink < count; ink++)
        to->inks[ink] = (fsot_density){factor * width, factor * height,
                                       to->values + ink * densities_pixels(from) * factor * factor};
    return true;
}

void densities_find_means(Densities *densities) {
    for (int ink = 0; ink < densities->palette.count; ink++)
        densities->mean[ink] = grid_mean(&densities->inks[ink]);
}

void densities_fade_picture(Densities *densities, size_t pixel, const double *paper, double share) {
    float *aim = densities->picture + 3 * pixel;
    for (int c = 0; c < 3; c++)
        aim[c] = (float)fmax(0, fmin(1, paper[c] + share * (aim[c] - paper[c])));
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
