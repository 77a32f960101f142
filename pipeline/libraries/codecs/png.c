#include "pipeline/libraries/codecs/codecs.h"

#include <png.h>
#include <string.h>

static void on_error(png_structp png, png_const_charp message) {
    context_fail(png_get_error_ptr(png), DOTWORK_FAILED, "the PNG is damaged (%s)", message);
    png_longjmp(png, 1);
}

/* Warnings are about extras that libpng has set aside; the pixels are whole. */
static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void read_bytes(png_structp png, png_bytep to, size_t size) {
    Bytes *rest = png_get_io_ptr(png);
    if (size > rest->size)
        png_error(png, "it is cut short");
    memcpy(to, rest->data, size);
    rest->data += size;
    rest->size -= size;
}

static void read_extras(Pool *pool, png_structp png, png_infop info, Decoded *decoded) {
    png_charp name;
    png_bytep data;
    png_uint_32 size;
    int compression;
    double gamma;
    if (png_get_iCCP(png, info, &name, &compression, &data, &size))
        decoded->profile = (Bytes){pool_copy(pool, data, size, 1), size};

    if (png_get_gAMA(png, info, &gamma) && !png_get_valid(png, info, PNG_INFO_sRGB))
        decoded_set_gamma(decoded, gamma);
    if (png_get_eXIf_1(png, info, &size, &data))
        decoded->orientation = exif_orientation(pool, data, size);

    png_uint_32 across, down;
    if (png_get_pHYs(png, info, &across, &down, &(int){0}))
        decoded_set_resolution(decoded, across, down);
}

static bool read_pixels(Pool *pool, png_structp png, png_infop info, Decoded *decoded) {
    png_set_user_limits(png, MAX_PICTURE_PIXELS, MAX_PICTURE_PIXELS);
    png_read_info(png, info);
    png_set_expand(png);
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        png_set_swap(png);

    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    decoded->width = (int)png_get_image_width(png, info);
    decoded->height = (int)png_get_image_height(png, info);
    decoded->has_alpha = png_get_color_type(png, info) & PNG_COLOR_MASK_ALPHA;
    decoded->colours = png_get_channels(png, info) - decoded->has_alpha;
    decoded->is_16_bit = png_get_bit_depth(png, info) == 16;
    if (!decoded_allocate(pool, decoded))
        return false;

    for (int pass = 0; pass < passes; pass++)
        for (int y = 0; y < decoded->height; y++) {
            if (!context_continues(pool->context))
                return false;
            png_read_row(png, decoded->samples + y * decoded_row_size(decoded), NULL);
        }

    png_read_end(png, info);
    read_extras(pool, png, info, decoded);
    return context_continues(pool->context);
}

static bool read_guarded(Pool *pool, png_structp png, png_infop info, Decoded *decoded) {
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_pixels(pool, png, info, decoded);
}

bool decode_png(Pool *pool, const Bytes *file, Decoded *decoded) {
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, pool->context, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    Bytes rest = *file;
    png_set_read_fn(png, &rest, read_bytes);
    bool read = info ? read_guarded(pool, png, info, decoded) : no_memory(pool->context);
    png_destroy_read_struct(&png, &info, NULL);

    return read;
}
