#include "stages/optimize/motion/appearance.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/picture.h"

#include <math.h>

/* Of about so many pixels, and no more than the frame has. Without a picture, ink stands in for darkness. */
static Plane reduce_channel(Pool *pool, const Densities *densities, int channel, double pixels) {
    const int from[2] = {densities->inks->width, densities->inks->height};
    const double scale = fmin(1, sqrt(pixels / (double)densities_pixels(densities)));
    const int to[2] = {(int)ceil(from[0] * scale), (int)ceil(from[1] * scale)};
    if (densities->picture)
        return plane_reduce(pool, densities->picture + channel, 3, from, to);

    Plane plane = plane_new(pool, to[0], to[1]);
    for (int ink = 0; ink < densities->palette.count; ink++) {
        const Plane loads = plane_reduce(pool, densities->inks[ink].values, 1, from, to);
        for (size_t i = 0; plane.values && loads.values && i < plane_size(plane); i++)
            plane.values[i] += loads.values[i];
        pool_drop(pool, loads.values);
    }
    for (size_t i = 0; plane.values && i < plane_size(plane); i++)
        plane.values[i] = fsot_expf(-plane.values[i]);
    return plane;
}

static bool keep_detail(Pool *pool, Plane plane, double pixels_a_spacing) {
    Context *context = pool->context;
    float *broad = pool_copy(pool, plane.values, plane_size(plane), sizeof *broad);
    if (!broad || !blur_plane(context, plane.values, plane.width, plane.height, 1, 0.6 * pixels_a_spacing) ||
        !blur_plane(context, broad, plane.width, plane.height, 1, 2 * pixels_a_spacing))
        return false;

    for (size_t i = 0; i < plane_size(plane); i++)
        plane.values[i] -= broad[i];
    pool_drop(pool, broad);
    return true;
}

bool appearance_of(Pool *pool, const Densities *densities, double dots, Appearance *appearance) {
    static const float shares[3] = {0.3F, 0.55F, 0.15F};
    const double pixels = fmax(3 * dots, fmin(40000, 4000 + 20 * dots));
    *appearance = (Appearance){.channels = densities->picture && densities->palette.count > 1 ? 3 : 1};
    Plane *detail = appearance->detail;
    for (int c = 0; c < appearance->channels; c++)
        detail[c] = reduce_channel(pool, densities, appearance->channels == 1 ? 1 : c, pixels);
    const Plane lightness = plane_new(pool, detail->width, detail->height);
    if (!context_continues(pool->context))
        return false;

    const double pixels_a_spacing = fmin(12, sqrt((double)plane_size(lightness) / fmax(1, dots)));
    for (int c = 0; c < appearance->channels; c++) {
        for (size_t i = 0; i < plane_size(lightness); i++)
            lightness.values[i] += (appearance->channels == 1 ? 1 : shares[c]) * detail[c].values[i];
        if (!keep_detail(pool, detail[c], pixels_a_spacing))
            return false;
    }

    /* Interpolating a sharp picture changes it by more than a small shift does. */
    return blur_plane(pool->context, lightness.values, lightness.width, lightness.height, 1, 0.6) &&
           pyramid_build(pool, lightness, &appearance->pyramid);
}

bool glimpse_of(Pool *pool, const Densities *densities, Pyramid *glimpse) {
    const Plane plane = reduce_channel(pool, densities, 1, 2500);
    return plane.values && blur_plane(pool->context, plane.values, plane.width, plane.height, 1, 0.6) &&
           pyramid_build(pool, plane, glimpse);
}

bool is_cut_between(Context *context, const Pyramid *before, const Pyramid *after) {
    const double most_unexplained = 0.45;
    Pool scratch = {.context = context};
    Matches forwards, backwards;
    const bool is_cut = match_blocks(&scratch, before, after, &forwards) &&
                        match_blocks(&scratch, after, before, &backwards) && forwards.list &&
                        (unexplained_share(&forwards) + unexplained_share(&backwards)) / 2 > most_unexplained;
    pool_free(&scratch);
    return is_cut;
}
