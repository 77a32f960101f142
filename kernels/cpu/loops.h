/* Loops that compilers vectorise well unaided. Each kernel file compiles them for its own instruction set. */
#ifndef FSOT_CPU_LOOPS_H
#define FSOT_CPU_LOOPS_H

#include "kernels/cpu/kernels.h"

#include <string.h>

static void advance_points(const Movers *movers, int first, int end, int32_t *push_x, int32_t *push_y,
                           Step step) {
    const Movers m = *movers;
#pragma omp simd
    for (int i = first; i < end; i++) {
        Motion motion = advance((Motion){m.x[i], m.y[i], m.mean_x[i], m.mean_y[i], m.square[i]}, push_x[i],
                                push_y[i], m.pace[i], step);
        m.x[i] = motion.x;
        m.y[i] = motion.y;
        m.mean_x[i] = motion.mean_x;
        m.mean_y[i] = motion.mean_y;
        m.square[i] = motion.square;
        push_x[i] = push_y[i] = 0;
    }
    for (int i = first; i < end; i++) {
        m.positions[i].x = quantise(m.x[i], step.quantum);
        m.positions[i].y = quantise(m.y[i], step.quantum);
    }
}

static void add_source(const Tile *tile, int source, const float *restrict ranks, int bins,
                       float *restrict table) {
    for (size_t row = 0; row < (size_t)tile->row_count; row++) {
        float weight = tile->sources[row * (tile->group_count + tile->plane_count) + source];
        for (int bin = 0; weight != 0 && bin < bins; bin++)
            table[row * tile->row_length + bin] += weight * ranks[bin];
    }
}

static void add_fixed_points(const Tile *tile, Slice slice, int32_t *weights, float *ranks, float *table) {
    memset(weights, 0, (size_t)tile->group_count * tile->row_length * sizeof *weights);
    for (int first = 0; first < tile->fixed_count; first += POINT_BLOCK) {
        int32_t places[POINT_BLOCK], near[POINT_BLOCK], far[POINT_BLOCK];
        int count = tile->fixed_count - first < POINT_BLOCK ? tile->fixed_count - first : POINT_BLOCK;
        for (int i = 0; i < count; i++) {
            int32_t projection = project_fixed(tile->fixed[first + i], &slice);
            places[i] = tile->fixed_row_start[first + i] + bin_of(projection);
            far[i] = tile->fixed_weight[first + i] * fraction_of(projection);
            near[i] = tile->fixed_weight[first + i] * FRACTION_ONE - far[i];
        }
        for (int i = 0; i < count; i++)
            weights[places[i]] += near[i];
        for (int i = 0; i < count; i++)
            weights[places[i] + 1] += far[i];
    }
    for (int group = 0; group < tile->group_count; group++, weights += tile->row_length) {
        int32_t total = 0, through = 0;
        for (int bin = 0; bin < slice.bins; bin++)
            total += weights[bin];
        for (int bin = 0; bin < slice.bins; bin++) {
            through += weights[bin];
            ranks[bin] = fixed_rank(through, weights[bin], total);
        }
        add_source(tile, group, ranks, slice.bins, table);
    }
}

#ifdef __AVX2__
enum { LANES = 8 };
#else
enum { LANES = 4 };
#endif
typedef float Lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float)), may_alias));

/* The running sum of a plane's sheared lines. Each run of entries stays in registers while the lines pass:
 * adding line after line to memory, at shifting offsets, would stall on every load. */
static void sum_lines(const Tile *tile, const Slice *slice, int plane, float *restrict sum,
                      float *restrict spilt) {
    enum { RUN = RASTER_PAD - 8 };
    const float *cells = tile->raster + raster_start(tile, plane, slice->transposed);
    int length = tile->raster_size[slice->transposed], lines = tile->raster_size[!slice->transposed];
    ptrdiff_t stride = (ptrdiff_t)raster_line_stride(tile, slice->transposed);
    int32_t shifts[MAX_RASTER_LINES];
    float spills[MAX_RASTER_LINES];
    for (int line = 0; line < lines; line++)
        shifts[line] = line_shift(slice, line, &spills[line]);
    for (int first = 0; first < slice->length; first += RUN) {
        Lanes run[RUN / LANES] = {{0}}, run_spilt[RUN / LANES] = {{0}};
        for (int line = 0; line < lines; line++) {
            int cell = first - shifts[line];
            if (cell <= -RUN || cell >= length)
                continue;
#pragma GCC unroll 8
            for (ptrdiff_t i = 0; i < RUN / LANES; i++) {
                Lanes masses = *(const Lanes *)(cells + line * stride + cell + i * LANES);
                run[i] += masses;
                run_spilt[i] += spills[line] * masses;
            }
        }
#pragma GCC unroll 8
        for (ptrdiff_t i = 0; i < RUN / LANES; i++) {
            *(Lanes *)(sum + first + i * LANES) = run[i];
            *(Lanes *)(spilt + first + i * LANES) = run_spilt[i];
        }
    }
    accumulate_lines(sum, spilt, slice->length);
}

static void tabulate_slice(const Tile *tile, const Slice *given, void *scratch, float *table) {
    const Slice slice = *given;
    float *restrict sum = scratch;
    float *restrict spilt = sum + tile->longest_sum + RASTER_PAD;
    float *restrict masses = spilt + tile->longest_sum + RASTER_PAD;
    float *restrict ranks = masses + tile->row_length;
    for (size_t row = 0; row < (size_t)tile->row_count; row++)
        for (int bin = 0; bin < slice.bins; bin++)
            table[row * tile->row_length + bin] = tile->bias[row];
    add_fixed_points(tile, slice, (int32_t *)(ranks + tile->row_length), ranks, table);
    for (int plane = 0; plane < tile->plane_count; plane++) {
        sum_lines(tile, &slice, plane, sum, spilt);
#pragma omp simd
        for (int bin = -1; bin <= slice.bins; bin++)
            masses[bin + 1] = mass_before(sum, &slice, bin);
        for (int bin = 0; bin < slice.bins; bin++)
            ranks[bin] =
                target_rank(masses[bin], masses[bin + 1], masses[bin + 2], sum[slice.length - 1], &slice);
        add_source(tile, tile->group_count + plane, ranks, slice.bins, table);
    }
}

#endif
