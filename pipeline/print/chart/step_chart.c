#include "pipeline/print/chart/step_chart.h"

#include "kernels/maths/elementary.h"

#include <math.h>

enum { PATCHES_A_ROW = 4, PATCH_GAP = 4, FRAME_DOTS_A_DIAMETER = 2 };
/* In mm. */
#define PAGE_MARGIN 15

ChartPatch chart_patch(int index) {
    static const int dots[CHART_PATCHES] = {0, 5, 9, 13, 17, 20, 24, 36};
    const int column = index % PATCHES_A_ROW, row = index / PATCHES_A_ROW, step = PATCH_SIDE + PATCH_GAP;
    return (ChartPatch){PATCH_GAP + column * step, PATCH_GAP + row * step, dots[index]};
}

/* A disc in a unit cell, less the four segments that reach out of it. */
double patch_coverage(ChartPatch patch, double diameter) {
    const double radius = diameter / 2 * patch.dots / PATCH_SIDE, squared = radius * radius;
    if (squared >= 0.5)
        return 1;
    const double half_chord = sqrt(fmax(0, squared - 0.25));
    return M_PI * squared - 4 * (squared * fsot_atan2(half_chord, 0.5) - half_chord / 2);
}

/* The picture is a diameter larger than the frame all round. */
static void add_dot(Points *points, double x, double y) {
    float *uv = points->coordinates + 2 * points->count++;
    uv[0] = (float)((x + 1) / (CHART_WIDTH + 2));
    uv[1] = (float)((y + 1) / (CHART_HEIGHT + 2));
}

static void add_frame(Points *points) {
    for (int step = 0; step < FRAME_DOTS_A_DIAMETER * CHART_WIDTH; step++) {
        const double along = (double)step / FRAME_DOTS_A_DIAMETER;
        add_dot(points, along, 0);
        add_dot(points, CHART_WIDTH - along, CHART_HEIGHT);
        if (along < CHART_HEIGHT) {
            add_dot(points, CHART_WIDTH, along);
            add_dot(points, 0, CHART_HEIGHT - along);
        }
    }
}

static void add_patch(Points *points, ChartPatch patch) {
    for (int row = 0; row < patch.dots; row++)
        for (int column = 0; column < patch.dots; column++)
            add_dot(points, patch.x + (column + 0.5) * PATCH_SIDE / patch.dots,
                    patch.y + (row + 0.5) * PATCH_SIDE / patch.dots);
}

bool chart_points(Pool *pool, Colour ink, double diameter, double enlarged, Points *points) {
    const double width = CHART_WIDTH + 2, height = CHART_HEIGHT + 2;
    int count = 2 * FRAME_DOTS_A_DIAMETER * (CHART_WIDTH + CHART_HEIGHT);
    for (int index = 0; index < CHART_PATCHES; index++)
        count += chart_patch(index).dots * chart_patch(index).dots;

    Palette *palette = pool_take(pool, 1, sizeof *palette);
    *points = (Points){.palette = palette,
                       .dot_area = M_PI / 4 * enlarged * enlarged / (width * height),
                       .dimensions = 2,
                       .aspect = width / height,
                       .coordinates = pool_take(pool, count, 2 * sizeof(float)),
                       .groups = pool_take(pool, count, 1),
                       .look.layout = {.width = width * diameter + 2 * PAGE_MARGIN, .margin = PAGE_MARGIN}};
    if (!context_continues(pool->context))
        return false;

    palette_default(palette, 1);
    palette->inks[0].colour = ink;
    add_frame(points);
    for (int index = 0; index < CHART_PATCHES; index++)
        add_patch(points, chart_patch(index));
    return true;
}
