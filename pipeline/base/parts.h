/* Long files, made in parts on all threads and written in order. */
#pragma once

#include "pipeline/base/context.h"

/* Bytes that grow. */
typedef struct {
    Context *context;
    char *bytes;
    size_t size, capacity;
} Buffer;

/* Where `more` bytes can go after its `size`. NULL when memory runs out, which stops the run. */
char *buffer_room(Buffer *buffer, size_t more);
bool buffer_append(Buffer *buffer, const char *bytes, size_t size);

typedef struct {
    size_t count;
    /* Fills an empty buffer, on any thread, in the "C" locale. */
    void (*make)(const void *subject, size_t index, Buffer *part);
    const void *subject;
} Parts;

/* False if the run must stop or the file has a fault, which stays on it. */
bool parts_write(Context *context, FILE *file, const Parts *parts);
