/* Loops that compilers vectorise well unaided. Each kernel file compiles them for its own instruction set. */
#ifndef FSOT_CPU_LOOPS_H
#define FSOT_CPU_LOOPS_H

#include "kernels.h"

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

/* The running sum of a plane's sheared lines. */
static void sum_lines(const Tile *tile, const Slice *slice, int plane, float *restrict sum) {
    const float *restrict cells = tile->raster + raster_start(tile, plane, slice->transposed);
    /* Whole vectors: the cells past a line's end are zeros. */
    int length = (tile->raster_size[slice->transposed] + 8) / 8 * 8;
    memset(sum, 0, (slice->length + 16) * sizeof *sum);
    for (int line = 0; line < tile->raster_size[!slice->transposed]; line++) {
        float spill;
        float *to = sum + line_shift(slice, line, &spill);
        for (int i = 0; i < length; i++)
            to[i] += shifted_cell(cells + i, spill);
        cells += raster_line_stride(tile, slice->transposed);
    }
    for (int i = 1; i < slice->length; i++)
        sum[i] += sum[i - 1];
}

static void tabulate_slice(const Tile *tile, const Slice *given, void *scratch, float *table) {
    const Slice slice = *given;
    float *restrict sum = scratch;
    float *restrict masses = sum + tile->longest_sum + 32;
    float *restrict ranks = masses + tile->row_length;
    for (size_t row = 0; row < (size_t)tile->row_count; row++)
        for (int bin = 0; bin < slice.bins; bin++)
            table[row * tile->row_length + bin] = tile->bias[row];
    add_fixed_points(tile, slice, (int32_t *)(ranks + tile->row_length), ranks, table);
    for (int plane = 0; plane < tile->plane_count; plane++) {
        sum_lines(tile, &slice, plane, sum);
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
