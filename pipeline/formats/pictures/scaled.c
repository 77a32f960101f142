/* Pictures from sources that give as many pixels as are asked for: a video's frames, and SVG. */
#include "pipeline/formats/pictures/load.h"
#include "pipeline/libraries/cairo/librsvg.h"

#include <math.h>
#include <string.h>

bool picture_plan_scaling(Context *context, const int *size, const Adjustments *adjustments, double pixels,
                          Scaling *scaling) {
    const bool is_turned = adjustments->rotate % 180;
    const double *crop = adjustments->crop;
    *scaling = (Scaling){{size[is_turned], size[!is_turned]}, .shares = {0, 0, 1, 1}};
    const int *sides = scaling->size;
    double *shares = scaling->shares;
    const bool is_in_shares = crop && crop[0] <= 1 && crop[1] <= 1 && crop[2] <= 1 && crop[3] <= 1;
    for (int i = 0; crop && i < 4; i++)
        shares[i] = is_in_shares ? crop[i] : crop[i] / sides[i % 2];

    const bool reaches_outside =
        shares[0] + shares[2] > 1 + 0.5 / sides[0] || shares[1] + shares[3] > 1 + 0.5 / sides[1];
    if (reaches_outside || shares[2] * shares[3] == 0)
        return fail(context, "the crop is empty or reaches outside the picture, which is %d x %d pixels",
                    sides[0], sides[1]);
    for (int axis = 0; axis < 2; axis++)
        shares[axis + 2] = fmin(shares[axis + 2], 1 - shares[axis]);
    scaling->scale = sqrt(pixels / (shares[2] * shares[3] * sides[0] * sides[1]));
    return true;
}

bool picture_develop_scaled(Pool *pool, const Decoded *decoded, const char *path,
                            const Adjustments *adjustments, const Scaling *scaling, Picture *picture) {
    const int *size = scaling->size;
    Adjustments in_shares = *adjustments;
    in_shares.crop = scaling->shares;
    if (!picture_develop(pool, NULL, decoded, path, &in_shares, INFINITY, picture))
        return false;

    for (int i = 0; i < 4; i++)
        picture->file_part[i] =
            (int)lround((double)picture->file_part[i] * size[i % 2] / picture->file_size[i % 2]);
    memcpy(picture->file_size, size, sizeof picture->file_size);
    if (adjustments->shape.width == 0)
        picture->aspect = scaling->shares[2] * size[0] / (scaling->shares[3] * size[1]);
    return true;
}

bool is_svg_picture(const char *path) {
    return file_starts_as(path, looks_like_svg) ||
           (is_svg_file(path) && !file_starts_as(path, looks_like_picture));
}

/* The decoded picture has its size. */
static bool draw_svg(Pool *pool, const SvgFile *svg, Decoded *decoded) {
    if (!decoded_fits(pool->context, decoded))
        return false;
    const Bitmap bitmap = {pool_take(pool, decoded->height, decoded->width * sizeof(uint32_t)),
                           decoded->width, decoded->height, true, affine_scale(1, 1)};
    const bool is_drawn = bitmap.pixels && svg_draw_pixels(pool->context, svg, &bitmap) &&
                          decoded_from_argb(pool, bitmap.pixels, bitmap.columns, bitmap.rows, decoded);
    pool_drop(pool, bitmap.pixels);
    return is_drawn;
}

static bool load_svg(Pool *pool, Pool *scratch, const char *path, const Adjustments *adjustments,
                     double most_pixels, Picture *picture) {
    const double most_drawn_pixels = 3e7, most_side = 32000;
    SvgFile svg;
    if (!svg_open(scratch, path, &svg))
        return false;

    /* A drawing of a few units is enlarged, so that whole numbers can hold its proportions. */
    const double longer = fmax(svg.width, svg.height);
    const bool is_whole = svg.width == floor(svg.width) && svg.height == floor(svg.height);
    const double enlargement = longer > 1e6 || (!is_whole && longer < 100) ? 1000 / longer : 1;
    const int size[2] = {(int)fmax(1, round(svg.width * enlargement)),
                         (int)fmax(1, round(svg.height * enlargement))};
    Scaling scaling;
    if (!picture_plan_scaling(pool->context, size, adjustments, most_pixels, &scaling))
        return prefix_error(pool->context, "%s", path);

    const double scale = fmin(
        scaling.scale, fmin(sqrt(most_drawn_pixels / size[0] / size[1]), most_side / fmax(size[0], size[1])));
    Decoded decoded = {(int)ceil(size[0] * scale), (int)ceil(size[1] * scale), 3, true, .orientation = 1};
    return draw_svg(scratch, &svg, &decoded) &&
           picture_develop_scaled(pool, &decoded, path, adjustments, &scaling, picture);
}

bool picture_load_svg(Pool *pool, const char *path, const Adjustments *adjustments, double most_pixels,
                      Picture *picture) {
    Pool scratch = {.context = pool->context};
    const bool is_loaded = load_svg(pool, &scratch, path, adjustments, most_pixels, picture);
    pool_free(&scratch);
    return is_loaded;
}
