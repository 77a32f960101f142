/* The few functions beyond standard C that are used throughout. */
#pragma once

#include <stdio.h>
#include <string.h>
#include <strings.h>

#if defined(_WIN32) || defined(__APPLE__)
#define fputc_unlocked fputc
#define fputs_unlocked fputs
#define fwrite_unlocked fwrite
#endif

#ifdef __APPLE__
static inline void *mempcpy(void *to, const void *from, size_t size) {
    return (char *)memcpy(to, from, size) + size;
}
#endif

#ifdef _WIN32
#define stpcpy(to, from) copy_to_end(to, from)
static inline char *copy_to_end(char *to, const char *from) {
    const size_t length = strlen(from);
    return (char *)memcpy(to, from, length + 1) + length;
}

static inline char *strsep(char **rest, const char *separators) {
    char *first = *rest, *end = first ? strpbrk(first, separators) : NULL;
    if (end)
        *end = 0;
    *rest = end ? end + 1 : NULL;
    return first;
}

static inline void *memmem(const void *bytes, size_t size, const void *part, size_t part_size) {
    for (size_t at = 0; at + part_size <= size; at++)
        if (!memcmp((const char *)bytes + at, part, part_size))
            return (char *)bytes + at;
    return NULL;
}
#endif
