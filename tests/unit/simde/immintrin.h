/* Stands in for the compiler's header, so that the AVX-512 kernels build and run on any processor. */
#ifndef DOTWORK_EMULATED_IMMINTRIN_H
#define DOTWORK_EMULATED_IMMINTRIN_H

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#include <string.h>

/* Gaps in SIMDe 0.7: its alias for this one is wrong, and it lacks those below. */
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16

static inline simde__m512i gather_words(simde__m512i indices, const void *base, int scale) {
    int32_t words[16];
    memcpy(words, &indices, sizeof words);
    for (int i = 0; i < 16; i++)
        memcpy(&words[i], (const char *)base + (ptrdiff_t)words[i] * scale, sizeof *words);
    return simde_mm512_loadu_si512(words);
}

static inline simde__m512i align_words(simde__m512i high, simde__m512i low, int shift) {
    int32_t words[32];
    memcpy(words, &low, sizeof low);
    memcpy(words + 16, &high, sizeof high);
    return simde_mm512_loadu_si512(words + shift);
}

static inline simde__m512 words_to_floats(simde__m512i vector) {
    int32_t words[16];
    float floats[16];
    memcpy(words, &vector, sizeof words);
    for (int i = 0; i < 16; i++)
        floats[i] = (float)words[i];
    return simde_mm512_loadu_ps(floats);
}

static inline simde__m512i floats_to_words(simde__m512 vector) {
    int32_t words[16];
    float floats[16];
    memcpy(floats, &vector, sizeof floats);
    for (int i = 0; i < 16; i++)
        words[i] = (int32_t)floats[i];
    return simde_mm512_loadu_si512(words);
}

#undef _mm512_alignr_epi32
#define _mm512_alignr_epi32 align_words
#undef _mm512_cvtepi32_ps
#define _mm512_cvtepi32_ps words_to_floats
#undef _mm512_cvttps_epi32
#define _mm512_cvttps_epi32 floats_to_words
#undef _mm512_i32gather_epi32
#define _mm512_i32gather_epi32 gather_words

#endif
