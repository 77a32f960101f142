#include "pipeline/formats/deflate.h"

#include "pipeline/base/pool.h"
#include "pipeline/libraries/optional.h"

#include <stdlib.h>

typedef struct {
    uint32_t adler;
    size_t size;
} Checksum;

typedef struct {
    const Parts *plain;
    Packing packing;
    Checksum *checksums; /* of each part */
} Deflation;

bool deflate_require(Context *context) {
    return context->host.deflate || library_require(context, "zlib");
}

static bool deflate_part(const Buffer *from, Compression how, char *to, size_t *size) {
    Context *context = from->context;
    if (!library_absence("zlib"))
        return zlib_deflate(from, how, to, size) || no_memory(context);

    const char *fault =
        context->host.deflate(context->host.user, from->bytes, from->size, how.level, how.strategy, to, size);
    return !fault || context_lacks(context, fault);
}

static void compress_part(const void *subject, size_t index, Buffer *part) {
    enum { FLUSH_BYTES = 64 };
    const Deflation *deflation = subject;
    Context *context = part->context;
    Buffer plain = {.context = context}, packed = {.context = context};
    deflation->plain->make(deflation->plain->subject, index, &plain);
    deflation->checksums[index] = (Checksum){adler_of(plain.bytes, plain.size), plain.size};

    size_t size = plain.size + plain.size / 4 + FLUSH_BYTES;
    char *room = context_continues(context) ? buffer_room(&packed, size) : NULL;
    if (room && deflate_part(&plain, deflation->packing.compression, room, &size))
        deflation->packing.wrap(part, room, size);

    free(plain.bytes);
    free(packed.bytes);
}

/* Adler-32 is two sums: of the bytes, and of the first sum's values on the way. */
static uint32_t adler_of_all(const Checksum *parts, size_t count) {
    const uint64_t prime = 65521;
    uint64_t first = 1, second = 0;
    for (const Checksum *part = parts; part < parts + count; part++) {
        const uint64_t earlier_bytes = first + prime - 1;
        second = (second + (part->adler >> 16) + part->size % prime * earlier_bytes) % prime;
        first = (earlier_bytes + (part->adler & 0xffff)) % prime;
    }
    return (uint32_t)(second << 16 | first);
}

static bool put_piece(Context *context, FILE *file, Packing packing, const char *bytes, size_t size) {
    Buffer piece = {.context = context};
    const bool is_put = packing.wrap(&piece, bytes, size) && fwrite(piece.bytes, 1, piece.size, file);
    free(piece.bytes);
    return is_put;
}

bool parts_deflate(Context *context, FILE *file, const Parts *parts, Packing packing) {
    Pool scratch = {.context = context};
    const Deflation deflation = {parts, packing, pool_take(&scratch, parts->count + 1, sizeof(Checksum))};
    const bool is_written = deflation.checksums && deflate_require(context) &&
                            put_piece(context, file, packing, "\x78\x01", 2) &&
                            parts_write(context, file, &(Parts){parts->count, compress_part, &deflation});
    const uint32_t checksum = is_written ? adler_of_all(deflation.checksums, parts->count) : 0;
    pool_free(&scratch);

    /* An empty last block, and the checksum. */
    char ending[6] = {3, 0};
    for (int i = 0; i < 4; i++)
        ending[2 + i] = (char)(checksum >> (24 - 8 * i));
    return is_written && put_piece(context, file, packing, ending, sizeof ending);
}
