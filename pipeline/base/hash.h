/* Hashes that tell one piece of work from another. They are not made to withstand an attacker. */
#pragma once

#include <stdint.h>
#include <string.h>

static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at, size - at < sizeof word ? size - at : sizeof word);
        hash = (hash ^ word ^ 0x632be59bd9b4e019U) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return hash;
}

/* 128 bits that stand for all that was added, in its order and its pieces. */
typedef struct {
    uint64_t halves[2];
} Digest;

static inline void digest_add(Digest *digest, const void *bytes, size_t size) {
    digest->halves[0] = hash_bytes(digest->halves[0], bytes, size);
    const uint64_t link[] = {digest->halves[0], size};
    digest->halves[1] = hash_bytes(hash_bytes(digest->halves[1], link, sizeof link), bytes, size);
}

/* `text` may be NULL. */
static inline void digest_add_text(Digest *digest, const char *text) {
    digest_add(digest, text, text ? strlen(text) + 1 : 0);
}
