/* Memory for vector code. Windows has no aligned_alloc, and glibc's fragments the heap. */
#pragma once

#include <stdint.h>

enum { ALIGNMENT = 64 };

/* The first place in a block that suits any vector. The block needs ALIGNMENT bytes to spare. */
static inline void *aligned_within(void *block) {
    return (char *)block + ALIGNMENT - (uintptr_t)block % ALIGNMENT;
}
