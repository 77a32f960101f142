/* Textures are kept as files, in the two formats that every 3D tool reads. */
#include "pipeline/formats/meshes/mesh_files.h"
#include "pipeline/formats/pictures/png_writer.h"

#include <inttypes.h>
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

    return png_encode(pool, &(Decoded){picture->width, picture->height, 3, true, .samples = pixels}, file);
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

#define MOST_PAINT_PIXELS 4.2e6

static bool load_textures(Pool *pool, const Mesh *mesh, Paint *paint) {
    bool has_any = false;
    paint->textures = pool_take(pool, mesh->texture_count + 1, sizeof(Map));
    for (int m = 0; paint->textures && m < mesh->material_count; m++) {
        const int index = mesh->materials[m].textures[BASE_TEXTURE];
        if (!index || paint->textures[index].grid.values)
            continue;

        Pool scratch = {.context = pool->context};
        Picture picture;
        has_any = texture_decode(&scratch, &mesh->textures[index - 1], MOST_PAINT_PIXELS, &picture) &&
                  map_of_picture(pool, &picture, WHITE_IS_FULL, &paint->textures[index]);
        pool_free(&scratch);
        if (!has_any)
            return false;
    }
    return has_any || fail(pool->context, "%s has no texture to take a density from", mesh->name);
}

bool paint_load(Pool *pool, const Mesh *mesh, const PaintKeys *keys, Paint *paint) {
    *paint = (Paint){mesh, .source = keys->source, .colour_set = (int)keys->colour_set};
    if (keys->density && !map_load(pool, keys->density, WHITE_IS_FULL, MOST_PAINT_PIXELS, &paint->picture))
        return false;

    if (keys->source == PAINT_TEXTURE)
        return load_textures(pool, mesh, paint);
    if (keys->source && !mesh->colour_set_count)
        return fail(pool->context, "%s has no vertex colours to take a density from", mesh->name);
    if (keys->source && keys->colour_set >= mesh->colour_set_count)
        return fail(pool->context, "%s has no set %" PRId64 " of vertex colours; its last is %d", mesh->name,
                    keys->colour_set, mesh->colour_set_count - 1);
    return true;
}
