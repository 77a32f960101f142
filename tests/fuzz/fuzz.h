#pragma once

#include "pipeline/base/text.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The input as read_file would give it. */
static inline Bytes as_file(Pool *pool, const uint8_t *data, size_t size) {
    char *text = pool_take(pool, size + 1, 1);
    if (!text)
        abort();
    return (Bytes){memcpy(text, data, size), size};
}
