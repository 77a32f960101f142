/* Draws a sheet into pixels. Cairo draws only tiles and the label. The dots are drawn here: as
 * paths, each would take it some fifty times as long. */
#include "pipeline/print/pixels/sheet_pixels.h"
#include "pipeline/libraries/cairo/sheet_cairo.h"
#include "pipeline/print/pixels/guide_pixels.h"
#include "pipeline/print/pixels/trace_pixels.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* How much of each pixel of a band one ink covers, from 0 to 255. Nothing is drawn outside the box. */
typedef struct {
    uint8_t *pixels;
    size_t stride;
    int left, top, right, bottom;
    bool is_bits; /* a pixel is all or nothing, as its centre is */
} CoverageMask;

/* In pixels. A pixel's cover is its depth within `edge`, from 0 to 1, times `strength`. */
typedef struct {
    float x, y, edge, strength;
} Disc;

static float depth_in(Disc disc, float across, float down) {
    float depth = disc.edge - sqrtf(across * across + down * down);
    depth = depth > 0 ? depth : 0;
    return depth < 1 ? depth : 1;
}

/* A soft edge a pixel wide adds a twelfth of pi to a disc's area, so its middle is drawn in to match. A disc
 * of a few pixels falls on them too unevenly for that, and is given its exact ink instead. */
static Disc disc_at(float x, float y, float radius) {
    const float least_square = 0.25F, few_pixels = 1.5F;
    Disc disc = {x, y, 0.5F + sqrtf(fmaxf(least_square, radius * radius - 1.0F / 12)), 255};
    if (radius > few_pixels)
        return disc;

    float sum = 0;
    for (int row = -2; row <= 2; row++)
        for (int column = -2; column <= 2; column++)
            sum += depth_in(disc, floorf(x) + (float)column + 0.5F - x, floorf(y) + (float)row + 0.5F - y);
    disc.strength *= (float)M_PI * radius * radius / sum;
    return disc;
}

static int within(float at, int low, int high) {
    return at <= (float)low ? low : at >= (float)high ? high : (int)at;
}

static unsigned over_255(unsigned product) {
    return (product + 128 + ((product + 128) >> 8)) >> 8;
}

static void draw_disc(const CoverageMask *cover, Disc disc) {
    /* Whole blocks are quicker than exact rows. Pixels beyond the disc get nothing, and rows have room. */
    enum { BLOCK = 8 };
    const int left = within(disc.x - disc.edge + 0.5F, cover->left, cover->right),
              right = within(disc.x + disc.edge + 0.5F, cover->left, cover->right);
    const int top = within(disc.y - disc.edge + 0.5F, cover->top, cover->bottom),
              bottom = within(disc.y + disc.edge + 0.5F, cover->top, cover->bottom);
    for (int y = top; y < bottom; y++) {
        const float down = (float)y + 0.5F - disc.y;
        for (int first = left; first < right; first += BLOCK) {
            uint8_t *pixels = cover->pixels + y * cover->stride + first;
#pragma omp simd simdlen(8)
            for (int i = 0; i < BLOCK; i++) {
                int16_t own =
                    (int16_t)(disc.strength * depth_in(disc, (float)(first + i) + 0.5F - disc.x, down) +
                              0.5F);
                uint16_t product = (uint16_t)((255 - pixels[i]) * (own < 255 ? own : 255) + 128);
                pixels[i] += (uint8_t)((uint16_t)(product + (product >> 8)) >> 8);
            }
        }
    }
}

/* A threshold on soft edges would close the gaps between dots, and shrink lone ones. */
static void draw_hard_disc(const CoverageMask *cover, float x, float y, float radius) {
    const int top = within(y - radius + 0.5F, cover->top, cover->bottom),
              bottom = within(y + radius + 0.5F, cover->top, cover->bottom);
    for (int row = top; row < bottom; row++) {
        const float down = (float)row + 0.5F - y, reach = sqrtf(fmaxf(0, radius * radius - down * down));
        const int left = within(x - reach + 0.5F, cover->left, cover->right),
                  right = within(x + reach + 0.5F, cover->left, cover->right);
        memset(cover->pixels + row * cover->stride + left, 255, right - left);
    }
}

static void draw_marks(const Context *context, const CoverageMask *cover, const Sheet *sheet, int ink,
                       const Affine *to_pixels) {
    const double scale = sqrt(to_pixels->xx * to_pixels->yy), fringe = 1 / scale;
    const float top = (float)((cover->top - to_pixels->y0) / to_pixels->yy - fringe);
    const float bottom = (float)((cover->bottom - to_pixels->y0) / to_pixels->yy + fringe);
    const size_t end = sheet->first[ink] + sheet_ink_dots(sheet, ink);
    for (size_t i = sheet->first[ink]; i < end; i++) {
        const Mark mark = sheet->marks[i];
        if (mark.y + mark.radius < top || mark.y - mark.radius > bottom)
            continue;
        if (!context_continues(context))
            return;
        const float x = (float)(mark.x * to_pixels->xx + to_pixels->x0),
                    y = (float)(mark.y * to_pixels->yy + to_pixels->y0);
        if (cover->is_bits)
            draw_hard_disc(cover, x, y, (float)(mark.radius * scale));
        else
            draw_disc(cover, disc_at(x, y, (float)(mark.radius * scale)));
    }
}

static void draw_traces(const Context *context, const CoverageMask *cover, const Sheet *sheet, int ink,
                        const Stencil *stencil) {
    stencil_draw(context, stencil, sheet, ink);
    for (int y = cover->top; y < cover->bottom; y++)
        for (int x = cover->left; x < cover->right; x++) {
            const uint32_t bits = stencil->pixels[(size_t)y * stencil->columns + x];
            if (cover->is_bits)
                cover->pixels[y * cover->stride + x] = bits >> STENCIL_MIDDLE & 1 ? 255 : 0;
            else if (bits)
                cover->pixels[y * cover->stride + x] =
                    (uint8_t)((255 * __builtin_popcount(bits) + STENCIL_SAMPLES / 2) / STENCIL_SAMPLES);
        }
    memset(stencil->pixels, 0, (size_t)stencil->columns * stencil->rows * sizeof *stencil->pixels);
}

/* For each cover: what a pixel keeps of its blue, green and red, in 255ths, and what is added to it. */
typedef struct {
    uint8_t kept[256][3];
    uint32_t added[256];
} Inking;

/* How far a partly covered pixel goes from `under` to `over`. A print averages as the root of its light, so
 * the edges of dots do too, and the tone is the same at any resolution. */
static double share_of_change(double cover, double under, double over) {
    if (fabs(over - under) < 1e-3)
        return cover;
    double root = (1 - cover) * sqrt(srgb_to_linear(under)) + cover * sqrt(srgb_to_linear(over));
    return (linear_to_srgb(root * root) - under) / (over - under);
}

/* A plate's greys are plain coverage. */
static void tabulate_ink(const Sheet *sheet, const Ink *ink, Inking *inking) {
    enum { KNOT_SPACING = 5 };
    memset(inking->added, 0, sizeof inking->added);
    for (int c = 0; c < 3; c++) {
        const double own = ink->colour.rgb[2 - c], under = ink->opaque ? sheet->palette.paper.rgb[2 - c] : 1;
        double knots[255 / KNOT_SPACING + 2] = {0};
        for (int cover = 0; cover <= 255; cover += KNOT_SPACING)
            knots[cover / KNOT_SPACING] =
                sheet->is_plate ? cover / 255.0 : share_of_change(cover / 255.0, under, own);

        for (int cover = 0; cover <= 255; cover++) {
            const double *knot = &knots[cover / KNOT_SPACING];
            const double share = knot[0] + (knot[1] - knot[0]) * (cover % KNOT_SPACING) / KNOT_SPACING;
            const unsigned lost = (unsigned)(255 * (ink->opaque ? share : share * (1 - own)) + 0.5);
            inking->kept[cover][c] = (uint8_t)(255 - lost);
            if (ink->opaque)
                inking->added[cover] |= (unsigned)(lost * own + 0.5) << 8 * c;
        }
    }
}

/* Leaves the cover clear. */
static void lay_ink(const CoverageMask *cover, const Inking *inking, const Bitmap *band) {
    for (int y = cover->top; y < cover->bottom; y++) {
        uint8_t *covers = cover->pixels + y * cover->stride;
        uint32_t *pixels = band->pixels + (size_t)y * band->columns;
        for (int first = cover->left; first < cover->right; first += 8) {
            uint64_t eight;
            memcpy(&eight, covers + first, sizeof eight);
            for (int x = first; eight && x < first + 8 && x < cover->right; x++) {
                const uint8_t *kept = inking->kept[covers[x]];
                pixels[x] =
                    (over_255((pixels[x] & 255) * kept[0]) | over_255((pixels[x] >> 8 & 255) * kept[1]) << 8 |
                     over_255((pixels[x] >> 16 & 255) * kept[2]) << 16) +
                    inking->added[covers[x]];
            }
        }
        memset(covers, 0, cover->stride);
    }
}

/* The same where there is no paper, as CSS blends: where nothing lies yet, an ink is its own colour. */
static void lay_ink_on_nothing(const CoverageMask *cover, const Ink *ink, const Bitmap *band) {
    const unsigned colour = 0xff000000 | colour_to_hex(ink->colour);
    for (int y = cover->top; y < cover->bottom; y++) {
        uint8_t *covers = cover->pixels + y * cover->stride;
        uint32_t *pixels = band->pixels + (size_t)y * band->columns;
        for (int x = cover->left; x < cover->right; x++) {
            const uint32_t before = pixels[x], clear = 255 - (before >> 24);
            if (!covers[x])
                continue;

            pixels[x] = 0;
            for (int shift = 0; shift < 32; shift += 8) {
                const unsigned under = before >> shift & 255, own = colour >> shift & 255;
                const unsigned solid = ink->opaque ? own : over_255(own * (under + clear));
                pixels[x] |= over_255(covers[x] * solid + (255 - covers[x]) * under) << shift;
            }
        }
        memset(covers, 0, cover->stride);
    }
}

static void clip_cover(CoverageMask *cover, const Rectangle *clip, const Affine *to_pixels) {
    const int width = cover->right, height = cover->bottom;
    cover->left = within((float)(clip->x * to_pixels->xx + to_pixels->x0 + 0.5), 0, width);
    cover->right = within((float)((clip->x + clip->width) * to_pixels->xx + to_pixels->x0 + 0.5), 0, width);
    cover->top = within((float)(clip->y * to_pixels->yy + to_pixels->y0 + 0.5), 0, height);
    cover->bottom =
        within((float)((clip->y + clip->height) * to_pixels->yy + to_pixels->y0 + 0.5), 0, height);
}

static void draw_inks(Context *context, const Bitmap *band, const Sheet *sheet, bool is_bits) {
    enum { ROOM_FOR_A_BLOCK = 8 };
    Pool scratch = {.context = context};
    const size_t stride = band->columns + ROOM_FOR_A_BLOCK;
    CoverageMask cover = {pool_take(&scratch, band->rows, stride), stride, .right = band->columns,
                          .bottom = band->rows, .is_bits = is_bits};
    const Stencil stencil = {sheet->traces ? pool_take(&scratch, band->rows, band->columns * sizeof(uint32_t))
                                           : NULL,
                             band->columns, band->rows, band->to_pixels};
    if (sheet->clip.width > 0)
        clip_cover(&cover, &sheet->clip, &band->to_pixels);

    for (int ink = 0; ink < sheet->palette.count && context_continues(context); ink++) {
        if (!sheet_ink_marks(sheet, ink))
            continue;
        if (stencil.pixels && sheet_ink_dots(sheet, ink) < sheet_ink_marks(sheet, ink))
            draw_traces(context, &cover, sheet, ink, &stencil);
        draw_marks(context, &cover, sheet, ink, &band->to_pixels);
        if (sheet->is_transparent) {
            lay_ink_on_nothing(&cover, &sheet->palette.inks[ink], band);
            continue;
        }

        Inking inking;
        tabulate_ink(sheet, &sheet->palette.inks[ink], &inking);
        lay_ink(&cover, &inking, band);
    }
    pool_free(&scratch);
}

static void draw_sheet(Context *context, const Bitmap *band, const Sheet *sheet, bool is_bits) {
    const uint32_t paper = 0xff000000 | colour_to_hex(sheet->palette.paper);
    const size_t count = sheet->is_transparent ? 0 : (size_t)band->columns * band->rows;
    for (size_t i = 0; i < count; i++)
        band->pixels[i] = paper;

    if (sheet->traces && sheet->traces->tile)
        bitmap_draw(context, band, sheet_draw_tiles, sheet);
    else
        draw_inks(context, band, sheet, is_bits);
    guides_draw(band, sheet);
    if (sheet->label)
        bitmap_draw(context, band, sheet_draw_label, sheet);
}

static void draw_pixels(Context *context, const Bitmap *band, const void *subject) {
    const Sheet *sheet = subject;
    if (sheet->renderer == RENDERER_CAIRO)
        bitmap_draw(context, band, sheet_draw_with_cairo, sheet);
    else
        draw_sheet(context, band, sheet, false);
}

static void draw_bits(Context *context, const Bitmap *band, const void *sheet) {
    draw_sheet(context, band, sheet, true);
}

void sheet_paint_raster(const Sheet *sheet, Raster *raster) {
    raster->pixels = sheet->is_plate ? PIXELS_GREY : sheet->is_transparent ? PIXELS_RGBA : PIXELS_RGB;
    raster->paint = draw_pixels;
    raster->subject = sheet;
}

void sheet_paint_bits(const Sheet *plate, Raster *raster) {
    raster->pixels = PIXELS_BITS;
    raster->paint = draw_bits;
    raster->subject = plate;
}

bool sheet_raster(Context *context, const Sheet *sheet, double dpi, Raster *raster) {
    if (!raster_measure(context, raster, sheet->placement.width, sheet->placement.height, dpi))
        return false;
    sheet_paint_raster(sheet, raster);
    return true;
}

bool sheet_look(Pool *scratch, const void *subject, const Viewport *viewport, Raster *raster) {
    const Sheet *whole = subject;
    Sheet *sheet = pool_copy(scratch, whole, 1, sizeof *sheet);
    if (!sheet)
        return false;

    for (int ink = 0; viewport->ink != ALL_INKS && ink <= sheet->palette.count; ink++)
        sheet->first[ink] = whole->first[ink <= viewport->ink ? viewport->ink : viewport->ink + 1];
    sheet_paint_raster(sheet, raster);
    return true;
}

void view_of_sheet(View *view, const Sheet *sheet) {
    view->width = sheet->placement.width;
    view->height = sheet->placement.height;
    view->picture = sheet->placement.picture;
    view->frame_count = 1;
    view->palette = &sheet->palette;
    view->look = sheet_look;
    view->subject = sheet;
}
