#include "pipeline/formats/pictures/decode.h"

#include "pipeline/base/journal.h"
#include "pipeline/formats/pictures/flipbook.h"

#include <libexif/exif-data.h>
#include <string.h>

typedef bool (*Decoder)(Pool *pool, const Bytes *file, Decoded *decoded);

static bool has_at(const Bytes *file, size_t offset, const char *signature, size_t size) {
    return file->size >= offset + size && !memcmp(file->data + offset, signature, size);
}

/* HEIC and AVIF share their container with video. Its first box lists the brands that the file conforms to.
 */
static bool has_brand(const Bytes *file, const char *brand) {
    if (!has_at(file, 4, "ftyp", 4))
        return false;

    const size_t end = (size_t)(uint8_t)file->data[2] << 8 | (uint8_t)file->data[3];
    for (size_t at = 8; at < end; at += 4)
        if (has_at(file, at, brand, 4))
            return true;
    return false;
}

static bool has_picture_brand(const Bytes *file) {
    return has_brand(file, "mif1") || has_brand(file, "heic") || has_brand(file, "heix") ||
           has_brand(file, "avif");
}

bool looks_like_heif_sequence(const Bytes *start) {
    return has_brand(start, "avis") || has_brand(start, "msf1");
}

/* NULL if the file is in no format that can be read. */
static Decoder decoder_of(const Bytes *file) {
    static const struct {
        size_t offset, size;
        const char *signature;
        Decoder decode;
    } formats[] = {{1, 3, "PNG", decode_png},          {0, 2, "\xff\xd8", decode_jpeg},
                   {8, 4, "WEBP", decode_first_frame}, {0, 4, "GIF8", decode_first_frame},
                   {0, 4, "II*\0", decode_tiff},       {0, 4, "II+\0", decode_tiff},
                   {0, 4, "MM\0*", decode_tiff},       {0, 4, "MM\0+", decode_tiff}};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (has_at(file, formats[i].offset, formats[i].signature, formats[i].size))
            return formats[i].decode;

    /* Text may start with the same two letters, but has no zeros. */
    if (has_at(file, 0, "BM", 2) && has_at(file, 16, "\0\0", 2))
        return decode_bmp;
    return has_picture_brand(file) ? decode_heif : NULL;
}

bool looks_like_picture(const Bytes *start) {
    return decoder_of(start) || looks_like_svg(start);
}

bool looks_like_svg(const Bytes *start) {
    enum { SEARCHED = 1000 };
    const size_t first = has_at(start, 0, "\xef\xbb\xbf", 3) ? 3 : 0;
    const bool is_xml = has_at(start, first, "<?xml", 5) || has_at(start, first, "<!--", 4) ||
                        has_at(start, first, "<!DOCTYPE svg", 13);
    return has_at(start, first, "<svg", 4) ||
           (is_xml && memmem(start->data, start->size < SEARCHED ? start->size : SEARCHED, "<svg", 4));
}

/* Its packets each start with the same byte. A camcorder puts four more before each. */
static bool is_transport_stream(const Bytes *start) {
    enum { PACKET = 188, TIME_CODE = 4, PACKETS_TESTED = 4 };
    for (size_t lead = 0; lead <= TIME_CODE; lead += TIME_CODE) {
        size_t packets = 0;
        while (packets < PACKETS_TESTED && has_at(start, lead + packets * (PACKET + lead), "G", 1))
            packets++;
        if (packets == PACKETS_TESTED)
            return true;
    }
    return false;
}

/* A QuickTime file may start with any of its boxes. */
bool looks_like_video(const Bytes *start) {
    static const char *const boxes[] = {"ftyp", "moov", "mdat", "wide", "free"};
    if (looks_like_picture(start) || has_at(start, 4, "ftypcrx", 7))
        return false;
    for (size_t i = 0; i < COUNT_OF(boxes); i++)
        if (has_at(start, 4, boxes[i], 4))
            return true;

    const bool is_matroska = has_at(start, 0, "\x1a\x45\xdf\xa3", 4),
               is_mxf = has_at(start, 0, "\x06\x0e\x2b\x34", 4);
    const bool is_program_stream = has_at(start, 0, "\0\0\x01\xba", 4);
    return is_matroska || is_mxf || is_program_stream || is_transport_stream(start) ||
           has_at(start, 8, "AVI ", 4);
}

static bool explain_format(Context *context, const Bytes *file) {
    if (looks_like_video(file))
        return fail(
            context,
            "it is a video, not a picture; give it alone to the recipe animation, as in: dotwork clip.mp4");

    if (looks_like_svg(file))
        return fail(context, "an SVG can be read only as a file of its own; or convert it with: rsvg-convert "
                             "-w 2000 IN -o out.png");

    static const struct {
        size_t offset;
        const char *signature, *name, *command;
    } others[] = {{4, "JXL ", "JPEG XL", "djxl IN out.png"},
                  {0, "\xff\x0a", "JPEG XL", "djxl IN out.png"},
                  {0, "8BPS", "Photoshop", "convert 'IN[0]' out.png"},
                  {0, "%PDF", "PDF", "pdftoppm -png -r 300 IN out"}};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (has_at(file, others[i].offset, others[i].signature, strlen(others[i].signature)))
            return fail(context, "it is in %s format, not " PICTURE_FORMATS "; convert it with: %s",
                        others[i].name, others[i].command);
    return fail(context, file->size ? "it is not a " PICTURE_FORMATS " picture" : "the file is empty");
}

bool decode_bytes(Pool *pool, const Bytes *file, Decoded *decoded) {
    *decoded = (Decoded){.orientation = 1};
    if (is_camera_raw(file))
        return fail(pool->context, "it is in camera raw format, which must be developed first; convert it "
                                   "with: darktable-cli IN out.tif");

    const Decoder decode = decoder_of(file);
    return decode ? decode(pool, file, decoded) : explain_format(pool->context, file);
}

bool decode_picture(Pool *pool, const char *path, Decoded *decoded) {
    const char *name = strcmp(path, "-") ? path : "standard input";
    Bytes file;
    if (!read_file(pool, path, MAX_PICTURE_BYTES, &file))
        return false;
    if (!decode_bytes(pool, &file, decoded) || !decoded_make_square(pool, decoded))
        return prefix_error(pool->context, "%s", name);

    if (decoded->oddity)
        warn(pool->context, "%s: %s", name, decoded->oddity);
    pool_drop(pool, file.data);
    return true;
}

bool decoded_fits(Context *context, const Decoded *decoded) {
    if (decoded->width < 1 || decoded->height < 1)
        return fail(context, "the picture has no size");
    return (double)decoded->width * decoded->height <= MAX_PICTURE_PIXELS ||
           fail(context, "%d x %d pixels is over the limit of %d megapixels", decoded->width, decoded->height,
                MAX_PICTURE_PIXELS / 1000000);
}

bool decoded_allocate(Pool *pool, Decoded *decoded) {
    if (!decoded_fits(pool->context, decoded))
        return false;
    decoded->samples = pool_take(pool, decoded->height, decoded_row_size(decoded));
    return decoded->samples;
}

void decoded_divide_by_alpha(const Context *context, const Decoded *decoded) {
    const size_t channels = decoded->colours + 1, count = (size_t)decoded->width * decoded->height * channels;
    const unsigned full = decoded->is_16_bit ? 65535 : 255;
    for (size_t pixel = 0; pixel < count && context_continues(context); pixel += channels) {
        const unsigned alpha = decoded_sample(decoded, pixel + channels - 1);
        for (size_t i = pixel; alpha && i < pixel + channels - 1; i++) {
            unsigned value = decoded_sample(decoded, i);
            decoded_set(decoded, i, value < alpha ? (value * full + alpha / 2) / alpha : full);
        }
    }
}

int exif_orientation(Pool *pool, const uint8_t *exif, size_t size) {
    static const char heading[6] = "Exif";
    const size_t missing = size >= sizeof heading && !memcmp(exif, heading, 5) ? 0 : sizeof heading;
    uint8_t *whole = pool_take(pool, size + missing, 1);
    if (!whole)
        return 1;
    memcpy(whole, heading, missing);
    memcpy(whole + missing, exif, size);

    ExifData *data = exif_data_new_from_data(whole, (unsigned)(size + missing));
    if (!data)
        return 1;
    const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
    int orientation = entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2
                          ? exif_get_short(entry->data, exif_data_get_byte_order(data))
                          : 1;
    exif_data_unref(data);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
}
