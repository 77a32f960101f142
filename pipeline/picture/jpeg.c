#include "pipeline/picture/decode.h"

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
    bool in_pixels;
} Trap;

static void on_error(j_common_ptr jpeg) {
    Trap *trap = (Trap *)jpeg->err;
    char message[JMSG_LENGTH_MAX];
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY)
        no_memory(trap->pool->context);
    jpeg->err->format_message(jpeg, message);
    context_fail(trap->pool->context, STATUS_FAILED,
                 "the JPEG is damaged or of a kind that cannot be read (%s)", message);
    longjmp(trap->escape, 1);
}

/* libjpeg only warns of lost data, and fills in grey. Here that is an error. */
static void on_message(j_common_ptr jpeg, int level) {
    /* Some cameras pad a scan by a few bytes. More left over means that decoding lost its way. */
    enum { HARMLESS_PADDING = 16 };
    int code = jpeg->err->msg_code;
    bool padding = code == JWRN_EXTRANEOUS_DATA &&
                   (!((Trap *)jpeg->err)->in_pixels || jpeg->err->msg_parm.i[0] <= HARMLESS_PADDING);
    if (level < 0 && !padding && code != JWRN_JFIF_MAJOR && code != JWRN_NOT_SEQUENTIAL &&
        code != JWRN_BOGUS_ICC)
        on_error(jpeg);
}

/* A progressive file is read whole within one call, so this is the only place to stop it. */
static void on_progress(j_common_ptr jpeg) {
    Trap *trap = (Trap *)jpeg->err;
    if (!context_continues(trap->pool->context))
        longjmp(trap->escape, 1);
}

static void read_extras(Pool *pool, j_decompress_ptr jpeg, Decoded *decoded) {
    for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker; marker = marker->next)
        if (marker->marker == JPEG_APP0 + 1 && marker->data_length > 6 && !memcmp(marker->data, "Exif", 5))
            decoded->orientation = exif_orientation(marker->data, marker->data_length);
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

    trap->in_pixels = true;
    jpeg_start_decompress(jpeg);
    while (jpeg->output_scanline < jpeg->output_height) {
        JSAMPROW row = decoded->samples + jpeg->output_scanline * decoded_row_size(decoded);
        jpeg_read_scanlines(jpeg, &row, 1);
    }
    jpeg_finish_decompress(jpeg);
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
