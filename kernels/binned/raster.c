/* A tile's targets under its window, summed into strips. */
#include "kernels/binned/builder.h"

#include <stdlib.h>

static void list_planes(const TileBuilder *builder) {
    const Groups *groups = builder->groups;
    const int plane_count = builder->task->field.plane_count;
    for (int p = 0; p < plane_count; p++) {
        bool wanted = false;
        for (int g = 0; g < groups->count; g++)
            wanted |= builder->row_of[g] >= 0 && groups->demand[g * plane_count + p] != 0;
        if (wanted)
            builder->planes[builder->tile->plane_count++] = p;
    }
}

/* `cells` has a zero on either side. */
static void add_line(const float *restrict cells, int length, float shift, float *restrict strip) {
    const int whole = (int)shift;
    const float spill = shift - (float)whole;
    strip += whole;
    if (spill == 0) {
        for (int i = 0; i < length; i++)
            strip[i] += cells[i];
    } else {
        for (int i = 0; i <= length; i++)
            strip[i] += cells[i] + spill * (cells[i - 1] - cells[i]);
    }
}

/* Adds one row or column to its strip, in every slant. The strip's middle line lies the same in them all. */
static void add_to_strips(const Tile *tile, int plane, int transposed, int line, const float *cells) {
    const size_t start = (size_t)(line / STRIP_LINES) * (strip_length(tile, transposed) + STRIP_PAD);
    const float middle = STRIP_LINES / 2.0F, from_middle = (float)(line % STRIP_LINES) - middle;
    for (int slant = 0; slant < SLANTS; slant++)
        add_line(cells, tile->raster_size[transposed], middle + shear_of(slant) * from_middle,
                 tile->strips + strips_start(tile, plane, slant, transposed) + start);
}

/* Returns the plane's mass. */
static double add_plane(const Tile *tile, int plane, const float *cells, float (*windows)[MAX_RASTER_CELLS]) {
    const ptrdiff_t strides[2] = {1, tile->raster_size[0]};
    double mass = 0;
    for (int along = 0; along < 2; along++) {
        const int across = !along, length = tile->raster_size[along];
        float padded[MAX_RASTER_CELLS + 2], *values = padded + 1;
        values[-1] = values[length] = 0;
        for (int line = 0; line < tile->raster_size[across]; line++) {
            float sum = 0;
            for (int i = 0; i < length; i++) {
                values[i] = cells[line * strides[across] + i * strides[along]] *
                            (windows[along][i] * windows[across][line]);
                sum += values[i];
            }

            if (sum > 0)
                add_to_strips(tile, plane, along, line, values);
            mass += sum / 2;
        }
    }
    return mass;
}

bool fsot_tile_rasterise(TileBuilder *builder) {
    Tile *tile = builder->tile;
    const SolveTask *task = builder->task;
    const Region *region = builder->region;
    builder->planes = calloc(task->field.plane_count, sizeof *builder->planes);
    builder->masses = calloc(task->field.plane_count, sizeof *builder->masses);
    if (!builder->planes || !builder->masses)
        return false;
    list_planes(builder);

    Box box;
    float windows[2][MAX_RASTER_CELLS];
    for (int axis = 0; axis < 2; axis++) {
        double low = region->window.low[axis], side = region->window.high[axis] - low;
        box.low[axis] = low / task->extent[axis] + builder->tiling->shift[axis];
        box.high[axis] = box.low[axis] + side / task->extent[axis];
        for (int i = 0; i < tile->raster_size[axis]; i++)
            windows[axis][i] =
                (float)window_at(region, axis, low + (i + 0.5) * side / tile->raster_size[axis]);
    }

    const int columns = tile->raster_size[0], rows = tile->raster_size[1];
    tile->strips = calloc(strips_start(tile, tile->plane_count, 0, 0), sizeof *tile->strips);
    float *cells = malloc((size_t)columns * rows * sizeof *cells);
    bool made = tile->strips && cells;
    for (int p = 0; made && p < tile->plane_count; p++) {
        made = fsot_progress_poll(task->progress) &&
               fsot_field_resample(&task->field, builder->planes[p], box,
                                   task->problem.domain == FSOT_TOROIDAL, columns, rows, cells);
        if (made)
            builder->masses[p] = add_plane(tile, p, cells, windows);
    }
    free(cells);
    return made;
}
