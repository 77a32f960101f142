#include "pipeline/print/pixels/trace_pixels.h"
#include <math.h>

/* The first sample whose middle is at or past a place, which is in samples. */
static int sample_from(double at, int count) {
    return (int)((at < 0 ? 0 : at < count ? at : count) + 0.5);
}

static int row_from(const Stencil *stencil, double y) {
    return sample_from((y * stencil->to_pixels.yy + stencil->to_pixels.y0) * STENCIL_ROWS,
                       stencil->rows * STENCIL_ROWS);
}

static double middle_of_row(const Stencil *stencil, int row) {
    return ((row + 0.5) / STENCIL_ROWS - stencil->to_pixels.y0) / stencil->to_pixels.yy;
}

static void fill_span(const Stencil *stencil, int row, double left, double right) {
    const Affine *matrix = &stencil->to_pixels;
    const int count = stencil->columns * STENCIL_COLUMNS, shift = STENCIL_COLUMNS * (row % STENCIL_ROWS);
    const int first = sample_from((left * matrix->xx + matrix->x0) * STENCIL_COLUMNS, count),
              end = sample_from((right * matrix->xx + matrix->x0) * STENCIL_COLUMNS, count);
    uint32_t *pixels = stencil->pixels + (size_t)(row / STENCIL_ROWS) * stencil->columns;

    for (int pixel = first / STENCIL_COLUMNS; first < end && pixel * STENCIL_COLUMNS < end; pixel++) {
        const int from = first - pixel * STENCIL_COLUMNS, to = end - pixel * STENCIL_COLUMNS;
        const uint32_t bits =
            (from > 0 ? 0xffU << from : 0xff) & (to < STENCIL_COLUMNS ? (1U << to) - 1 : 0xff);
        pixels[pixel] |= bits << shift;
    }
}

static void widen(double *span, double x) {
    span[0] = x < span[0] ? x : span[0];
    span[1] = x > span[1] ? x : span[1];
}

/* A segment with round ends is convex, so each row meets it in one span: between its ends' discs and its
 * sides. */
static void draw_segment(const Stencil *stencil, Vec2 from, Vec2 to, double radius) {
    const Vec2 upper = from.y < to.y ? from : to, lower = from.y < to.y ? to : from;
    const int first = row_from(stencil, upper.y - radius), end = row_from(stencil, lower.y + radius);
    if (first >= end)
        return;

    const double length = vec2_distance(upper, lower), drop = lower.y - upper.y;
    const double slope = drop > 0 ? (lower.x - upper.x) / drop : 0;
    const double side_x = drop > 0 ? radius * drop / length : 0, side_y = -slope * side_x;
    for (int row = first; row < end; row++) {
        const double y = middle_of_row(stencil, row);
        double span[2] = {INFINITY, -INFINITY};
        for (int i = 0; i < 2; i++) {
            const Vec2 centre = i ? lower : upper;
            const double square = radius * radius - (y - centre.y) * (y - centre.y);
            if (square > 0) {
                widen(span, centre.x - sqrt(square));
                widen(span, centre.x + sqrt(square));
            }

            const double below_start = y - upper.y - (i ? side_y : -side_y);
            if (below_start > 0 && below_start < drop)
                widen(span, upper.x + (i ? side_x : -side_x) + below_start * slope);
        }
        fill_span(stencil, row, span[0], span[1]);
    }
}

static void stroke_trace(const Context *context, const Stencil *stencil, const Trace *trace,
                         const Posing *posing) {
    for (const Contour *contour = trace->contours; contour < trace->contours + trace->count; contour++) {
        Vec2 from = posed_corner(posing, contour->corners[0]);
        for (size_t i = 1; i < contour_stops(contour) && context_continues(context); i++) {
            const Vec2 to = posed_corner(posing, contour->corners[i < contour->count ? i : 0]);
            draw_segment(stencil, from, to, trace->width * posing->scale / 2);
            from = to;
        }
    }
}

typedef struct {
    Vec2 from, to;
} Side;

/* Returns how many, from left to right. */
static size_t find_crossings(const Side *sides, size_t side_count, double y, double *crossings) {
    size_t count = 0;
    for (size_t i = 0; i < side_count; i++) {
        const Vec2 a = sides[i].from, b = sides[i].to;
        if ((a.y < y) == (b.y < y))
            continue;

        const double x = a.x + (y - a.y) * (b.x - a.x) / (b.y - a.y);
        size_t place = count++;
        for (; place && crossings[place - 1] > x; place--)
            crossings[place] = crossings[place - 1];
        crossings[place] = x;
    }
    return count;
}

static void fill_trace(const Stencil *stencil, const Trace *trace, const Posing *posing) {
    Side sides[MOST_FILLED_CORNERS];
    double heights[2] = {INFINITY, -INFINITY};
    size_t count = 0;
    for (const Contour *contour = trace->contours; contour < trace->contours + trace->count; contour++) {
        Vec2 from = posed_corner(posing, contour->corners[contour->count - 1]);
        for (size_t i = 0; i < contour->count; i++) {
            const Vec2 to = posed_corner(posing, contour->corners[i]);
            sides[count++] = (Side){from, to};
            widen(heights, to.y);
            from = to;
        }
    }

    double crossings[MOST_FILLED_CORNERS];
    for (int row = row_from(stencil, heights[0]); row < row_from(stencil, heights[1]); row++) {
        const size_t found = find_crossings(sides, count, middle_of_row(stencil, row), crossings);
        for (size_t i = 0; i + 1 < found; i += 2)
            fill_span(stencil, row, crossings[i], crossings[i + 1]);
    }
}

void stencil_draw(const Context *context, const Stencil *stencil, const Sheet *sheet, int ink) {
    for (size_t i = sheet->first[ink]; i < sheet->first[ink + 1] && context_continues(context); i++) {
        const Mark mark = sheet->marks[i];
        const Trace *trace = mark_trace(sheet, mark);
        if (!trace || trace->tile ||
            row_from(stencil, mark.y - mark.radius) == row_from(stencil, mark.y + mark.radius))
            continue;

        const Posing posing = posing_of(mark, trace, sheet->is_mirrored);
        if (trace->width > 0)
            stroke_trace(context, stencil, trace, &posing);
        else
            fill_trace(stencil, trace, &posing);
    }
}

double traces_coverage(const Context *context, const Sheet *sheet, int ink, Rectangle part) {
    enum { SIDE = 128 };
    uint32_t pixels[SIDE * SIDE] = {0};
    Stencil stencil = {pixels, SIDE, .rows = SIDE};
    stencil.to_pixels =
        affine_after(affine_scale(SIDE / part.width, SIDE / part.height), affine_shift(-part.x, -part.y));
    stencil_draw(context, &stencil, sheet, ink);

    double covered = 0;
    for (size_t i = 0; i < COUNT_OF(pixels); i++)
        covered += __builtin_popcount(pixels[i]);
    return covered / (SIDE * SIDE * STENCIL_SAMPLES);
}
