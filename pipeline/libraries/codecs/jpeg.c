#include "pipeline/libraries/codecs/codecs.h"

#include <jpeglib.h>
/* Needs the settings that jpeglib.h brings. */
#include <jerror.h>

#include <setjmp.h>
#include <string.h>

typedef struct {
    struct jpeg_error_mgr manager;
    jmp_buf escape;
    Pool *pool;
    struct jpeg_progress_mgr monitor;
    const char *oddity;
    bool lacks_end;
} Trap;

static void on_error(j_common_ptr jpeg) {
    Trap *trap = (Trap *)jpeg->err;
    char message[JMSG_LENGTH_MAX];
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        no_memory(trap->pool->context);
    jpeg->err->format_message(jpeg, message);
    context_fail(trap->pool->context, DOTWORK_FAILED,
                 "the JPEG is damaged or of a kind that cannot be read (%s)", message);
    longjmp(trap->escape, 1);
}

/* libjpeg only warns of lost data, and fills in grey. Here that is an error. */
static void on_message(j_common_ptr jpeg, int level) {
    Trap *trap = (Trap *)jpeg->err;
    if (level >= 0)
        return;

    switch (jpeg->err->msg_code) {
    case JWRN_JFIF_MAJOR:
    case JWRN_NOT_SEQUENTIAL:
        return;
    case JWRN_BOGUS_ICC:
        trap->oddity = "its colour profile is damaged, and is ignored";
        return;
    case JWRN_EXTRANEOUS_DATA:
        trap->oddity = "the JPEG has stray bytes; they are usually padding, but check the picture";
        return;
    case JWRN_ADOBE_XFORM:
        trap->oddity = "the JPEG names an unknown colour transform, so the usual one is assumed";
        return;
    case JWRN_JPEG_EOF:
        trap->oddity = "the JPEG has no end marker, but every row is there";
        trap->lacks_end = true;
        return;
    default:
        on_error(jpeg);
    }
}

/* A file may end between two scans, of which libjpeg says nothing. Nor can it tell where arithmetic coding
 * should end. */
static bool has_every_scan(j_decompress_ptr jpeg) {
    for (int c = 0; c < jpeg->num_components; c++) {
        if (!jpeg->comp_info[c].quant_table)
            return false;
        for (int k = 0; jpeg->coef_bits && k < DCTSIZE2; k++)
            if (jpeg->coef_bits[c][k])
                return false;
    }
    return !jpeg->arith_code;
}

/* A progressive file is read whole within one call, so this is the only place to stop it. */
static void on_progress(j_common_ptr jpeg) {
    Trap *trap = (Trap *)jpeg->err;
    if (!context_continues(trap->pool->context))
        longjmp(trap->escape, 1);
}

static void read_extras(Pool *pool, j_decompress_ptr jpeg, Decoded *decoded) {
    /* A later block is a thumbnail's, or what an editor left behind. */
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next) {
        if (marker->marker == JPEG_APP0 + 1 && marker->data_length > 6 && !memcmp(marker->data, "Exif", 5)) {
            decoded->orientation = exif_orientation(pool, marker->data, marker->data_length);
            break;
        }
    }

    decoded_set_resolution(decoded, jpeg->X_density, jpeg->Y_density);

    JOCTET *profile;
    unsigned size;
    if (jpeg_read_icc_profile(jpeg, &profile, &size) && pool_defer(pool, free, profile))
        decoded->profile = (Bytes){(char *)profile, size};
}

static bool read_pixels(j_decompress_ptr jpeg, const Bytes *file, Decoded *decoded, Trap *trap) {
    if (setjmp(trap->escape))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg->progress = &trap->monitor;
    jpeg_mem_src(jpeg, (const unsigned char *)file->data, file->size);
    jpeg_save_markers(jpeg, JPEG_APP0 + 1, 0xffff);
    jpeg_save_markers(jpeg, JPEG_APP0 + 2, 0xffff);
    jpeg_read_header(jpeg, TRUE);
    read_extras(trap->pool, jpeg, decoded);
    if (jpeg->out_color_space == JCS_UNKNOWN)
        return fail(trap->pool->context, "a JPEG with %d channels cannot be read", jpeg->num_components);

    decoded->width = (int)jpeg->image_width;
    decoded->height = (int)jpeg->image_height;
    decoded->colours = jpeg->num_components;
    if (!decoded_allocate(trap->pool, decoded))
        return false;

    const bool is_adobe = jpeg->saw_Adobe_marker;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row = decoded->samples + jpeg->output_scanline * decoded_row_size(decoded);
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    if (trap->lacks_end && !has_every_scan(jpeg))
        return fail(trap->pool->context, "the JPEG is cut short");
    jpeg_finish_decompress(jpeg);

    /* Only Adobe's programs, and those that write their marker, store ink as its complement. */
    const size_t size = decoded_row_size(decoded) * decoded->height;
    for (size_t i = 0; decoded->colours == 4 && !is_adobe && i < size; i++)
        decoded->samples[i] ^= 255;
    decoded->oddity = trap->oddity;
    return true;
}

bool decode_jpeg(Pool *pool, const Bytes *file, Decoded *decoded) {
    Trap trap = {.pool = pool, .monitor.progress_monitor = on_progress};
    struct jpeg_decompress_struct jpeg = {.err = jpeg_std_error(&trap.manager)};
    trap.manager.error_exit = on_error;
    trap.manager.emit_message = on_message;
    bool read = read_pixels(&jpeg, file, decoded, &trap);
    jpeg_destroy_decompress(&jpeg);
    return read;
}
