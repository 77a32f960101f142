/* HEIC and AVIF. libheif is loaded when first used: it brings video codecs with it. */
#include "pipeline/libraries/codecs/codecs.h"
#include "pipeline/libraries/codecs/heif_boxes.h"
#include "pipeline/system/library.h"
#include "pipeline/values/signatures.h"

#include <lcms2.h>
#include <libheif/heif.h>
#include <math.h>
#include <string.h>

/* clang-format off */
#define EACH_HEIF_FUNCTION(X) \
    X(heif_context_alloc) \
    X(heif_context_free) \
    X(heif_context_read_from_memory_without_copy) \
    X(heif_context_get_primary_image_handle) \
    X(heif_image_handle_release) \
    X(heif_image_handle_get_width) \
    X(heif_image_handle_get_height) \
    X(heif_image_handle_has_alpha_channel) \
    X(heif_image_handle_is_premultiplied_alpha) \
    X(heif_image_handle_get_luma_bits_per_pixel) \
    X(heif_image_handle_get_raw_color_profile_size) \
    X(heif_image_handle_get_raw_color_profile) \
    X(heif_image_handle_get_nclx_color_profile) \
    X(heif_nclx_color_profile_free) \
    X(heif_decode_image) \
    X(heif_image_release) \
    X(heif_image_get_colorspace) \
    X(heif_image_get_nclx_color_profile) \
    X(heif_image_get_width) \
    X(heif_image_get_height) \
    X(heif_image_get_bits_per_pixel_range) \
    X(heif_image_get_plane_readonly)
/* clang-format on */

typedef struct {
    EACH_HEIF_FUNCTION(AS_FUNCTION_FIELD)
} Libheif;

typedef struct {
    Libheif library;
    struct heif_context *file;
    struct heif_image_handle *handle;
    struct heif_image *image;
} Heif;

static bool went_well(Context *context, struct heif_error error) {
    enum { NO_MATCHING_DECODER = 6003 }; /* from 1.18 on */
    if (error.code == heif_error_Ok)
        return true;
    if (error.subcode == heif_suberror_Unsupported_codec || (int)error.subcode == NO_MATCHING_DECODER)
        return fail(context, "libheif has no decoder for this picture; install libheif-plugin-libde265 for "
                             "HEIC, or libheif-plugin-dav1d for AVIF");
    return fail(context, "the HEIC or AVIF is damaged, cut short or of a kind that cannot be read (%.*s)",
                (int)strcspn(error.message, "\n"), error.message);
}

/* A profile with the file's primaries, and sRGB's curve unless it states a power. */
static void profile_of_primaries(Pool *pool, const struct heif_color_profile_nclx *codes, Decoded *decoded) {
    const cmsCIExyY white = {codes->color_primary_white_x, codes->color_primary_white_y, 1};
    const cmsCIExyYTRIPLE primaries = {{codes->color_primary_red_x, codes->color_primary_red_y, 1},
                                       {codes->color_primary_green_x, codes->color_primary_green_y, 1},
                                       {codes->color_primary_blue_x, codes->color_primary_blue_y, 1}};
    cmsToneCurve *curve = decoded->gamma > 0
                              ? cmsBuildGamma(NULL, 1 / decoded->gamma)
                              : cmsBuildParametricToneCurve(
                                    NULL, 4, (double[]){2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045});
    cmsHPROFILE profile =
        curve ? cmsCreateRGBProfile(&white, &primaries, (cmsToneCurve *[]){curve, curve, curve}) : NULL;

    cmsUInt32Number size = 0;
    char *bytes = profile && cmsSaveProfileToMem(profile, NULL, &size) ? pool_take(pool, size, 1) : NULL;
    if (bytes && cmsSaveProfileToMem(profile, bytes, &size))
        decoded->profile = (Bytes){bytes, size};
    cmsCloseProfile(profile);
    cmsFreeToneCurve(curve);
}

/* The numbers are those of ITU-T H.273. */
static void read_colour_codes(Pool *pool, const Heif *heif, Decoded *decoded) {
    enum { SRGB_PRIMARIES = 1, GAMMA_28 = 5, LINEAR = 8, PQ = 16, HLG = 18 };
    struct heif_color_profile_nclx *codes = NULL;
    if (heif->library.heif_image_handle_get_nclx_color_profile(heif->handle, &codes).code || !codes)
        return;

    const int transfer = codes->transfer_characteristics;
    decoded->gamma = transfer == LINEAR ? 1 : transfer == GAMMA_28 ? 1 / 2.8 : 0;
    if (transfer == PQ || transfer == HLG)
        decoded->oddity = "it is HDR, and is read as if it were not; for true tones, export it as SDR";
    if ((int)codes->color_primaries != SRGB_PRIMARIES && codes->color_primary_white_y > 0)
        profile_of_primaries(pool, codes, decoded);
    heif->library.heif_nclx_color_profile_free(codes);
}

static void read_colours(Pool *pool, const Heif *heif, Decoded *decoded) {
    const size_t size = heif->library.heif_image_handle_get_raw_color_profile_size(heif->handle);
    char *bytes = size ? pool_take(pool, size, 1) : NULL;
    if (bytes && !heif->library.heif_image_handle_get_raw_color_profile(heif->handle, bytes).code)
        decoded->profile = (Bytes){bytes, size};
    else
        read_colour_codes(pool, heif, decoded);
}

static bool copy_pixels(Pool *pool, const Heif *heif, Decoded *decoded) {
    const Libheif *library = &heif->library;
    int stride;
    const uint8_t *pixels =
        library->heif_image_get_plane_readonly(heif->image, heif_channel_interleaved, &stride);
    const int bits = library->heif_image_get_bits_per_pixel_range(heif->image, heif_channel_interleaved);
    decoded->width = library->heif_image_get_width(heif->image, heif_channel_interleaved);
    decoded->height = library->heif_image_get_height(heif->image, heif_channel_interleaved);
    if (!decoded_allocate(pool, decoded))
        return false;

    const size_t count = (size_t)decoded->width * (3 + decoded->has_alpha);
    const unsigned most = bits > 8 && bits < 16 ? (1U << bits) - 1 : 65535;
    for (size_t y = 0; y < (size_t)decoded->height && context_continues(pool->context); y++) {
        const uint8_t *row = pixels + y * stride;
        for (size_t i = 0; i < count; i++)
            decoded_set(decoded, y * count + i,
                        decoded->is_16_bit ? ((row[2 * i] | row[2 * i + 1] << 8) * 65535U + most / 2) / most
                                           : row[i]);
    }
    return true;
}

static bool is_all_grey(const Decoded *decoded) {
    const size_t channels = 3 + decoded->has_alpha,
                 count = (size_t)decoded->width * decoded->height * channels;
    for (size_t pixel = 0; pixel < count; pixel += channels)
        if (decoded_sample(decoded, pixel) != decoded_sample(decoded, pixel + 1) ||
            decoded_sample(decoded, pixel) != decoded_sample(decoded, pixel + 2))
            return false;
    return true;
}

static bool has_limited_range(const Heif *heif, const struct heif_image *stored) {
    struct heif_color_profile_nclx *codes = NULL;
    if (heif->library.heif_image_handle_get_nclx_color_profile(heif->handle, &codes).code || !codes)
        heif->library.heif_image_get_nclx_color_profile(stored, &codes);
    const bool is_limited = codes && !codes->full_range_flag;
    if (codes)
        heif->library.heif_nclx_color_profile_free(codes);
    return is_limited;
}

/* From 16 for black and 235 for white. */
static void copy_limited_greys(const Heif *heif, const struct heif_image *stored, const Decoded *decoded) {
    int stride;
    const uint8_t *greys = heif->library.heif_image_get_plane_readonly(stored, heif_channel_Y, &stride);
    const int bits = heif->library.heif_image_get_bits_per_pixel_range(stored, heif_channel_Y);
    const double full = decoded->is_16_bit ? 65535 : 255, step = ldexp(1, bits - 8);
    for (size_t y = 0; y < (size_t)decoded->height; y++)
        for (size_t x = 0; x < (size_t)decoded->width; x++) {
            const uint8_t *row = greys + y * stride;
            const double level = (bits > 8 ? ((const uint16_t *)row)[x] : row[x]) / step;
            for (size_t c = 0; c < 3; c++)
                decoded_set(decoded, (y * decoded->width + x) * (3 + decoded->has_alpha) + c,
                            (unsigned)lround(full * fmax(0, fmin(1, (level - 16) / (235 - 16)))));
        }
}

/* Some versions of libheif turn grey into RGB without regard to its range, so such greys are taken as stored.
 */
static void mend_grey_range(const Heif *heif, const Decoded *decoded) {
    const Libheif *library = &heif->library;
    struct heif_image *stored = NULL;
    if (!is_all_grey(decoded) ||
        library
            ->heif_decode_image(heif->handle, &stored, heif_colorspace_undefined, heif_chroma_undefined, NULL)
            .code)
        return;

    const bool has_same_size = library->heif_image_get_width(stored, heif_channel_Y) == decoded->width &&
                               library->heif_image_get_height(stored, heif_channel_Y) == decoded->height;
    if (library->heif_image_get_colorspace(stored) != heif_colorspace_RGB && has_same_size &&
        has_limited_range(heif, stored))
        copy_limited_greys(heif, stored, decoded);
    library->heif_image_release(stored);
}

/* libheif turns and mirrors the picture as the container says. Any EXIF orientation only repeats that. */
static bool read_picture(Pool *pool, Heif *heif, const Bytes *file, Decoded *decoded) {
    static const enum heif_chroma layouts[2][2] = {
        {heif_chroma_interleaved_RGB, heif_chroma_interleaved_RGBA},
        {heif_chroma_interleaved_RRGGBB_LE, heif_chroma_interleaved_RRGGBBAA_LE}};
    const Libheif *library = &heif->library;
    Context *context = pool->context;
    if (!went_well(context, library->heif_context_read_from_memory_without_copy(heif->file, file->data,
                                                                                file->size, NULL)) ||
        !went_well(context, library->heif_context_get_primary_image_handle(heif->file, &heif->handle)))
        return false;

    decoded->width = library->heif_image_handle_get_width(heif->handle);
    decoded->height = library->heif_image_handle_get_height(heif->handle);
    decoded->colours = 3;
    decoded->has_alpha = library->heif_image_handle_has_alpha_channel(heif->handle);
    decoded->is_16_bit = library->heif_image_handle_get_luma_bits_per_pixel(heif->handle) > 8;
    if (!decoded_fits(context, decoded) ||
        !went_well(context,
                   library->heif_decode_image(heif->handle, &heif->image, heif_colorspace_RGB,
                                              layouts[decoded->is_16_bit][decoded->has_alpha], NULL)) ||
        !copy_pixels(pool, heif, decoded))
        return false;

    mend_grey_range(heif, decoded);
    if (decoded->has_alpha && library->heif_image_handle_is_premultiplied_alpha(heif->handle))
        decoded_divide_by_alpha(context, decoded);
    read_colours(pool, heif, decoded);
    if (!decoded->oddity && looks_like_heif_sequence(file))
        decoded->oddity = "of its frames only the first is used; the animation recipe takes them all";
    return context_continues(context);
}

static bool try_reading(Pool *pool, const Libheif *library, const Bytes *file, Decoded *decoded) {
    Heif heif = {*library, .file = library->heif_context_alloc()};
    const bool is_read = heif.file ? read_picture(pool, &heif, file, decoded) : no_memory(pool->context);
    library->heif_image_release(heif.image);
    library->heif_image_handle_release(heif.handle);
    library->heif_context_free(heif.file);
    return is_read;
}

bool decode_heif(Pool *pool, const Bytes *file, Decoded *decoded) {
    static const char *const files[] = {"libheif.so.1", NULL};
    static const char *const names[] = {EACH_HEIF_FUNCTION(AS_FUNCTION_NAME) NULL};
    Libheif library;
    if (!library_load(files, names, &library))
        return fail(pool->context, "HEIC and AVIF files need libheif 1.12 or later (the package libheif1)");
    if (try_reading(pool, &library, file, decoded))
        return true;

    const Bytes simpler = {pool_copy(pool, file->data, file->size, 1), file->size};
    if (!simpler.data || !context_continues(pool->context))
        return false;
    heif_drop_extras(&simpler);
    bool is_read = try_reading(pool, &library, &simpler, decoded);
    if (!is_read) {
        decoded->orientation = heif_take_mirroring(&simpler);
        is_read = decoded->orientation != 1 && try_reading(pool, &library, &simpler, decoded);
    }
    pool_drop(pool, simpler.data);
    return is_read;
}
