#include "pipeline/formats/pictures/gif_writer.h"
#include "kernels/maths/elementary.h"
#include "pipeline/libraries/codecs/cgif_encoder.h"
#include "pipeline/libraries/optional.h"

#include <limits.h>
#include <math.h>

bool gif_can_be_written(Context *context) {
    return context->host.encode_gif || library_require(context, "cgif");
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
    gif->file = file;
    choose_colours(gif, palette);
    gif->nearest = pool_take(pool, 1 << 18, sizeof *gif->nearest);
    gif->entries = pool_take(pool, raster->rows, raster->columns);
    return gif->nearest && gif->entries;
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

static bool have_host_encode(Context *context, FILE *file, const dotwork_gif_frame *frame) {
    const void *bytes = NULL;
    size_t size = 0;
    const char *fault = context->host.encode_gif(context->host.user, frame, &bytes, &size);
    if (fault)
        return fail(context, "cannot write the GIF: %s", fault);
    fwrite(bytes, 1, size, file);
    return true;
}

bool gif_add(Context *context, Gif *gif, const Raster *raster, int delay) {
    if (!raster_draw(context, raster, read_band, gif))
        return false;

    const dotwork_gif_frame frame = {.width = raster->columns,
                                     .height = raster->rows,
                                     .indices = gif->entries,
                                     .colours = gif->colours[0],
                                     .colour_count = gif->colour_count,
                                     .hundredths = delay,
                                     .number = gif->frame_count++};
    if (library_absence("cgif"))
        return have_host_encode(context, gif->file, &frame);
    return gif_encoder_add(&gif->encoder, gif->file, &frame) || no_memory(context);
}

void gif_end(Gif *gif) {
    const char trailer = ';';
    if (gif->encoder)
        gif_encoder_close(gif->encoder);
    else if (gif->frame_count)
        fputc(trailer, gif->file);
}
