#include "pipeline/print/rows/clearing.h"

#include "pipeline/print/inks/overlap.h"
#include "pipeline/print/inks/printer.h"
#include "pipeline/print/marks/contours.h"
#include "pipeline/values/map.h"

#include <math.h>

/* The marks that make up lie within about this share of the picture's size, and are at most so much denser.
 */
#define MAKING_UP_BLUR 0.006
#define MOST_MAKING_UP 1.35F

typedef struct {
    Densities *densities;
    int width, height;
    float *inked; /* the share of each pixel that contours cover */
    bool *is_cleared;
    int columns, rows; /* of a coarser grid, for what is made up */
} ContourRoom;

static double covered_at(const Densities *densities, size_t pixel) {
    double load = 0;
    for (int ink = 0; ink < densities->palette.count; ink++)
        load += densities->inks[ink].values[pixel];
    return 1 - bare_share(&load, 1, 1);
}

/* Lengths are in pixels. In a shadow the marks come up to the line, or it would have a halo. */
static void stamp_piece(const ContourRoom *room, Vec2 from, Vec2 to, double half_width, double clearance) {
    const double reach = half_width + clearance;
    const int left = (int)fmax(0, fminf(from.x, to.x) - reach - 0.5),
              right = (int)fmin(room->width, fmaxf(from.x, to.x) + reach + 1.5);
    const int top = (int)fmax(0, fminf(from.y, to.y) - reach - 0.5),
              bottom = (int)fmin(room->height, fmaxf(from.y, to.y) + reach + 1.5);
    for (int y = top; y < bottom; y++)
        for (int x = left; x < right; x++) {
            const size_t pixel = (size_t)y * room->width + x;
            const double distance = distance_to_segment((Vec2){(float)x + 0.5F, (float)y + 0.5F}, from, to);
            room->inked[pixel] =
                (float)fmax(room->inked[pixel], fmin(fmin(1, 2 * half_width), half_width + 0.5 - distance));
            room->is_cleared[pixel] |=
                distance < half_width + clearance * fmin(1, 2.5 * (1 - covered_at(room->densities, pixel)));
        }
}

static void stamp_line(const ContourRoom *room, const Polyline *line, double clearance) {
    const float scale = (float)room->width;
    for (size_t i = 1; i < line->count; i++) {
        const Vec2 from = line->corners[i - 1], to = line->corners[i];
        stamp_piece(room, (Vec2){scale * from.x, scale * from.y}, (Vec2){scale * to.x, scale * to.y},
                    scale * (line->widths[i - 1] + line->widths[i]) / 4, scale * clearance);
    }
}

static float *mean_about(Pool *pool, const ContourRoom *room, const float *plane) {
    float *coarse =
        grid_resampled(pool, &(fsot_density){room->width, room->height, plane}, room->columns, room->rows);
    const double sigma = MAKING_UP_BLUR * sqrt((double)room->columns * room->rows);
    return coarse && blur_plane(pool->context, coarse, room->columns, room->rows, 1, sigma) ? coarse : NULL;
}

/* `solid` is 0 for the inks that the contours are not in. */
static bool clear_ink(Pool *pool, const ContourRoom *room, float *loads, float solid) {
    const size_t pixels = densities_pixels(room->densities);
    float *owed = pool_take(pool, pixels, sizeof *owed);
    for (size_t pixel = 0; owed && pixel < pixels; pixel++) {
        const float given = solid > 0 ? room->inked[pixel] * fmaxf(solid, loads[pixel]) : 0;
        owed[pixel] = (room->is_cleared[pixel] ? loads[pixel] : 0) - given;
        if (room->is_cleared[pixel])
            loads[pixel] = 0;
    }

    float *gains = owed ? mean_about(pool, room, owed) : NULL;
    const float *left = gains ? mean_about(pool, room, loads) : NULL;
    if (!left)
        return false;
    for (size_t cell = 0; cell < (size_t)room->columns * room->rows; cell++)
        gains[cell] = fmaxf(0, fminf(MOST_MAKING_UP, 1 + gains[cell] / (left[cell] + 1e-4F)));
    gains =
        grid_resampled(pool, &(fsot_density){room->columns, room->rows, gains}, room->width, room->height);
    for (size_t pixel = 0; gains && pixel < pixels; pixel++)
        loads[pixel] *= gains[pixel];
    return gains;
}

static bool clear_with(Pool *pool, ContourClearing clearing, Densities *densities) {
    const double coarse_cells = 90000;
    const size_t pixels = densities_pixels(densities);
    ContourRoom room = {densities, densities->inks->width, densities->inks->height,
                        pool_take(pool, pixels, sizeof(float)),
                        .is_cleared = pool_take(pool, pixels, sizeof(bool))};
    grid_sides_for(coarse_cells, densities->aspect, &room.columns, &room.rows);
    float *before = pool_take(pool, densities->picture ? pixels : 1, sizeof *before);
    for (size_t i = 0; i < densities->contours.count && context_continues(pool->context); i++)
        stamp_line(&room, &densities->contours.list[i], clearing.clearance);
    if (!context_continues(pool->context))
        return false;

    for (size_t pixel = 0; densities->picture && pixel < pixels; pixel++)
        before[pixel] = (float)covered_at(densities, pixel);
    for (int ink = 0; ink < densities->palette.count; ink++)
        if (!clear_ink(pool, &room, densities->values + ink * pixels,
                       ink == densities->contour_ink ? (float)clearing.load_of_solid : 0))
            return false;
    densities_find_means(densities);

    double paper[3];
    averaged_values(densities->palette.paper, densities->exponent, paper);
    for (size_t pixel = 0; densities->picture && pixel < pixels; pixel++)
        if (before[pixel] > 1e-6)
            densities_fade_picture(densities, pixel, paper, covered_at(densities, pixel) / before[pixel]);
    return true;
}

bool clear_for_contours(Context *context, ContourClearing clearing, Densities *densities) {
    Pool scratch = {.context = context};
    const bool is_cleared = clear_with(&scratch, clearing, densities);
    pool_free(&scratch);
    return is_cleared;
}
