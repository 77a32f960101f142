#include "pipeline/formats/pictures/decode.h"

#include "pipeline/base/journal.h"
#include "pipeline/libraries/codecs/codecs.h"
#include "pipeline/libraries/optional.h"

#include <inttypes.h>
#include <string.h>

typedef bool (*Decoder)(Pool *pool, const Bytes *file, Decoded *decoded);

const char *first_frame_oddity(Pool *pool, int64_t frame_count) {
    if (frame_count < 2)
        return NULL;
    return pool_print(pool,
                      "it has %" PRId64
                      " frames, of which only the first is used; the animation recipe takes them all",
                      frame_count);
}

static bool decode_first_frame(Pool *pool, const Bytes *file, Decoded *decoded) {
    Flipbook book;
    if (!flipbook_open(pool, file, &book) || !flipbook_frame(&book, 0, pool, decoded))
        return false;
    pool_drop(pool, book.canvas.samples);
    decoded->oddity = first_frame_oddity(pool, book.frame_count);
    return true;
}

static bool decode_still_png(Pool *pool, const Bytes *file, Decoded *decoded) {
    const bool is_read = decode_png(pool, file, decoded);
    decoded->oddity = first_frame_oddity(pool, apng_frame_count(file));
    return is_read;
}

typedef struct {
    Decoder decode; /* NULL if the file is in no format that can be read */
    const char *library;
} Codec;

static Codec codec_of(const Bytes *file) {
    static const struct {
        size_t offset, size;
        const char *signature;
        Codec codec;
    } formats[] = {{1, 3, "PNG", {decode_still_png, "png"}},     {0, 2, "\xff\xd8", {decode_jpeg, "jpeg"}},
                   {8, 4, "WEBP", {decode_first_frame, "webp"}}, {0, 4, "GIF8", {decode_first_frame, "gif"}},
                   {0, 4, "II*\0", {decode_tiff, "tiff"}},       {0, 4, "II+\0", {decode_tiff, "tiff"}},
                   {0, 4, "MM\0*", {decode_tiff, "tiff"}},       {0, 4, "MM\0+", {decode_tiff, "tiff"}}};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (bytes_have_at(file, formats[i].offset, formats[i].signature, formats[i].size))
            return formats[i].codec;

    /* Text may start with the same two letters, but has no zeros. */
    if (bytes_have_at(file, 0, "BM", 2) && bytes_have_at(file, 16, "\0\0", 2))
        return (Codec){decode_bmp, ""};
    return (Codec){looks_like_heif(file) ? decode_heif : NULL, "heif"};
}

static bool is_for_host(const Context *context, Codec codec) {
    return library_absence(codec.library) && context->host.decode_picture;
}

bool flipbook_open(Pool *pool, const Bytes *file, Flipbook *book) {
    *book = (Flipbook){
        .pool = pool, .file = *file, .canvas = {.colours = 3, .has_alpha = true, .orientation = 1}};
    bool (*open)(Flipbook *) = NULL;
    if (file->size >= 4 && !memcmp(file->data, "GIF8", 4))
        open = open_gif;
    else if (file->size >= 12 && !memcmp(file->data + 8, "WEBP", 4))
        open = open_webp;
    else if (apng_frame_count(file) > 1)
        open = open_apng;
    if (open && is_for_host(pool->context, codec_of(file)))
        open = open_hosted;
    return !open || (open(book) && decoded_fits(pool->context, &book->canvas));
}

bool looks_like_picture(const Bytes *start) {
    return codec_of(start).decode || looks_like_svg(start);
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
        if (bytes_have_at(file, others[i].offset, others[i].signature, strlen(others[i].signature)))
            return fail(context, "it is in %s format, not " PICTURE_FORMATS "; convert it with: %s",
                        others[i].name, others[i].command);
    return fail(context, file->size ? "it is not a " PICTURE_FORMATS " picture" : "the file is empty");
}

bool decode_bytes(Pool *pool, const Bytes *file, Decoded *decoded) {
    *decoded = (Decoded){.orientation = 1};
    if (is_camera_raw(file))
        return fail(pool->context, "it is in camera raw format, which must be developed first; convert it "
                                   "with: darktable-cli IN out.tif");

    const Codec codec = codec_of(file);

    if (!codec.decode)
        return explain_format(pool->context, file);
    return is_for_host(pool->context, codec) ? decode_hosted(pool, file, decoded)
                                             : codec.decode(pool, file, decoded);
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
