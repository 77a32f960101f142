/* Deflate and its checksums, by zlib. */
#pragma once

#include "pipeline/base/parts.h"

#include <stdint.h>

/* In zlib's numbers. */
typedef struct {
    int level, strategy;
} Compression;

#define DEFLATE_QUICKLY ((Compression){1, 0})
#define DEFLATE_WELL ((Compression){6, 0})
/* For bytes that repeat little but their neighbours, so that no time goes on a search. */
#define DEFLATE_RUNS ((Compression){1, 3})

/* Raw deflate that ends on a whole byte and not as a stream's last block, so that more can follow it. `to`
 * has room for `to_size` bytes, which becomes the size of what is written. */
bool zlib_deflate(const Buffer *from, Compression compression, char *to, size_t *to_size);

uint32_t crc_of(const void *bytes, size_t size);
uint32_t adler_of(const void *bytes, size_t size);
