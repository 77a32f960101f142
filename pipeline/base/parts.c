#include "pipeline/base/parts.h"

#include "pipeline/base/threads.h"
#include "pipeline/system/locale.h"

#include <stdlib.h>
#include <string.h>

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

/* One thread's part. The padding keeps its size off the next thread's cache line. */
typedef struct {
    Buffer buffer;
    char padding[64];
} PartInHand;

typedef struct {
    FILE *file;
    const Parts *parts;
    PartInHand *in_hand;
} PartWriter;

static void make_part(void *user, size_t index, int thread) {
    const PartWriter *writer = user;
    Buffer *part = &writer->in_hand[thread].buffer;
    part->size = 0;
    Locale outer_locale = locale_make_plain();
    writer->parts->make(writer->parts->subject, index, part);
    locale_restore(outer_locale);
}

static bool write_part(void *user, size_t index, int thread) {
    const PartWriter *writer = user;
    const Buffer *part = &writer->in_hand[thread].buffer;
    (void)index;
    if (part->size)
        fwrite(part->bytes, 1, part->size, writer->file);
    return !ferror(writer->file);
}

bool parts_write(Context *context, FILE *file, const Parts *parts) {
    const int threads = context_threads(context);
    PartWriter writer = {file, parts, calloc(threads, sizeof(PartInHand))};
    if (!writer.in_hand)
        return no_memory(context);
    for (int i = 0; i < threads; i++)
        writer.in_hand[i].buffer.context = context;

    const bool written = context_relay(context, &(Relay){parts->count, make_part, write_part, &writer});
    for (int i = 0; i < threads; i++)
        free(writer.in_hand[i].buffer.bytes);
    free(writer.in_hand);
    return written;
}
