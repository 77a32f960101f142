/* Animated PNG. libpng knows nothing of it, so each frame's chunks are made into a still for it to read. */
#include "pipeline/formats/pictures/decode.h"
#include "pipeline/libraries/codecs/codecs.h"
#include "pipeline/libraries/zlib.h"

#include <string.h>

#define DAMAGED "the animated PNG is damaged or cut short"

enum { SIGNATURE_SIZE = 8, CHUNK_FRAMING = 12, HEADER_SIZE = 13, CONTROL_SIZE = 26 };

typedef struct {
    const uint8_t *type, *data;
    size_t size;
} PngChunk;

static uint32_t number_at(const uint8_t *bytes) {
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static bool is_a(PngChunk chunk, const char *type) {
    return !memcmp(chunk.type, type, 4);
}

/* Moves `at` past it. False if the file does not hold it whole. */
static bool next_chunk(const Bytes *file, size_t *at, PngChunk *chunk) {
    if (file->size < *at + CHUNK_FRAMING)
        return false;
    const uint8_t *start = (const uint8_t *)file->data + *at;
    *chunk = (PngChunk){start + 4, start + 8, number_at(start)};
    if (chunk->size > file->size - *at - CHUNK_FRAMING)
        return false;
    *at += CHUNK_FRAMING + chunk->size;
    return true;
}

int64_t apng_frame_count(const Bytes *file) {
    if (file->size < SIGNATURE_SIZE || memcmp(file->data + 1, "PNG", 3) != 0)
        return 0;
    PngChunk chunk;
    for (size_t at = SIGNATURE_SIZE; next_chunk(file, &at, &chunk) && !is_a(chunk, "IDAT");)
        if (is_a(chunk, "acTL") && chunk.size >= 4)
            return number_at(chunk.data) & INT32_MAX;
    return 0;
}

static bool add_chunk(Pool *pool, Bytes *still, const void *type, const uint8_t *data, size_t size) {
    still->data = pool_resize(pool, still->data, still->size + CHUNK_FRAMING + size, 1);
    if (!still->data)
        return false;

    uint8_t *start = (uint8_t *)still->data + still->size;
    memcpy(start + 4, type, 4);
    memcpy(start + 8, data, size);
    const uint32_t checksum = crc_of(start + 4, size + 4);
    for (int i = 0; i < 4; i++) {
        start[i] = (uint8_t)(size >> (24 - 8 * i));
        start[8 + size + i] = (uint8_t)(checksum >> (24 - 8 * i));
    }
    still->size += CHUNK_FRAMING + size;
    return true;
}

/* The file's header with the frame's size, and its palette. */
static bool begin_still(Pool *scratch, const Bytes *file, PngChunk control, Bytes *still) {
    *still = (Bytes){pool_copy(scratch, file->data, SIGNATURE_SIZE, 1), SIGNATURE_SIZE};
    PngChunk chunk;
    for (size_t at = SIGNATURE_SIZE; still->data && next_chunk(file, &at, &chunk) && !is_a(chunk, "IDAT");) {
        if (is_a(chunk, "IHDR") && chunk.size == HEADER_SIZE) {
            uint8_t header[HEADER_SIZE];
            memcpy(header, chunk.data, HEADER_SIZE);
            memcpy(header, control.data + 4, 8);
            add_chunk(scratch, still, "IHDR", header, HEADER_SIZE);
        } else if (is_a(chunk, "PLTE") || is_a(chunk, "tRNS")) {
            add_chunk(scratch, still, chunk.type, chunk.data, chunk.size);
        }
    }
    return still->data;
}

static bool read_cel(const Flipbook *book, Pool *scratch, int64_t frame, Cel *cel) {
    size_t at = book->starts[frame];
    PngChunk control, chunk;
    Bytes still;
    if (!next_chunk(&book->file, &at, &control) || !begin_still(scratch, &book->file, control, &still))
        return false;

    while (still.data && next_chunk(&book->file, &at, &chunk) && !is_a(chunk, "fcTL")) {
        if (is_a(chunk, "IDAT"))
            add_chunk(scratch, &still, "IDAT", chunk.data, chunk.size);
        else if (is_a(chunk, "fdAT") && chunk.size >= 4)
            add_chunk(scratch, &still, "IDAT", chunk.data + 4, chunk.size - 4);
    }

    cel->left = (int)(number_at(control.data + 12) & INT32_MAX);
    cel->top = (int)(number_at(control.data + 16) & INT32_MAX);
    cel->disposal = control.data[24] == 1 ? CEL_CLEARS : control.data[24] == 2 ? CEL_UNDOES : CEL_STAYS;
    cel->blends = control.data[25];
    return still.data && add_chunk(scratch, &still, "IEND", control.data, 0) &&
           decode_png(scratch, &still, &cel->pixels);
}

/* A fraction, whose denominator is 100 if it is left as 0. */
static double delay_of(PngChunk control) {
    const uint32_t both = number_at(control.data + 20), denominator = both & 0xffff;
    return (double)(both >> 16) / (denominator ? denominator : 100);
}

bool open_apng(Flipbook *book) {
    /* Reading it as a still checks it, and gives its size, colours and orientation. */
    Decoded still = {.orientation = 1};
    if (!decode_png(book->pool, &book->file, &still))
        return false;
    flipbook_begin_like(book, &still);
    book->read_cel = read_cel;

    PngChunk chunk;
    for (size_t at = SIGNATURE_SIZE, start = at; next_chunk(&book->file, &at, &chunk); start = at)
        if (is_a(chunk, "fcTL") && chunk.size == CONTROL_SIZE &&
            !flipbook_add_frame(book, start, delay_of(chunk)))
            return false;
    return book->frame_count == apng_frame_count(&book->file) || fail(book->pool->context, DAMAGED);
}
