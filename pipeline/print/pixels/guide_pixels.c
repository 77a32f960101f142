#include "pipeline/print/pixels/guide_pixels.h"

#include <math.h>

/* How much of a pixel's width, centred at `at`, lies between `low` and `high`. */
static double share_between(double at, double low, double high) {
    return fmax(0, fmin(at + 0.5, high) - fmax(at - 0.5, low));
}

static uint32_t blend(uint32_t under, uint32_t over, double cover) {
    uint32_t mixed = 0;
    for (int shift = 0; shift < 32; shift += 8)
        mixed |= (uint32_t)((1 - cover) * (under >> shift & 255) + cover * (over >> shift & 255) + 0.5)
                 << shift;
    return mixed;
}

static void draw_guide(const Bitmap *band, const Segment *guide, uint32_t colour) {
    const Affine *to_pixels = &band->to_pixels;
    const double x = guide->from[0] * to_pixels->xx + to_pixels->x0,
                 y = guide->from[1] * to_pixels->yy + to_pixels->y0;
    const double run = (guide->to[0] - guide->from[0]) * to_pixels->xx,
                 rise = (guide->to[1] - guide->from[1]) * to_pixels->yy;
    const double length = sqrt(run * run + rise * rise), half_width = GUIDE_WIDTH * to_pixels->xx / 2,
                 reach = half_width + 1;

    const int left = (int)fmax(0, x + fmin(0, run) - reach),
              right = (int)fmin(band->columns, x + fmax(0, run) + reach);
    const int top = (int)fmax(0, y + fmin(0, rise) - reach),
              bottom = (int)fmin(band->rows, y + fmax(0, rise) + reach);
    for (int row = top; row < bottom; row++)
        for (int column = left; column < right; column++) {
            const double across = column + 0.5 - x, down = row + 0.5 - y;
            const double along = (across * run + down * rise) / length,
                         aside = (across * rise - down * run) / length;
            uint32_t *pixel = band->pixels + (size_t)row * band->columns + column;
            *pixel = blend(*pixel, colour,
                           share_between(along, 0, length) * share_between(aside, -half_width, half_width));
        }
}

void guides_draw(const Bitmap *band, const Sheet *sheet) {
    const uint32_t colour = 0xff000000 | colour_to_hex(sheet_guide_colour(sheet));
    for (size_t i = 0; i < sheet->guide_count; i++)
        draw_guide(band, &sheet->guides[i], colour);
}
