/* Writes a raster of bits as a TIFF with Group 4 compression, as platesetters and film printers take it. */
#include "pipeline/libraries/codecs/codecs.h"
#include "pipeline/libraries/codecs/libtiff.h"

#include <assert.h>

typedef struct {
    Libtiff library;
    TIFF *tiff;
    const Raster *raster;
    uint8_t *row;
} TiffWriter;

static void set_fields(const TiffWriter *writer) {
    const Raster *raster = writer->raster;
    const struct {
        uint32_t tag, value;
    } fields[] = {{TIFFTAG_IMAGEWIDTH, raster->columns},
                  {TIFFTAG_IMAGELENGTH, raster->rows},
                  {TIFFTAG_ROWSPERSTRIP, raster->rows},
                  {TIFFTAG_BITSPERSAMPLE, 1},
                  {TIFFTAG_SAMPLESPERPIXEL, 1},
                  {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                  {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE},
                  {TIFFTAG_COMPRESSION, COMPRESSION_CCITTFAX4},
                  {TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH}};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        writer->library.TIFFSetField(writer->tiff, fields[i].tag, fields[i].value);
    writer->library.TIFFSetField(writer->tiff, TIFFTAG_XRESOLUTION, raster->dpi);
    writer->library.TIFFSetField(writer->tiff, TIFFTAG_YRESOLUTION, raster->dpi);
}

static bool write_band(void *user, const Bitmap *band, int top) {
    const TiffWriter *writer = user;
    for (int y = 0; y < band->rows; y++) {
        raster_pack_row(writer->raster, band, y, writer->row);
        for (size_t i = 0; i < raster_row_size(writer->raster); i++)
            writer->row[i] ^= 255;
        if (writer->library.TIFFWriteScanline(writer->tiff, writer->row, top + y, 0) < 0)
            return false;
    }
    return true;
}

bool raster_write_tiff(Context *context, FILE *file, const void *raster) {
    TiffWriter writer = {.raster = raster};
    assert(writer.raster->pixels == PIXELS_BITS);
    if (!libtiff_load(context, &writer.library))
        return false;

    Pool scratch = {.context = context};
    writer.row = pool_take(&scratch, raster_row_size(raster), 1);
    writer.tiff = writer.row ? libtiff_open(&writer.library, file, "w") : NULL;
    bool written = false;
    if (writer.tiff) {
        set_fields(&writer);
        written = raster_draw(context, raster, write_band, &writer) && writer.library.TIFFFlush(writer.tiff);
        writer.library.TIFFCleanup(writer.tiff);
    }

    pool_free(&scratch);
    fseeko(file, 0, SEEK_END);
    return written || fail(context, "libtiff could not write the plate");
}

bool tiff_can_be_written(Context *context) {
    return libtiff_load(context, &(Libtiff){0});
}
