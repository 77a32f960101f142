#include "pipeline/picture/decode.h"

#include <libexif/exif-data.h>
#include <string.h>

static bool has_at(const Bytes *file, size_t offset, const char *signature) {
    return file->size >= offset + strlen(signature) &&
           !memcmp(file->data + offset, signature, strlen(signature));
}

static bool explain_format(Context *context, const Bytes *file) {
    static const struct {
        size_t offset;
        const char *signature, *name, *command;
    } others[] = {{4, "ftypavi", "AVIF", "avifdec IN out.png"},
                  {4, "ftyphe", "HEIC", "heif-convert IN out.png"},
                  {4, "ftypmif", "HEIC", "heif-convert IN out.png"},
                  {4, "ftyp", "video", "ffmpeg -i IN frames/%04d.png"},
                  {8, "WEBP", "WebP", "dwebp IN -o out.png"},
                  {0, "II*", "TIFF", "convert IN out.png"},
                  {0, "II+", "TIFF", "convert IN out.png"},
                  {0, "MM", "TIFF", "convert IN out.png"},
                  {0, "GIF8", "GIF", "convert IN -coalesce out.png"},
                  {0, "%PDF", "PDF", "pdftoppm -png -r 300 IN out"},
                  {0, "BM", "BMP", "convert IN out.png"},
                  {0, "<svg", "SVG", "rsvg-convert -w 2000 IN -o out.png"}};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (has_at(file, others[i].offset, others[i].signature))
            return fail(context, "it is in %s format, and dotwork reads PNG and JPEG; convert it with: %s",
                        others[i].name, others[i].command);
    return fail(context, file->size ? "it is not a PNG or JPEG picture" : "the file is empty");
}

static bool decode_bytes(Pool *pool, const Bytes *file, Decoded *decoded) {
    if (has_at(file, 1, "PNG"))
        return decode_png(pool, file, decoded);
    if (has_at(file, 0, "\xff\xd8"))
        return decode_jpeg(pool, file, decoded);
    return explain_format(pool->context, file);
}

bool decode_picture(Pool *pool, const char *path, Decoded *decoded) {
    *decoded = (Decoded){.orientation = 1};
    Bytes file;
    if (!read_file(pool, path, (uint64_t)4 << 30, &file))
        return false;
    if (!decode_bytes(pool, &file, decoded))
        return blame(pool->context, "%s", strcmp(path, "-") ? path : "standard input");
    pool_drop(pool, file.data);
    return true;
}

bool decoded_allocate(Pool *pool, Decoded *decoded) {
    if ((double)decoded->width * decoded->height > MAX_PICTURE_PIXELS)
        return fail(pool->context, "%d x %d pixels is over the limit of %d megapixels", decoded->width,
                    decoded->height, MAX_PICTURE_PIXELS / 1000000);
    decoded->samples = pool_take(pool, decoded->height, decoded_row_size(decoded));
    return decoded->samples;
}

int exif_orientation(const uint8_t *exif, size_t size) {
    ExifData *data = exif_data_new_from_data(exif, (unsigned)size);
    if (!data)
        return 1;
    const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
    int orientation = entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2
                          ? exif_get_short(entry->data, exif_data_get_byte_order(data))
                          : 1;
    exif_data_unref(data);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
}
