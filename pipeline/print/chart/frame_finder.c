#include "pipeline/print/chart/frame_finder.h"

#include <math.h>
#include <string.h>

/* Ink that is joined, side by side or corner to corner. */
typedef struct {
    int width, height; /* of the scan */
    uint32_t *pixels;
    size_t count;
    bool meets_edge;
} Blot;

/* Coloured ink is dark in at least one channel. */
static int darkest_level(const Picture *scan, size_t pixel) {
    const float *rgb = scan->rgb + 3 * pixel;
    return (int)(255 * fmaxf(0, fminf(1, fminf(rgb[0], fminf(rgb[1], rgb[2])))));
}

static bool *find_ink(Pool *pool, const Picture *scan) {
    const double least_paper = 0.02, ink_over_paper = 0.72;
    const size_t pixels = picture_pixels(scan);
    size_t counts[256] = {0}, lighter = 0;
    for (size_t pixel = 0; pixel < pixels; pixel++)
        counts[darkest_level(scan, pixel)]++;
    int paper = 256;
    while ((double)lighter < least_paper * (double)pixels)
        lighter += counts[--paper];

    bool *is_ink = pool_take(pool, pixels, sizeof *is_ink);
    for (size_t pixel = 0; is_ink && pixel < pixels; pixel++)
        is_ink[pixel] = darkest_level(scan, pixel) < ink_over_paper * paper;
    return is_ink;
}

/* It takes the blot's pixels out of `is_ink`. */
static void flood(bool *is_ink, size_t first, Blot *blot) {
    blot->count = 1;
    blot->pixels[0] = (uint32_t)first;
    blot->meets_edge = is_ink[first] = false;
    for (size_t done = 0; done < blot->count; done++)
        for (int around = 0; around < 9; around++) {
            const int x = (int)blot->pixels[done] % blot->width + around % 3 - 1,
                      y = (int)blot->pixels[done] / blot->width + around / 3 - 1;
            if (x < 0 || x == blot->width || y < 0 || y == blot->height) {
                blot->meets_edge = true;
            } else if (is_ink[y * blot->width + x]) {
                is_ink[y * blot->width + x] = false;
                blot->pixels[blot->count++] = y * blot->width + x;
            }
        }
}

static Vec2 place_of(const Blot *blot, size_t index) {
    const int x = (int)blot->pixels[index] % blot->width, y = (int)blot->pixels[index] / blot->width;
    return (Vec2){(float)x + 0.5F, (float)y + 0.5F};
}

static Vec2 furthest_from(const Blot *blot, Vec2 from) {
    Vec2 best = from;
    for (size_t i = 0; i < blot->count; i++)
        if (vec2_distance(place_of(blot, i), from) > vec2_distance(best, from))
            best = place_of(blot, i);
    return best;
}

static Vec2 furthest_left_of(const Blot *blot, Vec2 from, Vec2 to) {
    Vec2 best = from;
    float most = 0;
    for (size_t i = 0; i < blot->count; i++) {
        const Vec2 at = place_of(blot, i);
        const float aside = (at.x - from.x) * (to.y - from.y) - (at.y - from.y) * (to.x - from.x);
        if (aside > most) {
            most = aside;
            best = at;
        }
    }
    return best;
}

/* From any place in a rectangle, the furthest is a corner. */
static void keep_if_larger(const Blot *blot, Vec2 *corners) {
    const Vec2 first = furthest_from(blot, place_of(blot, 0)), opposite = furthest_from(blot, first);
    if (vec2_distance(first, opposite) <= vec2_distance(corners[0], corners[2]))
        return;
    corners[0] = first;
    corners[1] = furthest_left_of(blot, first, opposite);
    corners[2] = opposite;
    corners[3] = furthest_left_of(blot, opposite, first);
}

bool find_frame(Context *context, const Picture *scan, Vec2 *corners) {
    Pool scratch = {.context = context};
    bool *is_ink = find_ink(&scratch, scan);
    Blot blot = {scan->width, scan->height,
                 .pixels = pool_take(&scratch, picture_pixels(scan), sizeof(uint32_t))};
    memset(corners, 0, 4 * sizeof *corners);

    for (size_t pixel = 0; pixel < picture_pixels(scan) && context_continues(context); pixel++) {
        if (!is_ink[pixel])
            continue;
        flood(is_ink, pixel, &blot);
        if (!blot.meets_edge)
            keep_if_larger(&blot, corners);
    }
    pool_free(&scratch);
    return context_continues(context);
}
