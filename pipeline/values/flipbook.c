#include "pipeline/values/flipbook.h"

#include <string.h>

void flipbook_begin_like(Flipbook *book, const Decoded *still) {
    pool_drop(book->pool, still->samples);
    book->canvas = (Decoded){.width = still->width,
                             .height = still->height,
                             .colours = 3,
                             .has_alpha = true,
                             .profile = still->colours == 3 ? still->profile : (Bytes){0},
                             .gamma = still->gamma,
                             .orientation = still->orientation};
}

bool flipbook_add_frame(Flipbook *book, size_t start, double seconds) {
    const int64_t frame = book->frame_count;
    book->starts = pool_grow(book->pool, book->starts, frame, sizeof *book->starts);
    book->ends = pool_grow(book->pool, book->ends, frame, sizeof *book->ends);
    if (!book->starts || !book->ends)
        return false;

    /* Browsers give a tenth of a second to a frame that asks for next to none. */
    book->starts[frame] = start;
    book->ends[frame] = (frame ? book->ends[frame - 1] : 0) + (seconds > 0.0101 ? seconds : 0.1);
    book->frame_count++;
    return true;
}

static void read_rgba(const Decoded *pixels, size_t pixel, unsigned *rgba) {
    const size_t first = pixel * (pixels->colours + pixels->has_alpha);
    const int shift = pixels->is_16_bit ? 8 : 0;
    for (int c = 0; c < 3; c++)
        rgba[c] = decoded_sample(pixels, first + (pixels->colours == 1 ? 0 : c)) >> shift;
    rgba[3] = pixels->has_alpha ? decoded_sample(pixels, first + pixels->colours) >> shift : 255;
}

static void paint_pixel(const unsigned *rgba, bool blends, uint8_t *to) {
    const unsigned over = 255 * rgba[3], under = blends ? to[3] * (255 - rgba[3]) : 0;
    if (!under) {
        for (int c = 0; c < 4; c++)
            to[c] = (uint8_t)rgba[c];
        return;
    }

    for (int c = 0; c < 3; c++)
        to[c] = (uint8_t)((over * rgba[c] + under * to[c] + (over + under) / 2) / (over + under));
    to[3] = (uint8_t)((over + under + 127) / 255);
}

/* With no samples, the cel clears its place. What lies outside the canvas is lost. */
static void paint_cel(const Flipbook *book, const Cel *cel) {
    const Decoded *canvas = &book->canvas, *pixels = &cel->pixels;
    for (int y = 0;
         y < pixels->height && y < canvas->height - cel->top && context_continues(book->pool->context); y++)
        for (int x = 0; x < pixels->width && x < canvas->width - cel->left; x++) {
            unsigned rgba[4] = {0};
            if (pixels->samples)
                read_rgba(pixels, (size_t)y * pixels->width + x, rgba);
            paint_pixel(rgba, pixels->samples && cel->blends,
                        canvas->samples + 4 * ((size_t)(cel->top + y) * canvas->width + cel->left + x));
        }
}

static bool paint_next(Flipbook *book, Pool *scratch) {
    const size_t size = decoded_row_size(&book->canvas) * book->canvas.height;
    if (!book->painted)
        memset(book->canvas.samples, 0, size);
    else if (book->last.disposal == CEL_CLEARS)
        paint_cel(book, &book->last);
    else if (book->last.disposal == CEL_UNDOES)
        memcpy(book->canvas.samples, book->saved, size);

    Cel cel = {.pixels.orientation = 1};
    if (!book->read_cel(book, scratch, book->painted, &cel))
        return false;
    if (cel.disposal == CEL_UNDOES) {
        book->saved = book->saved ? book->saved : pool_take(book->pool, size, 1);
        if (!book->saved)
            return false;
        memcpy(book->saved, book->canvas.samples, size);
    }

    paint_cel(book, &cel);
    book->last = cel;
    book->last.pixels.samples = NULL;
    book->painted++;
    return context_continues(scratch->context);
}

bool flipbook_frame(Flipbook *book, int64_t frame, Pool *pool, Decoded *decoded) {
    if (!book->canvas.samples && !decoded_allocate(book->pool, &book->canvas))
        return false;
    if (book->painted > frame + 1)
        book->painted = 0;

    while (book->painted <= frame) {
        Pool scratch = {.context = pool->context};
        bool painted = paint_next(book, &scratch);
        pool_free(&scratch);
        if (!painted)
            return false;
    }

    *decoded = book->canvas;
    decoded->samples = pool_copy(pool, book->canvas.samples, decoded->height, decoded_row_size(decoded));
    return decoded->samples;
}
