/* Chooses among the instruction sets. They all give the same bits, so only time matters. */
#include "kernels/core/progress.h"
#include "kernels/core/random.h"
#include "kernels/cpu/kernels.h"

#ifdef __x86_64__
#include <cpuid.h>

/* It asks the processor itself, since Zig's __builtin_cpu_supports denies everything. The system must also
 * save the registers, which XCR0 tells. */
static bool has_instructions(unsigned features, unsigned registers) {
    enum { BASIC_FEATURES = 1, EXTENDED_FEATURES = 7 };
    unsigned eax, ebx, ecx, edx;
    if (!__get_cpuid(BASIC_FEATURES, &eax, &ebx, &ecx, &edx) || !(ecx & bit_OSXSAVE))
        return false;

    unsigned saved;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
    return (saved & registers) == registers &&
           __get_cpuid_count(EXTENDED_FEATURES, 0, &eax, &ebx, &ecx, &edx) && (ebx & features) == features;
}
#endif

const CpuKernels *fsot_cpu_kernels(fsot_simd simd) {
#ifdef __x86_64__
    enum { YMM_REGISTERS = 0x06, ZMM_REGISTERS = 0xe6 };
    if ((simd == FSOT_SIMD_AUTO || simd == FSOT_SIMD_AVX512) &&
        has_instructions(bit_AVX512F | bit_AVX512BW, ZMM_REGISTERS))
        return &fsot_avx512_kernels;
    if ((simd == FSOT_SIMD_AUTO || simd == FSOT_SIMD_AVX2) && has_instructions(bit_AVX2, YMM_REGISTERS))
        return &fsot_avx2_kernels;
#endif
    return simd == FSOT_SIMD_AUTO || simd == FSOT_SIMD_PORTABLE ? &fsot_portable_kernels : NULL;
}

double fsot_time_kernels(const CpuKernels *kernels, KernelTrial trial, void *user) {
    /* The first few wake the vector units, and any may be interrupted. */
    enum { REPEATS = 8 };
    double least = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        double started = fsot_seconds();
        trial(kernels, user);
        least = fmin(least, fsot_seconds() - started);
    }
    return least;
}

const CpuKernels *fsot_fastest_kernels(fsot_simd simd, KernelTrial trial, void *user) {
    const CpuKernels *widest = fsot_cpu_kernels(simd), *narrower = fsot_cpu_kernels(FSOT_SIMD_AVX2);
    if (simd != FSOT_SIMD_AUTO || !narrower || narrower == widest)
        return widest;

    /* The narrower goes first: a clock that the wider slows stays slow for a while. */
    double narrower_time = fsot_time_kernels(narrower, trial, user);
    return fsot_time_kernels(widest, trial, user) < narrower_time ? widest : narrower;
}

enum { TRIAL_POINTS = 512, TRIAL_SLICES = 8, TRIAL_BINS = 128, TRIAL_ROW = TRIAL_BINS + 16 };

typedef struct {
    Position positions[TRIAL_POINTS];
    int32_t row_start[TRIAL_POINTS];
    uint32_t words[TRIAL_ROW];
    float zeros[TRIAL_ROW], ranks[TRIAL_ROW];
    int16_t forces[TRIAL_SLICES][TRIAL_ROW];
    Slice slices[TRIAL_SLICES];
} TrialTile;

static void try_a_step(const CpuKernels *kernels, void *user) {
    TrialTile *tile = user;
    const Movers movers = {.row_start = tile->row_start, .positions = tile->positions};
    const Blend coupling = {1, (int32_t[]){0, 1}, (float[]){0}, &(Term){0, 0.1F}};
    for (int i = 0; i < TRIAL_SLICES; i++) {
        kernels->splat(&movers, 0, TRIAL_POINTS, &tile->slices[i], tile->words);
        kernels->rank(tile->words, TRIAL_BINS, tile->zeros, tile->ranks);
        kernels->mix(&coupling, tile->ranks, tile->zeros, TRIAL_ROW, TRIAL_BINS, tile->forces[i]);
    }

    Pushes pushes;
    for (int first = 0; first < TRIAL_POINTS; first += POINT_BLOCK)
        kernels->gather(&movers, first, &(Forces){TRIAL_SLICES, tile->slices, *tile->forces, TRIAL_ROW},
                        &pushes);
}

const CpuKernels *fsot_fastest_to_solve(fsot_simd simd) {
    TrialTile tile = {0};
    FsotRandom random = {0};
    for (int i = 0; i < TRIAL_POINTS; i++)
        tile.positions[i] = (Position){(int16_t)fsot_random_below(&random, 30000),
                                       (int16_t)fsot_random_below(&random, 30000)};
    for (int i = 0; i < TRIAL_SLICES; i++)
        tile.slices[i] =
            (Slice){.cosine = (int16_t)(500 * i), .sine = (int16_t)(4000 - 500 * i), .bins = TRIAL_BINS};
    return fsot_fastest_kernels(simd, try_a_step, &tile);
}
