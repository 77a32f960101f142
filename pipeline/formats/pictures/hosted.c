/* Pictures that the host decodes, where the build lacks their library. */
#include "pipeline/formats/pictures/decode.h"

static bool ask_host(Context *context, const Bytes *file, int64_t frame, dotwork_picture *picture) {
    const dotwork_host *host = &context->host;
    *picture = (dotwork_picture){0};
    const char *fault = host->decode_picture(host->user, file->data, file->size, frame, picture);
    return fault ? fail(context, "%s", fault) : context_continues(context);
}

bool decode_hosted(Pool *pool, const Bytes *file, Decoded *decoded) {
    dotwork_picture picture;
    if (!ask_host(pool->context, file, 0, &picture) || !decoded_from_host(pool, &picture.pixels, decoded))
        return false;
    decoded->oddity = picture.warning ? pool_print(pool, "%s", picture.warning)
                                      : first_frame_oddity(pool, picture.frame_count);
    return true;
}

static bool read_cel(const Flipbook *book, Pool *scratch, int64_t frame, Cel *cel) {
    dotwork_picture picture;
    return ask_host(scratch->context, &book->file, frame, &picture) &&
           decoded_from_host(scratch, &picture.pixels, &cel->pixels);
}

bool open_hosted(Flipbook *book) {
    Pool *pool = book->pool;
    dotwork_picture picture;
    Decoded first;
    if (!ask_host(pool->context, &book->file, 0, &picture) ||
        !decoded_from_host(pool, &picture.pixels, &first))
        return false;
    flipbook_begin_like(book, &first);
    book->read_cel = read_cel;

    const int64_t count = picture.frame_count;
    bool is_whole = flipbook_add_frame(book, 0, picture.seconds);
    for (int64_t frame = 1; is_whole && frame < count; frame++)
        is_whole = ask_host(pool->context, &book->file, frame, &picture) &&
                   flipbook_add_frame(book, 0, picture.seconds);
    return is_whole;
}
