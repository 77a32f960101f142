#include "pipeline/libraries/codecs/codecs.h"

#include <webp/decode.h>
#include <webp/demux.h>

#define DAMAGED "the WebP is damaged or cut short"

static void delete_demuxer(void *demuxer) {
    WebPDemuxDelete(demuxer);
}

static bool read_cel(const Flipbook *book, Pool *scratch, int64_t frame, Cel *cel) {
    WebPIterator found;
    if (!WebPDemuxGetFrame(book->reader, (int)frame + 1, &found))
        return fail(scratch->context, DAMAGED);

    *cel = (Cel){.pixels = {.width = found.width, .height = found.height, .colours = 3, .has_alpha = true},
                 .left = found.x_offset,
                 .top = found.y_offset,
                 .blends = found.blend_method == WEBP_MUX_BLEND,
                 .disposal = found.dispose_method == WEBP_MUX_DISPOSE_BACKGROUND ? CEL_CLEARS : CEL_STAYS};
    const WebPData bytes = found.fragment;
    WebPDemuxReleaseIterator(&found);
    if (!decoded_allocate(scratch, &cel->pixels))
        return false;

    const size_t stride = decoded_row_size(&cel->pixels);
    return WebPDecodeRGBAInto(bytes.bytes, bytes.size, cel->pixels.samples, stride * cel->pixels.height,
                              (int)stride) ||
           fail(scratch->context, DAMAGED);
}

static WebPData chunk_of(const WebPDemuxer *demuxer, const char *name) {
    WebPChunkIterator found;
    WebPData chunk = WebPDemuxGetChunk(demuxer, name, 1, &found) ? found.chunk : (WebPData){0};
    WebPDemuxReleaseChunkIterator(&found);
    return chunk;
}

bool open_webp(Flipbook *book) {
    WebPDemuxer *demuxer = WebPDemux(&(WebPData){(const uint8_t *)book->file.data, book->file.size});
    if (!demuxer)
        return fail(book->pool->context, DAMAGED);
    if (!pool_defer(book->pool, delete_demuxer, demuxer))
        return false;

    book->reader = demuxer;
    book->read_cel = read_cel;
    book->canvas.width = (int)WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH);
    book->canvas.height = (int)WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT);

    WebPIterator frame;
    bool is_found = WebPDemuxGetFrame(demuxer, 1, &frame);
    while (is_found && flipbook_add_frame(book, 0, frame.duration / 1000.0))
        is_found = WebPDemuxNextFrame(&frame);
    WebPDemuxReleaseIterator(&frame);

    const WebPData profile = chunk_of(demuxer, "ICCP"), exif = chunk_of(demuxer, "EXIF");
    if (profile.size)
        book->canvas.profile = (Bytes){pool_copy(book->pool, profile.bytes, profile.size, 1), profile.size};
    if (exif.size)
        book->canvas.orientation = exif_orientation(book->pool, exif.bytes, exif.size);
    return context_continues(book->pool->context);
}
