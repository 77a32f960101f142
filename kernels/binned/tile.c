/* Makes a tile from a region: its moving points, its halo, its windowed targets and its couplings. */
#include "kernels/binned/tiling.h"

#include "kernels/core/random.h"

#include <stdlib.h>

typedef struct {
    Tile *tile;
    const Task *task;
    const Groups *groups;
    const bool *is_settled;
    const Tiling *tiling;
    const Region *region;
    Step limits;
    int row_of[MAX_COUPLED_GROUPS]; /* by group; -1 if none of its points move here */
    int row_points[MAX_COUPLED_GROUPS];
    int fixed_capacity;
    int *planes; /* the field's planes that matter here */
} TileBuilder;

static double window_at(const Region *region, int axis, double at) {
    double outside = fmax(region->reach.low[axis] - at, at - region->reach.high[axis]);
    double open = outside <= 0 ? 1 : outside < region->halo ? 1 - outside / region->halo : 0;
    return open * open * (3 - 2 * open);
}

static float mobility_of(const TileBuilder *builder, uint32_t point) {
    if (builder->is_settled && builder->is_settled[fsot_group_of(builder->groups, point)])
        return 0;
    return builder->task->options.mobility ? builder->task->options.mobility[point] : 1;
}

/* Shuffled, because neighbours in the list that fall in one bin would wait for each other. */
static bool list_movers(TileBuilder *builder, FsotRandom *random) {
    Tile *tile = builder->tile;
    size_t capacity = builder->region->count + POINT_BLOCK;
    tile->x = calloc(capacity, sizeof *tile->x);
    tile->y = calloc(capacity, sizeof *tile->y);
    tile->pace = calloc(capacity, sizeof *tile->pace);
    tile->row_start = calloc(capacity, sizeof *tile->row_start);
    tile->index = calloc(capacity, sizeof *tile->index);
    if (!tile->x || !tile->y || !tile->pace || !tile->row_start || !tile->index)
        return false;
    for (int g = 0; g < MAX_COUPLED_GROUPS; g++)
        builder->row_of[g] = -1;

    for (size_t i = 0; i < builder->region->count; i++) {
        uint32_t point = builder->tiling->members[builder->region->first + i];
        if (!fsot_progress_allows(builder->task->progress, i))
            return false;
        if (mobility_of(builder, point) <= 0)
            continue;
        uint32_t place = fsot_random_below(random, ++tile->count);
        tile->index[tile->count - 1] = tile->index[place];
        tile->index[place] = point;
        int *row = &builder->row_of[fsot_group_of(builder->groups, point)];
        if (*row < 0)
            *row = tile->row_count++;
        builder->row_points[*row]++;
    }
    tile->padded_count = (tile->count + POINT_BLOCK - 1) / POINT_BLOCK * POINT_BLOCK;
    return true;
}

/* Sets each point's pace, and the bin width from the spacing where the points are dense. */
static void measure(TileBuilder *builder, double bins_a_spacing) {
    Tile *tile = builder->tile;
    const Task *task = builder->task;
    const Region *region = builder->region;
    double area = task->extent[0] * task->extent[1], crowding = 0, longest = 0, widest = 0;
    for (int i = 0; i < tile->count && fsot_progress_allows(task->progress, i); i++) {
        const float *point = task->points + 2 * (size_t)tile->index[i];
        double all = fsot_field_crowding(&task->field, &builder->groups->everyone, point), own = all;
        if (builder->groups->count > 1)
            own = fsot_field_crowding(
                &task->field, &builder->groups->homes[fsot_group_of(builder->groups, tile->index[i])], point);
        crowding += all;
        /* Between its own group's spacing and that of all points. */
        tile->pace[i] = (float)sqrt(area / sqrt(all * own)) * mobility_of(builder, tile->index[i]);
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
        uint32_t point = tile->index[i];
        double x = tiling_coordinate(builder->tiling, builder->task, point, 0) - tile->centre[0];
        double y = tiling_coordinate(builder->tiling, builder->task, point, 1) - tile->centre[1];
        tile->x[i] = clamp_to((float)(x / tile->bin_width), builder->limits.limit_x);
        tile->y[i] = clamp_to((float)(y / tile->bin_width), builder->limits.limit_y);
        tile->pace[i] /= (float)tile->bin_width;
        tile->row_start[i] = builder->row_of[fsot_group_of(builder->groups, point)] * tile->row_length;
    }
    for (int i = tile->count; i < tile->padded_count; i++)
        tile->row_start[i] = tile->row_count * tile->row_length;
}

/* Adds every image of the point that the window shows: on a small torus there can be several. */
static void add_fixed(TileBuilder *builder, uint32_t point) {
    Tile *tile = builder->tile;
    int laps = builder->task->problem.domain == FSOT_TOROIDAL, found[2] = {0, 0};
    double weights[2][3] = {{0}};
    int16_t places[2][3] = {{0}};
    for (int axis = 0; axis < 2; axis++) {
        double at = tiling_coordinate(builder->tiling, builder->task, point, axis);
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
        tile->fixed_row_start[tile->fixed_count] = fsot_group_of(builder->groups, point) * tile->row_length;
        tile->fixed_weight[tile->fixed_count++] = weight;
    }
}

static bool list_fixed(TileBuilder *builder) {
    Tile *tile = builder->tile;
    const Region *region = builder->region;
    const Tiling *tiling = builder->tiling;
    const int *neighbours = tiling->neighbours + region->first_neighbour;
    size_t capacity = region->count;
    for (int n = 0; n < region->neighbour_count; n++)
        capacity += tiling->regions[neighbours[n]].count;

    capacity *= builder->task->problem.domain == FSOT_TOROIDAL ? 4 : 1;
    builder->fixed_capacity = (int)capacity;
    tile->fixed = malloc(capacity * sizeof *tile->fixed);
    tile->fixed_row_start = malloc(capacity * sizeof *tile->fixed_row_start);
    tile->fixed_weight = calloc(capacity, sizeof *tile->fixed_weight);
    if (!tile->fixed || !tile->fixed_row_start || !tile->fixed_weight)
        return false;

    for (int n = -1; n < region->neighbour_count; n++) {
        const Region *from = n < 0 ? region : &tiling->regions[neighbours[n]];
        for (size_t i = 0; i < from->count; i++) {
            uint32_t point = tiling->members[from->first + i];
            if (n >= 0 || mobility_of(builder, point) <= 0)
                add_fixed(builder, point);
        }
    }

    /* Beside a far denser region the weights could overflow their sum; such a tile sits this sweep out. */
    int64_t total = 0;
    for (int i = 0; i < tile->fixed_count; i++)
        total += tile->fixed_weight[i];
    if (total > INT32_MAX / FRACTION_ONE)
        tile->count = 0;
    return true;
}

static bool couple(TileBuilder *builder, double force_range) {
    Tile *tile = builder->tile;
    const Groups *groups = builder->groups;
    int plane_count = builder->task->field.plane_count;
    tile->group_count = tile->fixed_count ? groups->count : 0;
    builder->planes = calloc(plane_count, sizeof *builder->planes);
    tile->coupling = calloc((size_t)tile->row_count * tile->row_count, sizeof(float));
    tile->sources = calloc((size_t)tile->row_count * (groups->count + plane_count), sizeof(float));
    tile->bias = calloc(tile->row_count, sizeof(float));
    if (!builder->planes || !tile->coupling || !tile->sources || !tile->bias)
        return false;

    for (int p = 0; p < plane_count; p++) {
        bool wanted = false;
        for (int g = 0; g < groups->count; g++)
            wanted |= builder->row_of[g] >= 0 && groups->demand[g * plane_count + p] != 0;
        if (wanted)
            builder->planes[tile->plane_count++] = p;
    }

    for (int g = 0; g < groups->count; g++) {
        size_t row = builder->row_of[g];
        if (builder->row_of[g] < 0)
            continue;
        /* Adam ignores a row's scale, so choose the one that fits forces into 16 bits. */
        const double *coupling = groups->coupling + (size_t)g * groups->count;
        double scale = FORCE_ONE / (force_range * coupling[g]);
        float *sources = tile->sources + row * (tile->group_count + tile->plane_count);
        for (int h = 0; h < groups->count; h++) {
            if (tile->group_count)
                sources[h] = (float)(scale * coupling[h]);
            if (builder->row_of[h] < 0)
                continue;
            tile->coupling[row * tile->row_count + builder->row_of[h]] =
                (float)(scale * coupling[h] / RANK_ONE);
            tile->bias[row] -= (float)(scale * coupling[h] * builder->row_points[builder->row_of[h]] / 2);
        }
        for (int p = 0; p < tile->plane_count; p++)
            sources[tile->group_count + p] =
                (float)(-scale * groups->demand[g * plane_count + builder->planes[p]]);
    }
    return true;
}

static bool rasterise(const TileBuilder *builder) {
    Tile *tile = builder->tile;
    const Task *task = builder->task;
    const Region *region = builder->region;
    int columns = tile->raster_size[0], rows = tile->raster_size[1];
    tile->raster = calloc(raster_start(tile, tile->plane_count, 0) + RASTER_PAD, sizeof(float));
    float *cells = malloc(((size_t)columns * rows + columns + rows) * sizeof *cells);
    bool made = tile->raster && cells;
    Box box;

    for (int axis = 0; made && axis < 2; axis++) {
        double low = region->window.low[axis], side = region->window.high[axis] - low;
        box.low[axis] = low / task->extent[axis] + builder->tiling->shift[axis];
        box.high[axis] = box.low[axis] + side / task->extent[axis];
        float *window = cells + (size_t)columns * rows + (axis ? columns : 0);
        for (int i = 0; i < tile->raster_size[axis]; i++)
            window[i] = (float)window_at(region, axis, low + (i + 0.5) * side / tile->raster_size[axis]);
    }

    for (int p = 0; made && p < tile->plane_count; p++) {
        made = fsot_field_resample(&task->field, builder->planes[p], box,
                                   task->problem.domain == FSOT_TOROIDAL, columns, rows, cells);
        const float *across = cells + (size_t)columns * rows, *down = across + columns;
        float *as_rows = tile->raster + raster_start(tile, p, 0);
        float *as_columns = tile->raster + raster_start(tile, p, 1);
        for (int y = 0; y < rows; y++)
            for (int x = 0; x < columns; x++)
                as_rows[y * raster_line_stride(tile, 0) + x] =
                    as_columns[x * raster_line_stride(tile, 1) + y] =
                        cells[(size_t)y * columns + x] * across[x] * down[y];
    }
    free(cells);
    return made;
}

/* A window holds a few points more or fewer than its target's mass. Left so, the difference would gather on
 * the tile's edge as a faint seam. Scaling each row's target to match spreads it over the whole tile. */
static void balance(const TileBuilder *builder) {
    Tile *tile = builder->tile;
    int source_count = tile->group_count + tile->plane_count;
    double fixed[MAX_COUPLED_GROUPS] = {0}, wanted[MAX_COUPLED_GROUPS] = {0};
    for (int i = 0; i < tile->fixed_count; i++)
        fixed[tile->fixed_row_start[i] / tile->row_length] += (double)tile->fixed_weight[i] / WEIGHT_ONE;
    for (int p = 0; p < tile->plane_count; p++) {
        double mass = 0;
        for (size_t i = raster_start(tile, p, 0), end = raster_start(tile, p, 1); i < end; i++)
            mass += tile->raster[i];
        for (int row = 0; row < tile->row_count; row++)
            wanted[row] -= mass * tile->sources[row * source_count + tile->group_count + p];
    }

    for (int row = 0; row < tile->row_count; row++) {
        float *sources = tile->sources + (size_t)row * source_count;
        double present = -2.0 * tile->bias[row];
        for (int g = 0; g < tile->group_count; g++)
            present += sources[g] * fixed[g];
        /* A larger difference is real, and points should travel to mend it. */
        double ratio = wanted[row] > 0 ? fmax(0.95, fmin(1.05, present / wanted[row])) : 1;
        for (int p = tile->group_count; p < source_count; p++)
            sources[p] *= (float)ratio;
    }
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
        tile->raster_size[axis] = (int32_t)fmax(1, ceil((high - low) / survey->sweep->cell));
        raster_centre[axis] = (low + high) / 2;
        cell[axis] = (high - low) / tile->raster_size[axis];
    }

    if (!fsot_tile_schedule(tile, survey->sweep, builder.limits, raster_centre, cell,
                            fsot_random_bits(&random)))
        return false;
    place_movers(&builder);
    bool made = list_fixed(&builder) && couple(&builder, survey->sweep->force_range) && rasterise(&builder);
    if (made)
        balance(&builder);
    free(builder.planes);
    return made;
}

void fsot_tile_store(const Tile *tile, const Survey *survey) {
    const Task *task = survey->task;
    for (int i = 0; i < tile->count; i++)
        for (int axis = 0; axis < 2; axis++) {
            double at = tile->centre[axis] + (axis ? tile->y : tile->x)[i] * tile->bin_width;
            task->points[2 * (size_t)tile->index[i] + axis] = fsot_confine(
                at / task->extent[axis] + survey->tiling->shift[axis], task->problem.domain == FSOT_TOROIDAL);
        }
}

void fsot_tile_free(Tile *tile) {
    void *arrays[] = {
        tile->x,       tile->y,      tile->pace,         tile->row_start,       tile->index,
        tile->fixed,   tile->raster, tile->fixed_weight, tile->fixed_row_start, tile->coupling,
        tile->sources, tile->bias,   tile->slices,       tile->steps,           tile->first_slice};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        free(arrays[i]);
    *tile = (Tile){0};
}
