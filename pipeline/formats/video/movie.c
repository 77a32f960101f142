#include "pipeline/formats/video/movie.h"

#include <math.h>
#include <string.h>

bool movie_raster(Context *context, const Sheet *sheet, int64_t width, Raster *raster) {
    const Placement *page = &sheet->placement;
    const double scale =
        width ? (double)width / page->width : USUAL_VIDEO_SIDE / fmax(page->width, page->height);
    const double columns = 2 * fmax(1, round(page->width * scale / 2)),
                 rows = 2 * fmax(1, round(page->height * scale / 2));
    if (fmax(columns, rows) > MAX_VIDEO_SIDE)
        return misuse(context, "a video of %.0f x %.0f pixels is over the limit of %d a side", columns, rows,
                      MAX_VIDEO_SIDE);

    *raster =
        (Raster){.width = page->width, .height = page->height, .columns = (int)columns, .rows = (int)rows};
    sheet_paint_raster(sheet, raster);
    return true;
}

typedef struct {
    const Raster *raster;
    uint8_t *pixels;
} Packer;

static bool pack_band(void *reader, const Bitmap *band, int top) {
    const Packer *packer = reader;
    for (int y = 0; y < band->rows; y++)
        raster_pack_row(packer->raster, band, y,
                        packer->pixels + (top + y) * raster_row_size(packer->raster));
    return true;
}

/* An encoder that takes no more has failed, and its end tells why. */
static bool feed(Context *context, Program *encoder, const uint8_t *pixels, size_t size) {
    const char *complaint;
    return program_write(encoder, pixels, size) ||
           (program_finish(encoder, &complaint) && fail(context, "ffmpeg ended before the last frame"));
}

bool movie_add_frame(Context *context, const Raster *raster, Program *encoders, int count) {
    Pool scratch = {.context = context};
    const size_t size = raster_row_size(raster) * raster->rows;
    Packer packer = {raster, pool_take(&scratch, size, 1)};
    bool added = packer.pixels && raster_draw(context, raster, pack_band, &packer);
    for (int i = 0; added && i < count; i++)
        added = !encoders[i].process.id || feed(context, &encoders[i], packer.pixels, size);
    pool_free(&scratch);
    return added;
}

bool movie_close(Program *encoder, Output *output, bool written) {
    const char *complaint = NULL;
    written = written && program_finish(encoder, &complaint);
    program_stop(encoder);

    /* ffmpeg can end well though the disk filled while it closed the file. */
    if (written && complaint && (strstr(complaint, "writing trailer") || strstr(complaint, "closing file")))
        written = fail(output->context, "cannot write %s: %s", output->path, complaint);
    else if (written && complaint)
        warn(output->context, "ffmpeg: %s", complaint);
    fseeko(output->file, 0, SEEK_END);
    if (written && ftello(output->file) == 0)
        written = fail(output->context, "cannot write %s: ffmpeg left it empty", output->path);
    return output_close(output, written);
}
