/* How a tile's forces follow from its ranks: the groups' couplings, as the blends that the kernels apply. */
#include "kernels/binned/builder.h"

#include <stdlib.h>
#include <string.h>

/* Takes in a matrix a row at a time. */
typedef struct {
    Blend *blend;
    int inputs, summed_inputs; /* the first few are running sums */
    int row_length;
    double *row, *previous;
    double previous_scale;
} BlendMaker;

static bool begin_blend(BlendMaker *maker, int rows) {
    Blend *blend = maker->blend;
    blend->starts = calloc(rows + 1, sizeof *blend->starts);
    blend->carries = calloc(rows, sizeof *blend->carries);
    blend->terms = malloc((size_t)rows * maker->inputs * sizeof *blend->terms);
    maker->row = calloc(2 * (size_t)maker->inputs, sizeof *maker->row);
    maker->previous = maker->row ? maker->row + maker->inputs : NULL;
    return blend->starts && blend->carries && blend->terms && maker->row;
}

/* Lists the terms that the row needs beside `carry` x the previous one. Returns how many they are. */
static int list_terms(const BlendMaker *maker, double carry, Term *terms) {
    int count = 0;
    for (int input = 0; input < maker->inputs; input++) {
        double weight = maker->row[input] - carry * maker->previous[input];
        /* What is left of two equal sums is rounding. */
        if (fabs(weight) > 1e-9)
            terms[count++] = (Term){input * maker->row_length, (float)weight};
    }
    return count;
}

/* `row` holds the weight of each input by itself, times `scale`. */
static void add_row(BlendMaker *maker, double scale) {
    Blend *blend = maker->blend;
    for (int input = 0; input + 1 < maker->summed_inputs; input++)
        maker->row[input] -= maker->row[input + 1];

    /* Neighbouring groups share most classes. A much heavier one would pass on too much of its rounding. */
    Term *terms = blend->terms + blend->starts[blend->rows];
    double carry = blend->rows ? scale / maker->previous_scale : 0;
    if (carry > 4 || list_terms(maker, carry, terms) + 1 >= list_terms(maker, 0, terms))
        carry = 0;

    blend->carries[blend->rows] = (float)carry;
    blend->starts[blend->rows + 1] = blend->starts[blend->rows] + list_terms(maker, carry, terms);
    blend->rows++;
    memcpy(maker->previous, maker->row, maker->inputs * sizeof *maker->row);
    maker->previous_scale = scale;
}

/* A window holds a few points more or fewer than its target's mass. Left so, the difference would gather on
 * the tile's edge as a faint seam. Scaling a group's target by this ratio spreads it over the whole tile. */
static double balance(const TileBuilder *builder, int group, const double *present) {
    const Groups *groups = builder->groups;
    const double *demand = groups->demand + (size_t)group * builder->task->field.plane_count;
    double supplied = 0, wanted = 0;
    for (int h = 0; h < groups->count; h++)
        supplied += groups->coupling[group * groups->count + h] * present[h];
    for (int p = 0; p < builder->tile->plane_count; p++)
        wanted += demand[builder->planes[p]] * builder->masses[p];

    /* A larger difference is real, and points should travel to mend it. */
    return wanted > 0 ? fmax(0.95, fmin(1.05, supplied / wanted)) : 1;
}

static void couple_rows(const TileBuilder *builder, double force_range, BlendMaker *movers,
                        BlendMaker *sources) {
    Tile *tile = builder->tile;
    const Groups *groups = builder->groups;
    double moving[MAX_COUPLED_GROUPS] = {0}, present[MAX_COUPLED_GROUPS] = {0};
    for (int g = 0; g < groups->count; g++)
        if (builder->row_of[g] >= 0)
            present[g] = moving[g] =
                tile->row_first[builder->row_of[g] + 1] - tile->row_first[builder->row_of[g]];
    for (int i = 0; i < tile->fixed_count; i++)
        present[tile->fixed_row_start[i] / tile->row_length] += (double)tile->fixed_weight[i] / WEIGHT_ONE;

    for (int g = 0; g < groups->count; g++) {
        if (builder->row_of[g] < 0)
            continue;

        /* Adam ignores a row's scale, so choose the one that fits forces into 16 bits. */
        const double *coupling = groups->coupling + (size_t)g * groups->count;
        const double scale = FORCE_ONE / (force_range * coupling[g]);
        double bias = 0;
        for (int h = 0; h < groups->count; h++) {
            if (tile->group_count)
                sources->row[h] = scale * coupling[h];
            if (builder->row_of[h] >= 0)
                movers->row[builder->row_of[h]] = scale * coupling[h] / RANK_ONE;
            bias -= scale * coupling[h] * moving[h] / 2;
        }
        tile->bias[builder->row_of[g]] = (float)bias;

        const double *demand = groups->demand + (size_t)g * builder->task->field.plane_count;
        const double ratio = balance(builder, g, present);
        for (int p = 0; p < tile->plane_count; p++)
            sources->row[tile->group_count + p] = -scale * ratio * demand[builder->planes[p]];
        add_row(movers, scale);
        add_row(sources, scale);
    }
}

bool fsot_tile_couple(const TileBuilder *builder, double force_range) {
    Tile *tile = builder->tile;
    BlendMaker movers = {.blend = &tile->coupling,
                         .inputs = tile->row_count,
                         .summed_inputs = tile->row_count,
                         .row_length = tile->row_length};
    BlendMaker sources = {.blend = &tile->sources,
                          .inputs = tile->group_count + tile->plane_count,
                          .summed_inputs = tile->group_count,
                          .row_length = tile->row_length};
    tile->bias = calloc(tile->row_count, sizeof *tile->bias);

    bool made = tile->bias && begin_blend(&movers, tile->row_count) && begin_blend(&sources, tile->row_count);
    if (made)
        couple_rows(builder, force_range, &movers, &sources);
    free(movers.row);
    free(sources.row);
    return made;
}
