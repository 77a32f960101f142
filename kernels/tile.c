/* Makes a tile from a region: its moving points, its halo, its windowed targets and its couplings. */
#include "tiling.h"

#include "random.h"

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
} Maker;

static double window_at(const Region *region, int axis, double at) {
    double outside = fmax(region->reach.low[axis] - at, at - region->reach.high[axis]);
    double open = outside <= 0 ? 1 : outside < region->halo ? 1 - outside / region->halo : 0;
    return open * open * (3 - 2 * open);
}

static float mobility_of(const Maker *maker, uint32_t point) {
    if (maker->is_settled && maker->is_settled[fsot_group_of(maker->groups, point)])
        return 0;
    return maker->task->options.mobility ? maker->task->options.mobility[point] : 1;
}

/* Shuffled, because neighbours in the list that fall in one bin would wait for each other. */
static bool list_movers(Maker *maker, FsotRandom *random) {
    Tile *tile = maker->tile;
    size_t capacity = maker->region->count + POINT_BLOCK;
    tile->x = calloc(capacity, sizeof *tile->x);
    tile->y = calloc(capacity, sizeof *tile->y);
    tile->pace = calloc(capacity, sizeof *tile->pace);
    tile->row_start = calloc(capacity, sizeof *tile->row_start);
    tile->index = calloc(capacity, sizeof *tile->index);
    if (!tile->x || !tile->y || !tile->pace || !tile->row_start || !tile->index)
        return false;
    for (int g = 0; g < MAX_COUPLED_GROUPS; g++)
        maker->row_of[g] = -1;
    for (size_t i = 0; i < maker->region->count; i++) {
        uint32_t point = maker->tiling->members[maker->region->first + i];
        if (mobility_of(maker, point) <= 0)
            continue;
        uint32_t place = fsot_random_below(random, ++tile->count);
        tile->index[tile->count - 1] = tile->index[place];
        tile->index[place] = point;
        int *row = &maker->row_of[fsot_group_of(maker->groups, point)];
        if (*row < 0)
            *row = tile->row_count++;
        maker->row_points[*row]++;
    }
    tile->padded_count = (tile->count + POINT_BLOCK - 1) / POINT_BLOCK * POINT_BLOCK;
    return true;
}

/* Sets each point's pace, and the bin width from the spacing where the points are dense. */
static void measure(Maker *maker, double bins_a_spacing) {
    Tile *tile = maker->tile;
    const Task *task = maker->task;
    const Region *region = maker->region;
    double area = task->extent[0] * task->extent[1], crowding = 0, longest = 0, widest = 0;
    for (int i = 0; i < tile->count; i++) {
        const float *point = task->points + 2 * (size_t)tile->index[i];
        double all = fsot_field_crowding(&task->field, &maker->groups->everyone, point), own = all;
        if (maker->groups->count > 1)
            own = fsot_field_crowding(
                &task->field, &maker->groups->homes[fsot_group_of(maker->groups, tile->index[i])], point);
        crowding += all;
        /* Between its own group's spacing and that of all points. */
        tile->pace[i] = (float)sqrt(area / sqrt(all * own)) * mobility_of(maker, tile->index[i]);
    }
    for (int axis = 0; axis < 2; axis++) {
        tile->centre[axis] = (region->reach.low[axis] + region->reach.high[axis]) / 2;
        longest = fmax(longest, region->reach.high[axis] - region->reach.low[axis]);
        widest = fmax(widest, fmax(region->window.high[axis] - tile->centre[axis],
                                   tile->centre[axis] - region->window.low[axis]));
    }
    tile->bin_width = fmax(sqrt(area * tile->count / crowding) / bins_a_spacing, widest / MAX_REACH);
    tile->bin_width = fmin(tile->bin_width, fmax(longest / 16, widest / MAX_REACH));
    maker->limits = (Step){.limit_x = (float)((region->reach.high[0] - tile->centre[0]) / tile->bin_width),
                           .limit_y = (float)((region->reach.high[1] - tile->centre[1]) / tile->bin_width),
                           .quantum = (float)(32760 * tile->bin_width / widest)};
}

static void place_movers(const Maker *maker) {
    Tile *tile = maker->tile;
    for (int i = 0; i < tile->count; i++) {
        uint32_t point = tile->index[i];
        double x = tiling_coordinate(maker->tiling, maker->task, point, 0) - tile->centre[0];
        double y = tiling_coordinate(maker->tiling, maker->task, point, 1) - tile->centre[1];
        tile->x[i] = clamp_to((float)(x / tile->bin_width), maker->limits.limit_x);
        tile->y[i] = clamp_to((float)(y / tile->bin_width), maker->limits.limit_y);
        tile->pace[i] /= (float)tile->bin_width;
        tile->row_start[i] = maker->row_of[fsot_group_of(maker->groups, point)] * tile->row_length;
    }
    for (int i = tile->count; i < tile->padded_count; i++)
        tile->row_start[i] = tile->row_count * tile->row_length;
}

/* Adds every image of the point that the window shows: on a small torus there can be several. */
static void add_fixed(Maker *maker, uint32_t point) {
    Tile *tile = maker->tile;
    int laps = maker->task->problem.domain == FSOT_TOROIDAL, found[2] = {0, 0};
    double weights[2][3] = {{0}};
    int16_t places[2][3] = {{0}};
    for (int axis = 0; axis < 2; axis++) {
        double at = tiling_coordinate(maker->tiling, maker->task, point, axis);
        for (int lap = -laps; lap <= laps; lap++) {
            double image = at + lap * maker->task->extent[axis];
            if (image < maker->region->window.low[axis] || image > maker->region->window.high[axis])
                continue;
            weights[axis][found[axis]] = window_at(maker->region, axis, image);
            places[axis][found[axis]++] =
                quantise((float)((image - tile->centre[axis]) / tile->bin_width), maker->limits.quantum);
        }
    }
    for (int i = 0; i < found[0] * found[1] && tile->fixed_count < maker->fixed_capacity; i++) {
        int32_t weight = (int32_t)(WEIGHT_ONE * weights[0][i % found[0]] * weights[1][i / found[0]] + 0.5);
        if (!weight)
            continue;
        tile->fixed[tile->fixed_count] = (Position){places[0][i % found[0]], places[1][i / found[0]]};
        tile->fixed_row_start[tile->fixed_count] = fsot_group_of(maker->groups, point) * tile->row_length;
        tile->fixed_weight[tile->fixed_count++] = weight;
    }
}

static bool list_fixed(Maker *maker) {
    Tile *tile = maker->tile;
    const Region *region = maker->region;
    const Tiling *tiling = maker->tiling;
    const int *neighbours = tiling->neighbours + region->first_neighbour;
    size_t capacity = region->count;
    for (int n = 0; n < region->neighbour_count; n++)
        capacity += tiling->regions[neighbours[n]].count;
    capacity *= maker->task->problem.domain == FSOT_TOROIDAL ? 4 : 1;
    maker->fixed_capacity = (int)capacity;
    tile->fixed = malloc(capacity * sizeof *tile->fixed);
    tile->fixed_row_start = malloc(capacity * sizeof *tile->fixed_row_start);
    tile->fixed_weight = calloc(capacity, sizeof *tile->fixed_weight);
    if (!tile->fixed || !tile->fixed_row_start || !tile->fixed_weight)
        return false;
    for (int n = -1; n < region->neighbour_count; n++) {
        const Region *from = n < 0 ? region : &tiling->regions[neighbours[n]];
        for (size_t i = 0; i < from->count; i++) {
            uint32_t point = tiling->members[from->first + i];
            if (n >= 0 || mobility_of(maker, point) <= 0)
                add_fixed(maker, point);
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

static bool couple(Maker *maker, double force_range) {
    Tile *tile = maker->tile;
    const Groups *groups = maker->groups;
    int plane_count = maker->task->field.plane_count;
    tile->group_count = tile->fixed_count ? groups->count : 0;
    maker->planes = calloc(plane_count, sizeof *maker->planes);
    tile->coupling = calloc((size_t)tile->row_count * tile->row_count, sizeof(float));
    tile->sources = calloc((size_t)tile->row_count * (groups->count + plane_count), sizeof(float));
    tile->bias = calloc(tile->row_count, sizeof(float));
    if (!maker->planes || !tile->coupling || !tile->sources || !tile->bias)
        return false;
    for (int p = 0; p < plane_count; p++) {
        bool wanted = false;
        for (int g = 0; g < groups->count; g++)
            wanted |= maker->row_of[g] >= 0 && groups->demand[g * plane_count + p] != 0;
        if (wanted)
            maker->planes[tile->plane_count++] = p;
    }
    for (int g = 0; g < groups->count; g++) {
        size_t row = maker->row_of[g];
        if (maker->row_of[g] < 0)
            continue;
        /* Adam ignores a row's scale, so choose the one that fits forces into 16 bits. */
        const double *coupling = groups->coupling + (size_t)g * groups->count;
        double scale = FORCE_ONE / (force_range * coupling[g]);
        float *sources = tile->sources + row * (tile->group_count + tile->plane_count);
        for (int h = 0; h < groups->count; h++) {
            if (tile->group_count)
                sources[h] = (float)(scale * coupling[h]);
            if (maker->row_of[h] < 0)
                continue;
            tile->coupling[row * tile->row_count + maker->row_of[h]] =
                (float)(scale * coupling[h] / RANK_ONE);
            tile->bias[row] -= (float)(scale * coupling[h] * maker->row_points[maker->row_of[h]] / 2);
        }
        for (int p = 0; p < tile->plane_count; p++)
            sources[tile->group_count + p] =
                (float)(-scale * groups->demand[g * plane_count + maker->planes[p]]);
    }
    return true;
}

static bool rasterise(const Maker *maker) {
    Tile *tile = maker->tile;
    const Task *task = maker->task;
    const Region *region = maker->region;
    int columns = tile->raster_size[0], rows = tile->raster_size[1];
    tile->raster = calloc(raster_start(tile, tile->plane_count, 0) + RASTER_PAD, sizeof(float));
    float *cells = malloc(((size_t)columns * rows + columns + rows) * sizeof *cells);
    bool made = tile->raster && cells;
    Box box;
    for (int axis = 0; made && axis < 2; axis++) {
        double low = region->window.low[axis], side = region->window.high[axis] - low;
        box.low[axis] = low / task->extent[axis] + maker->tiling->shift[axis];
        box.high[axis] = box.low[axis] + side / task->extent[axis];
        float *window = cells + (size_t)columns * rows + (axis ? columns : 0);
        for (int i = 0; i < tile->raster_size[axis]; i++)
            window[i] = (float)window_at(region, axis, low + (i + 0.5) * side / tile->raster_size[axis]);
    }
    for (int p = 0; made && p < tile->plane_count; p++) {
        made = fsot_field_resample(&task->field, maker->planes[p], box, task->problem.domain == FSOT_TOROIDAL,
                                   columns, rows, cells);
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
static void balance(const Maker *maker) {
    Tile *tile = maker->tile;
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
    Maker maker = {.tile = tile,
                   .task = survey->task,
                   .groups = survey->groups,
                   .is_settled = survey->is_settled,
                   .tiling = survey->tiling,
                   .region = &survey->tiling->regions[region]};
    FsotRandom random =
        fsot_random_stream(survey->task->options.seed + 1, (uint64_t)survey->sweep->number << 32 | region);
    if (!list_movers(&maker, &random))
        return false;
    if (!tile->count)
        return true;
    measure(&maker, survey->sweep->bins_a_spacing);
    double raster_centre[2], cell[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = (maker.region->window.low[axis] - tile->centre[axis]) / tile->bin_width;
        double high = (maker.region->window.high[axis] - tile->centre[axis]) / tile->bin_width;
        tile->raster_size[axis] = (int32_t)fmax(1, ceil((high - low) / survey->sweep->cell));
        raster_centre[axis] = (low + high) / 2;
        cell[axis] = (high - low) / tile->raster_size[axis];
    }
    if (!fsot_tile_schedule(tile, survey->sweep, maker.limits, raster_centre, cell,
                            fsot_random_bits(&random)))
        return false;
    place_movers(&maker);
    bool made = list_fixed(&maker) && couple(&maker, survey->sweep->force_range) && rasterise(&maker);
    if (made)
        balance(&maker);
    free(maker.planes);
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
