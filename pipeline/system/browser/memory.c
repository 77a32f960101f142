/* Zig's allocator, under a lock. These replace its weak functions of the same names, for the C library too,
 * and reach it through two that stay. */
#include <errno.h>
#include <pthread.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static size_t pages;

/* V8 tells a thread late that another has grown the memory. Until then, a copy into the new part would trap.
 * Growing by nothing brings it up to date. */
static void take_lock(void) {
    pthread_mutex_lock(&lock);
    if (__builtin_wasm_memory_size(0) < pages)
        __builtin_wasm_memory_grow(0, 0);
}

static void *unlock_with(void *block) {
    pages = __builtin_wasm_memory_size(0);
    pthread_mutex_unlock(&lock);
    return block;
}

static void *resize(void *block, size_t size) {
    /* Its sums would overflow. */
    if (size > PTRDIFF_MAX) {
        errno = ENOMEM;
        return NULL;
    }
    take_lock();
    return unlock_with(block ? reallocarray(block, size, 1) : aligned_alloc(_Alignof(max_align_t), size));
}

void *realloc(void *block, size_t size) {
    return resize(block, size);
}

void *malloc(size_t size) {
    return resize(NULL, size);
}

void *calloc(size_t count, size_t size) {
    void *block = resize(NULL, size && count > SIZE_MAX / size ? SIZE_MAX : count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

/* There, a size of 0 frees. */
void free(void *block) {
    if (!block)
        return;
    take_lock();
    unlock_with(reallocarray(block, 0, 1));
}
