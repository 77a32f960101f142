/* Textures are kept as files, in the two formats that every 3D tool reads. */
#include "pipeline/values/mesh.h"

#include <png.h>
#include <string.h>

bool texture_decode(Pool *pool, const Texture *texture, double most_pixels, Picture *picture) {
    Pool scratch = {.context = pool->context};
    Decoded decoded;
    const Adjustments as_stored = {NO_ADJUSTMENTS, .is_data = true};
    const bool done =
        decode_bytes(&scratch, &texture->file, &decoded) &&
        picture_develop(pool, &scratch, &decoded, "a texture", &as_stored, most_pixels, picture);
    pool_free(&scratch);
    return done;
}

static bool encode_png(Pool *pool, Pool *scratch, const Picture *picture, Bytes *file) {
    uint8_t *pixels = pool_take(scratch, picture_pixels(picture), 4);
    if (!pixels)
        return false;
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        for (int c = 0; c < 3; c++)
            pixels[4 * i + c] = (uint8_t)lroundf(255 * fminf(1, fmaxf(0, picture->rgb[3 * i + c])));
        pixels[4 * i + 3] = picture->alpha ? (uint8_t)lroundf(255 * picture->alpha[i]) : 255;
    }

    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = picture->width,
                       .height = picture->height,
                       .format = PNG_FORMAT_RGBA,
                       .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    char *bytes = pool_take(scratch, size + 1, 1);
    if (!bytes || !png_image_write_to_memory(&image, bytes, &size, false, pixels, 0, NULL))
        return no_memory(pool->context);
    *file = (Bytes){pool_copy(pool, bytes, size + 1, 1), size};
    return file->data;
}

bool texture_from_bytes(Pool *pool, const Bytes *file, Texture *texture) {
    enum { MOST_CONVERTED_PIXELS = 4096 * 4096 };
    const bool is_png = file->size > 4 && !memcmp(file->data, "\x89PNG", 4),
               is_jpeg = file->size > 4 && !memcmp(file->data, "\xff\xd8", 2);
    *texture = (Texture){*file, !is_jpeg};

    /* Even one that is kept as it is must be known to be whole. */
    Pool scratch = {.context = pool->context};
    Picture picture;
    const bool done = is_png || is_jpeg
                          ? decode_bytes(&scratch, file, &(Decoded){0})
                          : texture_decode(&scratch, texture, MOST_CONVERTED_PIXELS, &picture) &&
                                encode_png(pool, &scratch, &picture, &texture->file);
    pool_free(&scratch);
    return done;
}
