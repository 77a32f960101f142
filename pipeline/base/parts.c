#include "pipeline/base/parts.h"

#include "pipeline/base/threads.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

char *buffer_room(Buffer *buffer, size_t more) {
    if (buffer->size + more >= buffer->capacity) {
        size_t capacity = buffer->size + buffer->size / 2 + more + 1;
        char *bytes = realloc(buffer->bytes, capacity);
        if (!bytes) {
            no_memory(buffer->context);
            return NULL;
        }
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    return buffer->bytes + buffer->size;
}

bool buffer_append(Buffer *buffer, const char *bytes, size_t size) {
    char *room = buffer_room(buffer, size);
    if (!room)
        return false;
    memcpy(room, bytes, size);
    buffer->size += size;
    return true;
}

/* One thread's part. The padding keeps its sizes off the next thread's cache line. */
typedef struct {
    Buffer plain, packed;
    unsigned long checksum;
    char padding[64];
} PartBuffers;

typedef struct {
    FILE *file;
    const Parts *parts;
    const Packing *packing; /* NULL: not compressed */
    PartBuffers *in_hand;
    unsigned long checksum;
} PartWriter;

/* The deflated part ends on a whole byte and not as a stream's last block, so another can follow it. */
static void compress_part(PartBuffers *part, bool is_runs) {
    enum { FASTEST = 1, HEADLESS_WINDOW = -15, MEMORY_LEVEL = 9, FLUSH_BYTES = 16 };
    z_stream stream = {0};
    if (deflateInit2(&stream, FASTEST, Z_DEFLATED, HEADLESS_WINDOW, MEMORY_LEVEL,
                     is_runs ? Z_RLE : Z_DEFAULT_STRATEGY) != Z_OK) {
        no_memory(part->plain.context);
        return;
    }

    stream.next_in = (Bytef *)part->plain.bytes;
    stream.avail_in = (uInt)part->plain.size;
    stream.avail_out = (uInt)deflateBound(&stream, stream.avail_in) + FLUSH_BYTES;
    stream.next_out = (Bytef *)buffer_room(&part->packed, stream.avail_out);
    if (stream.next_out)
        deflate(&stream, Z_SYNC_FLUSH);
    part->packed.size = stream.total_out;
    part->checksum = adler32(1, (Bytef *)part->plain.bytes, (uInt)part->plain.size);
    deflateEnd(&stream);
}

static void make_part(void *user, size_t index, int thread) {
    const PartWriter *writer = user;
    PartBuffers *part = &writer->in_hand[thread];
    part->plain.size = part->packed.size = 0;

    Locale outer_locale = locale_make_plain();
    writer->parts->make(writer->parts->subject, index, &part->plain);
    locale_restore(outer_locale);
    if (writer->packing && context_continues(part->plain.context))
        compress_part(part, writer->packing->is_runs);
}

static void put_bytes(const PartWriter *writer, const char *bytes, size_t size) {
    if (writer->packing && writer->packing->put)
        writer->packing->put(writer->file, bytes, size);
    else if (size)
        fwrite(bytes, 1, size, writer->file);
}

static bool write_part(void *user, size_t index, int thread) {
    PartWriter *writer = user;
    const PartBuffers *part = &writer->in_hand[thread];
    const Buffer *result = writer->packing ? &part->packed : &part->plain;
    (void)index;
    put_bytes(writer, result->bytes, result->size);
    if (writer->packing)
        writer->checksum = adler32_combine(writer->checksum, part->checksum, (z_off_t)part->plain.size);
    return !ferror(writer->file);
}

static bool write_all(Context *context, PartWriter *writer) {
    const int threads = context_threads(context);
    writer->in_hand = calloc(threads, sizeof(PartBuffers));
    if (!writer->in_hand)
        return no_memory(context);
    for (int i = 0; i < threads; i++)
        writer->in_hand[i].plain.context = writer->in_hand[i].packed.context = context;

    bool written = context_relay(context, &(Relay){writer->parts->count, make_part, write_part, writer});
    for (int i = 0; i < threads; i++) {
        free(writer->in_hand[i].plain.bytes);
        free(writer->in_hand[i].packed.bytes);
    }
    free(writer->in_hand);
    return written;
}

bool parts_write(Context *context, FILE *file, const Parts *parts) {
    return write_all(context, &(PartWriter){.file = file, .parts = parts});
}

bool parts_deflate(Context *context, FILE *file, const Parts *parts, Packing packing) {
    PartWriter writer = {.file = file, .parts = parts, .packing = &packing, .checksum = 1};
    put_bytes(&writer, "\x78\x01", 2);
    if (!write_all(context, &writer))
        return false;

    /* An empty last block, and the checksum. */
    char ending[6] = {3, 0};
    for (int i = 0; i < 4; i++)
        ending[2 + i] = (char)(writer.checksum >> (24 - 8 * i));
    put_bytes(&writer, ending, sizeof ending);
    return true;
}
