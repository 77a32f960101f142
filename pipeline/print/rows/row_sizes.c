/* Sizes dots by their Voronoi cells, on a grid of a few pixels to a dot. Lengths are in those pixels. */
#include "pipeline/print/inks/overlap.h"
#include "pipeline/print/rows/row_dots.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

#define PIXELS_A_SPACING 4.0
/* In spacings: how far a cell reaches, and so the greatest radius. */
#define CELL_REACH 0.95F
/* Over the usual area. */
#define LARGEST_CELL 1.25F
#define MOST_MAKING_UP 1.02F
#define RIM_OVERLAP 0.35F

typedef struct {
    Vec2 at;
    float reach;
    float area, wanted, covered; /* of its cell */
} RowCell;

typedef struct {
    int columns, rows;
    float usual_radius;
    RowCell *cells; /* the last is for the pixels that no dot reaches */
    uint32_t *owners;
    float *plane;
} CellGrid;

typedef struct {
    int left, right, top, bottom;
} PixelBox;

static PixelBox box_about(const CellGrid *grid, Vec2 at, float reach) {
    const int left = (int)(at.x - reach), right = (int)(at.x + reach) + 1, top = (int)(at.y - reach),
              bottom = (int)(at.y + reach) + 1;
    return (PixelBox){left > 0 ? left : 0, right < grid->columns ? right : grid->columns, top > 0 ? top : 0,
                      bottom < grid->rows ? bottom : grid->rows};
}

static float squared_distance(Vec2 at, int x, int y) {
    const Vec2 offset = {(float)x + 0.5F - at.x, (float)y + 0.5F - at.y};
    return vec2_dot(offset, offset);
}

/* The plane holds each pixel's squared distance from its owner. */
static void claim_pixels(const CellGrid *grid, uint32_t dot) {
    const RowCell *cell = &grid->cells[dot];
    const PixelBox box = box_about(grid, cell->at, cell->reach);
    for (int y = box.top; y < box.bottom; y++)
        for (int x = box.left; x < box.right; x++) {
            const size_t pixel = (size_t)y * grid->columns + x;
            const float distance = squared_distance(cell->at, x, y);
            const bool is_nearer = distance < grid->plane[pixel];
            grid->plane[pixel] = is_nearer ? distance : grid->plane[pixel];
            grid->owners[pixel] = is_nearer ? dot : grid->owners[pixel];
        }
}

/* Where rows leave a hole, a dot that made up for all of it would be a blot, unless in a shadow. What it
 * leaves is shared by all. */
static void limit_cells(const CellGrid *grid, size_t count) {
    double before = 0, after = 1e-9;
    for (RowCell *cell = grid->cells; cell < grid->cells + count; cell++) {
        const float usual = (float)ROW_STEP * cell->reach * cell->reach / (CELL_REACH * CELL_REACH),
                    tone = cell->wanted / fmaxf(1, cell->area);
        before += cell->wanted;
        cell->wanted = fminf(cell->wanted, tone * usual * (LARGEST_CELL + 2 * tone * tone * tone * tone));
        after += cell->wanted;
    }
    const float gain = fminf(MOST_MAKING_UP, (float)(before / after));
    for (RowCell *cell = grid->cells; cell < grid->cells + count; cell++)
        cell->wanted = fminf(cell->area, gain * cell->wanted);
}

static bool find_cells(Pool *pool, const Points *points, CellGrid *grid) {
    const Densities *inks = points->origin.classes->inks;
    const double spacing = points->origin.row_spacing,
                 pitch = spacing * (inks->fineness ? 0.8 : 1) / PIXELS_A_SPACING;
    grid_sides_for(1 / (inks->aspect * pitch * pitch), inks->aspect, &grid->columns, &grid->rows);
    const size_t pixels = (size_t)grid->columns * grid->rows;
    grid->usual_radius = (float)sqrt(points->dot_area * (double)pixels / M_PI);
    grid->cells = pool_take(pool, points->count + 1, sizeof *grid->cells);
    grid->owners = pool_take(pool, pixels, sizeof *grid->owners);
    grid->plane = pool_take(pool, pixels, sizeof *grid->plane);
    const float *loads = grid_resampled(pool, inks->inks, grid->columns, grid->rows);
    if (!context_continues(pool->context))
        return false;

    for (size_t pixel = 0; pixel < pixels; pixel++) {
        grid->plane[pixel] = INFINITY;
        grid->owners[pixel] = (uint32_t)points->count;
    }
    for (uint32_t dot = 0; dot < points->count && context_continues(pool->context); dot++) {
        const double u = point_u(points, dot), v = point_v(points, dot);
        const size_t pixel =
            (size_t)(v * inks->inks->height) * inks->inks->width + (size_t)(u * inks->inks->width);
        grid->cells[dot] = (RowCell){{(float)(u * grid->columns), (float)(v * grid->rows)},
                                     .reach = CELL_REACH * (float)(spacing * grid->columns) *
                                              row_spacing_share(inks, pixel)};
        claim_pixels(grid, dot);
    }
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        RowCell *cell = &grid->cells[grid->owners[pixel]];
        const double load = fmax(0, loads[pixel]);
        cell->area++;
        cell->wanted += (float)(load < 0.6 ? load : 1 - bare_share(&load, 1, 1));
    }

    limit_cells(grid, points->count);
    return context_continues(pool->context);
}

/* Past this share of its cell a dot laps over its neighbours, and must be larger than its ink alone would
 * make it. */
static float radius_by_formula(const RowCell *cell) {
    const float touching = (float)(M_PI / 4 * ROW_STEP), growth_when_solid = 0.4F;
    const float lap = fmaxf(0, (cell->wanted / fmaxf(1, cell->area) - touching) / (1 - touching));
    return sqrtf(cell->wanted / (float)M_PI) * (1 + growth_when_solid * lap * lap * sqrtf(lap));
}

bool rows_size(Context *context, Points *points) {
    Pool scratch = {.context = context};
    CellGrid grid;
    const bool has_cells = find_cells(&scratch, points, &grid);
    for (size_t dot = 0; has_cells && dot < points->count; dot++)
        points->scales[dot] =
            fminf((float)points->origin.sizes.most, radius_by_formula(&grid.cells[dot]) / grid.usual_radius);
    pool_free(&scratch);
    return has_cells;
}

/* A rim a pixel wide adds a twelfth of pi to a disc, so it is drawn in to match. */
static void draw_dot(const CellGrid *grid, Vec2 at, float radius) {
    const float edge = 0.5F + sqrtf(fmaxf(0, radius * radius - 1.0F / 12));
    const PixelBox box = box_about(grid, at, edge - 0.5F);
    for (int y = box.top; y < box.bottom; y++)
        for (int x = box.left; x < box.right; x++) {
            float *cover = &grid->plane[(size_t)y * grid->columns + x];
            const float depth = edge - sqrtf(squared_distance(at, x, y));
            /* Two rims in one pixel mostly face one another, and seldom overlap. */
            const float sum = *cover + (1 - RIM_OVERLAP * *cover) * (depth < 0 ? 0 : depth < 1 ? depth : 1);
            *cover = sum < 1 ? sum : 1;
        }
}

/* A dot that is too small for the grid lies within its cell, so the formula was exact. */
static void refine_once(const CellGrid *grid, Points *points) {
    const size_t pixels = (size_t)grid->columns * grid->rows;
    const SizeRange *range = &points->origin.sizes;
    memset(grid->plane, 0, pixels * sizeof *grid->plane);
    for (size_t dot = 0; dot < points->count; dot++) {
        grid->cells[dot].covered = 0;
        draw_dot(grid, grid->cells[dot].at, points->scales[dot] * grid->usual_radius);
    }
    for (size_t pixel = 0; pixel < pixels; pixel++)
        grid->cells[grid->owners[pixel]].covered += grid->plane[pixel];

    for (size_t dot = 0; dot < points->count; dot++) {
        const RowCell *cell = &grid->cells[dot];
        const float radius = points->scales[dot] * grid->usual_radius;
        if (radius < 1)
            continue;
        const float square = fmaxf(1, radius * radius + (cell->wanted - cell->covered) / (float)M_PI);
        points->scales[dot] = (float)fmax(
            range->least, fmin(range->most, fminf(cell->reach, sqrtf(square)) / grid->usual_radius));
    }
}

bool rows_refine_sizes(Context *context, int rounds, Points *points) {
    Pool scratch = {.context = context};
    CellGrid grid;
    bool goes_on = find_cells(&scratch, points, &grid);
    for (int round = 0; goes_on && round < rounds; round++) {
        refine_once(&grid, points);
        goes_on = context_progress(context, (round + 1.0) / rounds);
    }
    pool_free(&scratch);
    return goes_on;
}
