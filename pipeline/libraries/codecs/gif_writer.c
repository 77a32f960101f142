#include "pipeline/libraries/codecs/gif_writer.h"
#include "kernels/maths/elementary.h"

#include <cgif.h>
#include <limits.h>
#include <math.h>

/* Faults stay on the FILE, for whoever closes it. That leaves the encoder only memory to fail on. */
static int write_bytes(void *file, const uint8_t *bytes, const size_t size) {
    fwrite(bytes, 1, size, file);
    return 0;
}

/* Every pixel is the paper under some share of each ink, so a lattice of shares covers them all. */
static void choose_colours(Gif *gif, const Palette *palette) {
    int levels = (int)fmin(8, floor(fsot_pow(256.5, 1.0 / palette->count)));
    /* Four inks would fill the table, leaving no entry to mark the pixels that stay as they were. */
    gif->colour_count = (int)fmin(255, round(fsot_pow(levels, palette->count)));
    for (int entry = 0; entry < gif->colour_count; entry++) {
        Colour colour = palette->paper;
        for (int i = 0, rest = entry; i < palette->count; i++, rest /= levels) {
            Colour solid = palette->inks[i].colour;
            for (int c = 0; !palette->inks[i].opaque && c < 3; c++)
                solid.rgb[c] *= colour.rgb[c];
            colour = colour_between(colour, solid, rest % levels / (levels - 1.0));
        }
        for (int c = 0; c < 3; c++)
            gif->colours[entry][c] = (uint8_t)lround(255 * colour.rgb[c]);
    }
}

bool gif_begin(Pool *pool, Gif *gif, FILE *file, const Raster *raster, const Palette *palette) {
    choose_colours(gif, palette);
    gif->nearest = pool_take(pool, 1 << 18, sizeof *gif->nearest);
    gif->entries = pool_take(pool, raster->rows, raster->columns);
    if (!gif->nearest || !gif->entries)
        return false;

    gif->encoder = cgif_newgif(&(CGIF_Config){.pGlobalPalette = gif->colours[0],
                                              .numGlobalPaletteEntries = (uint16_t)gif->colour_count,
                                              .attrFlags = CGIF_ATTR_IS_ANIMATED,
                                              .numLoops = CGIF_INFINITE_LOOP,
                                              .width = (uint16_t)raster->columns,
                                              .height = (uint16_t)raster->rows,
                                              .pWriteFn = write_bytes,
                                              .pContext = file});
    return gif->encoder || no_memory(pool->context);
}

static int nearest_entry(const Gif *gif, uint32_t pixel) {
    int nearest = 0, least = INT_MAX;
    for (int entry = 0; entry < gif->colour_count; entry++) {
        int distance = 0;
        for (int c = 0; c < 3; c++) {
            int gap = (int)(pixel >> (16 - 8 * c) & 255) - gif->colours[entry][c];
            distance += gap * gap;
        }
        if (distance < least) {
            least = distance;
            nearest = entry;
        }
    }
    return nearest;
}

static uint8_t entry_for(const Gif *gif, uint32_t pixel) {
    uint16_t *known = &gif->nearest[(pixel >> 6 & 0x3f000) | (pixel >> 4 & 0xfc0) | (pixel >> 2 & 0x3f)];
    if (!*known)
        *known = (uint16_t)(nearest_entry(gif, pixel) + 1);
    return (uint8_t)(*known - 1);
}

static bool read_band(void *reader, const Bitmap *band, int top) {
    const Gif *gif = reader;
    const size_t columns = band->columns, count = columns * band->rows;
    for (size_t i = 0; i < count; i++)
        gif->entries[top * columns + i] = entry_for(gif, band->pixels[i]);
    return true;
}

bool gif_add(Context *context, Gif *gif, const Raster *raster, int delay) {
    if (!raster_draw(context, raster, read_band, gif))
        return false;
    CGIF_FrameConfig frame = {.pImageData = gif->entries,
                              .genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW,
                              .delay = (uint16_t)delay};
    return cgif_addframe(gif->encoder, &frame) == CGIF_OK || no_memory(context);
}

void gif_end(Gif *gif) {
    if (gif->encoder)
        cgif_close(gif->encoder);
}
