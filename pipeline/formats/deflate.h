/* A zlib stream, compressed in parts on all threads. */
#pragma once

#include "pipeline/libraries/zlib.h"

typedef struct {
    Compression compression;
    /* Adds a piece of the stream to a part, in a format's own wrapping. */
    bool (*wrap)(Buffer *part, const char *bytes, size_t size);
} Packing;

/* Fails if neither the build nor the host can deflate. */
bool deflate_require(Context *context);
/* As parts_write. Each part is compressed by itself, so some hundreds of kB make a good one. */
bool parts_deflate(Context *context, FILE *file, const Parts *parts, Packing packing);
