/* Stands in for the compiler's header, so that the AVX-512 kernels build and run on any processor. */
#ifndef DOTWORK_EMULATED_IMMINTRIN_H
#define DOTWORK_EMULATED_IMMINTRIN_H

#define SIMDE_NO_NATIVE
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#include <string.h>

/* Two gaps in SIMDe 0.7: its alias for this one is wrong, and it has no gather. */
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#define __mmask16 simde__mmask16

static inline simde__m512i gather_words(simde__m512i indices, const void *base, int scale) {
    int32_t words[16];
    memcpy(words, &indices, sizeof words);
    for (int i = 0; i < 16; i++)
        memcpy(&words[i], (const char *)base + (ptrdiff_t)words[i] * scale, sizeof *words);
    return simde_mm512_loadu_si512(words);
}

#undef _mm512_i32gather_epi32
#define _mm512_i32gather_epi32 gather_words

#endif
