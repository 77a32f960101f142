#include "stages/render/gif.h"

#include <math.h>

/* Faults stay on the FILE, for whoever closes it. That leaves the encoder only memory to fail on. */
static int write_bytes(void *file, const uint8_t *bytes, const size_t size) {
    fwrite(bytes, 1, size, file);
    return 0;
}

/* Every pixel is the paper under some share of each ink, so a lattice of shares covers them all. */
static void choose_colours(Gif *gif, const Palette *palette) {
    int levels = (int)fmin(8, floor(pow(256.5, 1.0 / palette->count)));
    /* Four inks would fill the table, leaving no entry to mark the pixels that stay as they were. */
    gif->colour_count = (int)fmin(255, round(pow(levels, palette->count)));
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

void gif_begin(Gif *gif, FILE *file, const Raster *raster, const Palette *palette) {
    choose_colours(gif, palette);
    gif->nearest = allocate(1 << 18, sizeof *gif->nearest);
    gif->encoder = cgif_newgif(&(CGIF_Config){.pGlobalPalette = gif->colours[0],
                                              .numGlobalPaletteEntries = (uint16_t)gif->colour_count,
                                              .attrFlags = CGIF_ATTR_IS_ANIMATED,
                                              .numLoops = CGIF_INFINITE_LOOP,
                                              .width = (uint16_t)raster->columns,
                                              .height = (uint16_t)raster->rows,
                                              .pWriteFn = write_bytes,
                                              .pContext = file});
    if (!gif->encoder)
        out_of_memory();
}

static uint8_t entry_for(Gif *gif, uint32_t pixel) {
    uint16_t *known = &gif->nearest[(pixel >> 6 & 0x3f000) | (pixel >> 4 & 0xfc0) | (pixel >> 2 & 0x3f)];
    for (int entry = *known ? gif->colour_count : 0, least = INT_MAX; entry < gif->colour_count; entry++) {
        int distance = 0;
        for (int c = 0; c < 3; c++) {
            int gap = (int)(pixel >> (16 - 8 * c) & 255) - gif->colours[entry][c];
            distance += gap * gap;
        }
        if (distance < least) {
            least = distance;
            *known = (uint16_t)(entry + 1);
        }
    }
    return (uint8_t)(*known - 1);
}

void gif_add(Gif *gif, const Raster *raster, int delay) {
    uint8_t *entries = allocate(raster->rows, raster->columns);
    int band_rows = raster_band_rows(raster);
#pragma omp parallel for ordered schedule(dynamic)
    for (int top = 0; top < raster->rows; top += band_rows) {
        cairo_surface_t *band = raster_band(raster, top);
        const uint32_t *pixels = (const uint32_t *)cairo_image_surface_get_data(band);
        size_t count = (size_t)raster->columns * cairo_image_surface_get_height(band);
#pragma omp ordered
        for (size_t i = 0; i < count; i++)
            entries[(size_t)top * raster->columns + i] = entry_for(gif, pixels[i]);
        cairo_surface_destroy(band);
    }
    CGIF_FrameConfig frame = {.pImageData = entries,
                              .genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW,
                              .delay = (uint16_t)delay};
    if (cgif_addframe(gif->encoder, &frame) != CGIF_OK)
        out_of_memory();
    free(entries);
}

void gif_end(Gif *gif) {
    cgif_close(gif->encoder);
    free(gif->nearest);
}
