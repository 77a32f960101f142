/* Makes a tile from a region: its moving points and its halo. */
#include "kernels/binned/builder.h"

#include "kernels/core/random.h"

#include <stdlib.h>

static float mobility_of(const TileBuilder *builder, uint32_t point) {
    if (builder->is_settled && builder->is_settled[fsot_group_of(builder->groups, point)])
        return 0;
    return builder->task->options.mobility ? builder->task->options.mobility[point] : 1;
}

/* Returns how many points move, and counts them by group. */
static int count_movers(const TileBuilder *builder, int *counts) {
    const Member *members = builder->tiling->members + builder->region->first;
    int total = 0;
    for (size_t i = 0; i < builder->region->count && fsot_progress_lasts(builder->task->progress, i); i++) {
        if (mobility_of(builder, members[i].point) <= 0)
            continue;
        counts[fsot_group_of(builder->groups, members[i].point)]++;
        total++;
    }
    return total;
}

/* Shuffled within their rows, because neighbours in the list that fall in one bin would wait for each other.
 */
static bool list_movers(TileBuilder *builder, FsotRandom *random) {
    Tile *tile = builder->tile;
    int counts[MAX_COUPLED_GROUPS] = {0};
    tile->count = count_movers(builder, counts);
    tile->padded_count = (tile->count + POINT_BLOCK - 1) / POINT_BLOCK * POINT_BLOCK;

    size_t capacity = (size_t)tile->padded_count + 1;
    tile->x = calloc(capacity, sizeof *tile->x);
    tile->y = calloc(capacity, sizeof *tile->y);
    tile->pace = calloc(capacity, sizeof *tile->pace);
    tile->row_start = calloc(capacity, sizeof *tile->row_start);
    tile->index = calloc(capacity, sizeof *tile->index);
    tile->row_first = calloc(builder->groups->count + 1, sizeof *tile->row_first);
    if (!tile->x || !tile->y || !tile->pace || !tile->row_start || !tile->index || !tile->row_first)
        return false;

    for (int g = 0; g < builder->groups->count; g++) {
        builder->row_of[g] = counts[g] ? tile->row_count : -1;
        if (!counts[g])
            continue;
        tile->row_first[tile->row_count + 1] = tile->row_first[tile->row_count] + counts[g];
        tile->row_count++;
        counts[g] = 0;
    }

    for (size_t i = 0; i < builder->region->count; i++) {
        uint32_t point = builder->tiling->members[builder->region->first + i].point;
        if (!fsot_progress_allows(builder->task->progress, i))
            return false;
        if (mobility_of(builder, point) <= 0)
            continue;

        int group = fsot_group_of(builder->groups, point);
        uint32_t *row = tile->index + tile->row_first[builder->row_of[group]];
        uint32_t place = fsot_random_below(random, counts[group] + 1);
        row[counts[group]++] = row[place];
        row[place] = (uint32_t)(builder->region->first + i);
    }
    return true;
}

/* Sets each point's pace, and the bin width from the spacing where the points are dense. */
static void measure(TileBuilder *builder, double bins_a_spacing) {
    Tile *tile = builder->tile;
    const SolveTask *task = builder->task;
    const Region *region = builder->region;
    double area = task->extent[0] * task->extent[1], crowding = 0, longest = 0, widest = 0;
    for (int i = 0; i < tile->count && fsot_progress_allows(task->progress, i); i++) {
        const Member *member = &builder->tiling->members[tile->index[i]];
        const float *point = member->at;
        double all = fsot_field_crowding(&task->field, &builder->groups->everyone, point), own = all;
        if (builder->groups->count > 1)
            own = fsot_field_crowding(
                &task->field, &builder->groups->homes[fsot_group_of(builder->groups, member->point)], point);
        crowding += all;
        /* Between its own group's spacing and that of all points. */
        tile->pace[i] = (float)sqrt(area / sqrt(all * own)) * mobility_of(builder, member->point);
    }

    for (int axis = 0; axis < 2; axis++) {
        tile->centre[axis] = (region->reach.low[axis] + region->reach.high[axis]) / 2;
        longest = fmax(longest, region->reach.high[axis] - region->reach.low[axis]);
        widest = fmax(widest, fmax(region->window.high[axis] - tile->centre[axis],
                                   tile->centre[axis] - region->window.low[axis]));
    }

    tile->bin_width = fmax(sqrt(area * tile->count / crowding) / bins_a_spacing, widest / MAX_REACH);
    tile->bin_width = fmin(tile->bin_width, fmax(longest / 16, widest / MAX_REACH));
    builder->limits = (Step){.limit_x = (float)((region->reach.high[0] - tile->centre[0]) / tile->bin_width),
                             .limit_y = (float)((region->reach.high[1] - tile->centre[1]) / tile->bin_width),
                             .quantum = (float)(32760 * tile->bin_width / widest)};
}

static void place_movers(const TileBuilder *builder) {
    Tile *tile = builder->tile;
    for (int i = 0; i < tile->count; i++) {
        const Member *point = &builder->tiling->members[tile->index[i]];
        double x = tiling_coordinate(builder->tiling, builder->task, point, 0) - tile->centre[0];
        double y = tiling_coordinate(builder->tiling, builder->task, point, 1) - tile->centre[1];
        tile->x[i] = clamp_to((float)(x / tile->bin_width), builder->limits.limit_x);
        tile->y[i] = clamp_to((float)(y / tile->bin_width), builder->limits.limit_y);
        tile->pace[i] /= (float)tile->bin_width;
    }

    for (int row = 0; row < tile->row_count; row++)
        for (int i = tile->row_first[row]; i < tile->row_first[row + 1]; i++)
            tile->row_start[i] = row * tile->row_length;
    for (int i = tile->count; i < tile->padded_count; i++)
        tile->row_start[i] = tile->row_count * tile->row_length;
}

/* Adds every image of the point that the window shows: on a small torus there can be several. */
static void add_fixed(TileBuilder *builder, const Member *member) {
    Tile *tile = builder->tile;
    int laps = builder->task->problem.domain == FSOT_TOROIDAL, found[2] = {0, 0};
    double weights[2][3] = {{0}};
    int16_t places[2][3] = {{0}};
    for (int axis = 0; axis < 2; axis++) {
        double at = tiling_coordinate(builder->tiling, builder->task, member, axis);
        for (int lap = -laps; lap <= laps; lap++) {
            double image = at + lap * builder->task->extent[axis];
            if (image < builder->region->window.low[axis] || image > builder->region->window.high[axis])
                continue;
            weights[axis][found[axis]] = window_at(builder->region, axis, image);
            places[axis][found[axis]++] =
                quantise((float)((image - tile->centre[axis]) / tile->bin_width), builder->limits.quantum);
        }
    }

    for (int i = 0; i < found[0] * found[1] && tile->fixed_count < builder->fixed_capacity; i++) {
        int32_t weight = (int32_t)(WEIGHT_ONE * weights[0][i % found[0]] * weights[1][i / found[0]] + 0.5);
        if (!weight)
            continue;
        tile->fixed[tile->fixed_count] = (Position){places[0][i % found[0]], places[1][i / found[0]]};
        tile->fixed_row_start[tile->fixed_count] =
            fsot_group_of(builder->groups, member->point) * tile->row_length;
        tile->fixed_weight[tile->fixed_count++] = weight;
    }
}

/* Most of a neighbour's points fail this quick test. */
static bool may_show(const TileBuilder *builder, const Member *point) {
    const Box *window = &builder->region->window;
    double x = tiling_coordinate(builder->tiling, builder->task, point, 0);
    double y = tiling_coordinate(builder->tiling, builder->task, point, 1);
    return (x >= window->low[0]) & (x <= window->high[0]) & (y >= window->low[1]) & (y <= window->high[1]);
}

static bool list_fixed(TileBuilder *builder) {
    Tile *tile = builder->tile;
    const Region *region = builder->region;
    const Tiling *tiling = builder->tiling;
    const int *neighbours = tiling->neighbours + region->first_neighbour;
    size_t capacity = region->count;
    for (int n = 0; n < region->neighbour_count; n++)
        capacity += tiling->regions[neighbours[n]].count;

    const bool wraps = builder->task->problem.domain == FSOT_TOROIDAL;
    capacity *= wraps ? 4 : 1;
    builder->fixed_capacity = (int)capacity;
    tile->fixed = malloc(capacity * sizeof *tile->fixed);
    tile->fixed_row_start = malloc(capacity * sizeof *tile->fixed_row_start);
    tile->fixed_weight = calloc(capacity, sizeof *tile->fixed_weight);
    if (!tile->fixed || !tile->fixed_row_start || !tile->fixed_weight)
        return false;

    for (int n = -1; n < region->neighbour_count; n++) {
        const Region *from = n < 0 ? region : &tiling->regions[neighbours[n]];
        for (size_t i = 0; i < from->count; i++) {
            const Member *member = &tiling->members[from->first + i];
            bool stays = n >= 0 || mobility_of(builder, member->point) <= 0;
            if (stays && (wraps || may_show(builder, member)))
                add_fixed(builder, member);
        }
    }

    tile->group_count = tile->fixed_count ? builder->groups->count : 0;

    /* Beside a far denser region the weights could overflow their sum; such a tile sits this sweep out. */
    int64_t total = 0;
    for (int i = 0; i < tile->fixed_count; i++)
        total += tile->fixed_weight[i];
    if (total > INT32_MAX / FRACTION_ONE)
        tile->count = 0;
    return true;
}

bool fsot_tile_prepare(Tile *tile, const Survey *survey, int region) {
    *tile = (Tile){0};
    TileBuilder builder = {.tile = tile,
                           .task = survey->task,
                           .groups = survey->groups,
                           .is_settled = survey->is_settled,
                           .tiling = survey->tiling,
                           .region = &survey->tiling->regions[region]};
    FsotRandom random =
        fsot_random_stream(survey->task->options.seed + 1, (uint64_t)survey->sweep->number << 32 | region);
    if (!list_movers(&builder, &random))
        return false;
    if (!tile->count)
        return true;

    measure(&builder, survey->sweep->bins_a_spacing);
    if (survey->task->progress->cancelled)
        return false;

    double raster_centre[2], cell[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = (builder.region->window.low[axis] - tile->centre[axis]) / tile->bin_width;
        double high = (builder.region->window.high[axis] - tile->centre[axis]) / tile->bin_width;
        tile->raster_size[axis] =
            (int32_t)fmax(1, fmin(MAX_RASTER_CELLS, ceil((high - low) / survey->sweep->cell)));
        raster_centre[axis] = (low + high) / 2;
        cell[axis] = (high - low) / tile->raster_size[axis];
    }

    if (!fsot_tile_schedule(tile, survey->sweep, builder.limits, raster_centre, cell,
                            fsot_random_bits(&random)))
        return false;
    place_movers(&builder);
    bool made = list_fixed(&builder) && fsot_tile_rasterise(&builder) &&
                fsot_tile_couple(&builder, survey->sweep->force_range);
    free(builder.planes);
    free(builder.masses);
    return made;
}

void fsot_tile_store(const Tile *tile, const Survey *survey) {
    const SolveTask *task = survey->task;
    for (int i = 0; i < tile->count; i++) {
        Member *member = &survey->tiling->members[tile->index[i]];
        for (int axis = 0; axis < 2; axis++) {
            double at = tile->centre[axis] + (axis ? tile->y : tile->x)[i] * tile->bin_width;
            member->at[axis] = fsot_confine(at / task->extent[axis] + survey->tiling->shift[axis],
                                            task->problem.domain == FSOT_TOROIDAL);
            task->points[2 * (size_t)member->point + axis] = member->at[axis];
        }
    }
}

void fsot_tile_free(Tile *tile) {
    void *arrays[] = {tile->x,
                      tile->y,
                      tile->pace,
                      tile->row_start,
                      tile->row_first,
                      tile->index,
                      tile->fixed,
                      tile->fixed_weight,
                      tile->fixed_row_start,
                      tile->strips,
                      tile->coupling.starts,
                      tile->coupling.carries,
                      tile->coupling.terms,
                      tile->sources.starts,
                      tile->sources.carries,
                      tile->sources.terms,
                      tile->bias,
                      tile->slices,
                      tile->steps,
                      tile->first_slice};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    *tile = (Tile){0};
}
