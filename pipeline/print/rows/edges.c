/* From each peak of strength, the strongest first, a walk follows the ridge both ways. Lengths are in cells.
 */
#include "pipeline/print/rows/edges.h"

#include "pipeline/print/rows/edge_strength.h"

#include <math.h>
#include <string.h>

#define CELLS 420000.0
/* Strengths: to begin a line, to go on with one, and for its full width. */
#define STARTING 0.028F
#define LASTING 0.007F
#define BOLD 0.11F
/* A plain picture is not made up to the number with faint lines, but the more that are asked for, the fainter
 * they may be: this, over the fourth root of that. */
#define FAINTEST_OF_ONE 0.115F
/* A start must also be this many times the noise. */
#define OVER_NOISE 2.5F
/* And so must a line's mean strength, times the root of its length in blurs. */
#define SIGNIFICANCE 15
/* As shares of the picture's size: the shortest line, and the longest taper. */
#define SHORTEST 0.016
#define TAPER 0.018
/* The cosine of the sharpest turn in one step. */
#define SHARPEST_TURN 0.9F

/* Within this of its sides, many a picture has a frame or a scanner's shadow. */
enum { BORDER = 5 };
enum { MOST_STEPS = 2500, LONGEST_GAP = 4, CLAIM = 2, SMOOTHINGS = 12 };

typedef struct {
    float score;
    uint32_t index;
} RankedIndex;

typedef struct {
    const EdgeStrength *edges;
    int columns, rows;
    uint8_t *is_taken;
    Vec2 *path;       /* room for both ways from its middle */
    float *strengths; /* along a line */
    float faintest;   /* mean strength of one */
} EdgeWalk;

static int by_score(const void *first, const void *second) {
    const RankedIndex *a = first, *b = second;
    if (a->score != b->score)
        return a->score > b->score ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

static float strength_at(const EdgeWalk *walk, Vec2 at) {
    return grid_blend_at(&walk->edges->strength, at.x, at.y);
}

static Vec2 heading_at(const EdgeWalk *walk, Vec2 at, Vec2 near) {
    return half_angle(grid_blend_at(&walk->edges->cosines, at.x, at.y),
                      grid_blend_at(&walk->edges->sines, at.x, at.y), near);
}

static Vec2 middle_of(const EdgeWalk *walk, uint32_t cell) {
    const uint32_t row = cell / walk->columns;
    return (Vec2){(float)(cell % walk->columns) + 0.5F, (float)row + 0.5F};
}

/* Sideways to the top of a parabola, by half a cell at most. */
static Vec2 onto_ridge(const EdgeWalk *walk, Vec2 at, Vec2 heading) {
    const float left = strength_at(walk, beside(at, heading, -1)),
                right = strength_at(walk, beside(at, heading, 1));
    const float bend = fmaxf(fabsf(right - left) + 1e-9F, 2 * strength_at(walk, at) - left - right);
    return beside(at, heading, (right - left) / (2 * bend));
}

static bool is_free(const EdgeWalk *walk, Vec2 at) {
    const bool is_inside = at.x >= BORDER && at.x < (float)(walk->columns - BORDER) && at.y >= BORDER &&
                           at.y < (float)(walk->rows - BORDER);
    return is_inside && !walk->is_taken[(size_t)at.y * walk->columns + (size_t)at.x];
}

static void take_about(const EdgeWalk *walk, Vec2 at) {
    for (int y = (int)at.y - CLAIM; y <= (int)at.y + CLAIM; y++)
        for (int x = (int)at.x - CLAIM; x <= (int)at.x + CLAIM; x++)
            if (x >= 0 && x < walk->columns && y >= 0 && y < walk->rows)
                walk->is_taken[(size_t)y * walk->columns + x] = true;
}

/* Fills the path from its middle, in steps of `way`, and returns how many. A ring ends on its start again.
 * What lies some steps behind is taken at once, so that no walk crosses itself. */
static int walk_ridge(const EdgeWalk *walk, Vec2 heading, ptrdiff_t way) {
    enum { BEHIND = 3 * CLAIM, SHORTEST_RING = 14 };
    Vec2 *path = walk->path + MOST_STEPS;
    int last_strong = 0;
    for (int step = 1; step < MOST_STEPS && step <= last_strong + LONGEST_GAP; step++) {
        const Vec2 from = path[way * (step - 1)],
                   turned = heading_at(walk, ahead_of(from, heading, 0.5F), heading);
        const Vec2 at = path[way * step] = onto_ridge(walk, ahead_of(from, turned, 1), turned);
        if (way > 0 && step > SHORTEST_RING && vec2_distance(at, *path) < 1.5) {
            path[step] = *path;
            return step;
        }
        if (vec2_dot(turned, heading) < SHARPEST_TURN || !is_free(walk, at))
            break;

        heading = turned;
        if (strength_at(walk, at) > LASTING + walk->edges->noise / 2)
            last_strong = step;
        if (step > 2 * BEHIND)
            take_about(walk, path[way * (step - BEHIND)]);
    }
    return last_strong;
}

/* By thirds, in place. `stride` floats lie between values. The ends of an open line stay. */
static void smooth(float *values, size_t count, size_t stride, bool is_closed) {
    const size_t last = count - 1;
    float before = values[0];
    if (is_closed)
        values[0] = (values[(last - 1) * stride] + before + values[stride]) / 3;
    for (size_t i = 1; i < last; i++) {
        const float own = values[i * stride];
        values[i * stride] = (before + own + values[(i + 1) * stride]) / 3;
        before = own;
    }
    if (is_closed)
        values[last * stride] = values[0];
}

/* Its widths are its strengths, for now. It may have one corner. */
static Polyline trace_line(const EdgeWalk *walk, Vec2 start) {
    const Vec2 heading = heading_at(walk, start, (Vec2){1, 0});
    Vec2 *middle = walk->path + MOST_STEPS;
    *middle = onto_ridge(walk, start, heading);
    Polyline line = {middle, walk->strengths, walk_ridge(walk, heading, 1) + 1};
    const bool is_closed = polyline_is_closed(&line);
    const int back = is_closed ? 0 : walk_ridge(walk, (Vec2){-heading.x, -heading.y}, -1);
    line.corners -= back;
    line.count += back;

    for (size_t i = 0; i < line.count; i++) {
        line.widths[i] = strength_at(walk, line.corners[i]);
        take_about(walk, line.corners[i]);
    }
    for (int round = 0; round < SMOOTHINGS; round++) {
        smooth(&line.corners->x, line.count, 2, is_closed);
        smooth(&line.corners->y, line.count, 2, is_closed);
        smooth(line.widths, line.count, 1, is_closed);
        smooth(line.widths, line.count, 1, is_closed);
    }
    return line;
}

/* The strongest first. NULL if there are none. */
static RankedIndex *find_peaks(Pool *pool, const EdgeWalk *walk, size_t *count) {
    const float *strengths = walk->edges->strength.values,
                least = fmaxf(STARTING, OVER_NOISE * walk->edges->noise);
    RankedIndex *peaks = NULL;
    for (uint32_t cell = 0; cell < (uint32_t)walk->columns * walk->rows; cell++) {
        if (strengths[cell] < least)
            continue;
        const Vec2 at = middle_of(walk, cell), heading = heading_at(walk, at, (Vec2){1, 0});
        if (strengths[cell] < strength_at(walk, beside(at, heading, -1)) ||
            strengths[cell] < strength_at(walk, beside(at, heading, 1)))
            continue;
        peaks = pool_grow(pool, peaks, *count, sizeof *peaks);
        if (!peaks)
            return NULL;
        peaks[(*count)++] = (RankedIndex){strengths[cell], cell};
    }
    if (peaks)
        qsort(peaks, *count, sizeof *peaks, by_score);
    return peaks;
}

/* A line between two shadows is lost in them. */
static float visibility_at(const EdgeWalk *walk, const Polyline *line, size_t corner) {
    const float reach = 4;
    const Vec2 heading = polyline_heading(line, corner),
               left = beside(line->corners[corner], heading, -reach),
               right = beside(line->corners[corner], heading, reach);
    const fsot_density *lightness = &walk->edges->lightness;
    const float lighter =
        1 + fmaxf(grid_blend_at(lightness, left.x, left.y), grid_blend_at(lightness, right.x, right.y));
    return fmaxf(0.05F, fminf(1, 2.5F * lighter - 0.75F));
}

/* Length counts by its root, or an eye would lose to any seam of a coat. A map of detail raises or lowers it.
 */
static float importance_of(const EdgeWalk *walk, const Polyline *line, const Picture *picture) {
    const fsot_density detail = {picture->width, picture->height, picture->detail};
    float sum = 0;
    for (size_t i = 0; i < line->count; i++) {
        const float fineness = grid_at(&detail, (double)line->corners[i].x / walk->columns,
                                       (double)line->corners[i].y / walk->rows);
        sum += fminf(BOLD, line->widths[i]) * (0.25F + 1.5F * fineness) * visibility_at(walk, line, i);
    }
    return sum / sqrtf((float)line->count);
}

/* Thins its corners, and takes it to widths of the picture. */
static Polyline finished(const EdgeWalk *walk, const EdgePlan *plan, double size, Polyline line) {
    const double thinnest = 0.4, tip = 0.15, length = (double)line.count - 1,
                 taper = fmin(TAPER * size, length / 2.5);
    const bool is_closed = polyline_is_closed(&line);
    const size_t count = (size_t)fmin(MOST_EDGE_CORNERS, length / 2 + 1);
    for (size_t i = 0; i < count; i++) {
        const size_t from = i * (line.count - 1) / (count - 1);
        const double from_end = is_closed ? 1 : fmin(1, fmin((double)from, length - (double)from) / taper);
        const double weight = thinnest + (1 - thinnest) * fmax(0, fmin(1, line.widths[from] / BOLD));
        line.widths[i] =
            (float)(plan->width *
                    (plan->is_tapered ? weight * (tip + (1 - tip) * from_end * (2 - from_end)) : 1));
        line.corners[i] =
            (Vec2){line.corners[from].x / (float)walk->columns, line.corners[from].y / (float)walk->columns};
    }
    line.count = count;
    return line;
}

static bool is_distinct(const EdgeWalk *walk, const Polyline *line) {
    float sum = 0;
    for (size_t i = 0; i < line->count; i++)
        sum += line->widths[i];
    return sum > walk->faintest * (float)line->count &&
           sum / sqrtf((float)line->count * walk->edges->blur) > SIGNIFICANCE * walk->edges->noise;
}

static bool trace_all(Pool *scratch, const EdgeWalk *walk, double size, Polylines *found) {
    size_t count = 0;
    const RankedIndex *peaks = find_peaks(scratch, walk, &count);
    for (size_t i = 0; i < count && context_continues(scratch->context); i++) {
        const Vec2 start = middle_of(walk, peaks[i].index);
        const Polyline line = is_free(walk, start) ? trace_line(walk, start) : (Polyline){0};
        if ((double)line.count > SHORTEST * size && is_distinct(walk, &line))
            polylines_add(scratch, found, line);
    }
    return context_continues(scratch->context);
}

static bool find_with(Pool *pool, Pool *scratch, const Picture *picture, const EdgePlan *plan,
                      Polylines *lines) {
    const double cells = plan->is_rough ? CELLS / 2 : CELLS;
    EdgeStrength edges;
    if (!edge_strength_find(scratch, picture, plan->paper, cells, plan->finds_thin_lines, &edges))
        return false;

    EdgeWalk walk = {&edges,
                     edges.strength.width,
                     edges.strength.height,
                     pool_take(scratch, edges.strength.width, edges.strength.height),
                     pool_take(scratch, MOST_STEPS, 2 * sizeof(Vec2)),
                     pool_take(scratch, MOST_STEPS, 2 * sizeof(float)),
                     FAINTEST_OF_ONE / sqrtf(sqrtf((float)plan->most))};
    Polylines found = {0};
    if (!context_continues(scratch->context) || !trace_all(scratch, &walk, sqrt(cells), &found))
        return false;

    RankedIndex *order = pool_take(scratch, found.count + 1, sizeof *order);
    if (!order)
        return false;
    for (uint32_t i = 0; i < found.count; i++)
        order[i] = (RankedIndex){importance_of(&walk, &found.list[i], picture), i};
    qsort(order, found.count, sizeof *order, by_score);
    for (size_t i = 0; i < found.count && i < plan->most; i++)
        if (!polylines_add(pool, lines, finished(&walk, plan, sqrt(cells), found.list[order[i].index])))
            return false;
    return true;
}

bool edges_find(Pool *pool, const Picture *picture, const EdgePlan *plan, Polylines *lines) {
    Pool scratch = {.context = pool->context};
    *lines = (Polylines){0};
    const bool is_found = find_with(pool, &scratch, picture, plan, lines);
    pool_free(&scratch);
    return is_found;
}
