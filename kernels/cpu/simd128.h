/* Two instructions that WebAssembly and ARM both have, and that compilers do not find in plain C. */
#pragma once

#include <stdint.h>

typedef uint8_t Bytes16 __attribute__((vector_size(16), aligned(1), may_alias));
typedef uint16_t Shorts8 __attribute__((vector_size(16)));
typedef uint32_t Words4 __attribute__((vector_size(16), aligned(4), may_alias));

/* look_up gives the table's byte for each index, which must be under 16. dot_pairs takes each word as two
 * signed halves, and adds their products. */
#if defined(__wasm_simd128__)
#include <wasm_simd128.h>
#define HAS_SIMD128

static inline Bytes16 look_up(Bytes16 table, Bytes16 indices) {
    return (Bytes16)wasm_i8x16_swizzle((v128_t)table, (v128_t)indices);
}

static inline Words4 dot_pairs(Words4 a, Words4 b) {
    return (Words4)wasm_i32x4_dot_i16x8((v128_t)a, (v128_t)b);
}

#elif defined(__aarch64__)
#include <arm_neon.h>
#define HAS_SIMD128

static inline Bytes16 look_up(Bytes16 table, Bytes16 indices) {
    return (Bytes16)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)indices);
}

static inline Words4 dot_pairs(Words4 a, Words4 b) {
    const int16x8_t left = (int16x8_t)a, right = (int16x8_t)b;
    return (Words4)vpaddq_s32(vmull_s16(vget_low_s16(left), vget_low_s16(right)),
                              vmull_high_s16(left, right));
}
#endif

static inline Words4 in_both_halves(int16_t low, int16_t high) {
    return (Words4){0} + ((uint32_t)(uint16_t)high << 16 | (uint16_t)low);
}
