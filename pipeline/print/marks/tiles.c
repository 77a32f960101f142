/* Fills tiles: with the picture's colour, or with hatching in an ink. */
#include "kernels/maths/elementary.h"
#include "pipeline/print/marks/joining.h"

typedef struct {
    const Vec2 *corners;
    size_t count;
} Polygon;

static Polygon tile_of(const Tessellation *tiling, size_t index) {
    return (Polygon){tiling->corners + tiling->firsts[index],
                     tiling->firsts[index + 1] - tiling->firsts[index]};
}

static double area_of(Polygon polygon) {
    double twice = 0;
    for (size_t i = 2; i < polygon.count; i++)
        twice += vec2_orientation(polygon.corners[0], polygon.corners[i - 1], polygon.corners[i]);
    return fabs(twice) / 2;
}

/* How much of its place a tile fills, beside its half of the joints. */
static double share_filled(Polygon tile, double joint) {
    double perimeter = 0;
    for (size_t i = 0; i < tile.count; i++)
        perimeter += vec2_distance(tile.corners[i], tile.corners[(i + 1) % tile.count]);
    return joint > 0 ? area_of(tile) / (area_of(tile) + perimeter * joint / 2 + joint * joint) : 1;
}

static double along(Vec2 at, Vec2 direction) {
    return (double)at.x * direction.x + (double)at.y * direction.y;
}

static Vec2 across_from(Vec2 direction) {
    return (Vec2){-direction.y, direction.x};
}

static void find_extent(Polygon polygon, Vec2 direction, double *extent) {
    extent[0] = INFINITY;
    extent[1] = -INFINITY;
    for (size_t i = 0; i < polygon.count; i++) {
        extent[0] = fmin(extent[0], along(polygon.corners[i], direction));
        extent[1] = fmax(extent[1], along(polygon.corners[i], direction));
    }
}

/* Where a line in a direction, at a level across that, enters and leaves. Returns its length within. */
static double find_chord(Polygon polygon, Vec2 direction, double level, double *ends) {
    ends[0] = INFINITY;
    ends[1] = -INFINITY;
    for (size_t i = 0; i < polygon.count; i++) {
        const Vec2 a = polygon.corners[i], b = polygon.corners[(i + 1) % polygon.count];
        const double over_a = along(a, across_from(direction)) - level,
                     over_b = along(b, across_from(direction)) - level;
        if ((over_a < 0) == (over_b < 0))
            continue;
        const double at = along(vec2_between(a, b, over_a / (over_a - over_b)), direction);
        ends[0] = fmin(ends[0], at);
        ends[1] = fmax(ends[1], at);
    }
    return fmax(0, ends[1] - ends[0]);
}

typedef void (*PixelVisitor)(void *user, size_t pixel);

/* Visits the pixels of a grid over the picture at even samples within a polygon. Returns how many; at
 * least 1.
 */
static int sample_polygon(Polygon polygon, Rectangle picture, int width, int height, PixelVisitor visit,
                          void *user) {
    double down[2], across[2];
    find_extent(polygon, (Vec2){0, 1}, down);
    const int rows = (int)fmax(3, fmin(64, (down[1] - down[0]) / picture.height * height));
    const double step = fmax(1e-6, (down[1] - down[0]) / rows);

    int count = 0;
    for (int row = 0; row < rows; row++) {
        const double y = down[0] + (row + 0.5) * step, length = find_chord(polygon, (Vec2){1, 0}, y, across);
        const int columns = (int)fmin(1000, ceil(length / step));
        for (int column = 0; column < columns; column++, count++) {
            const double u = (across[0] + (column + 0.5) * length / columns - picture.x) / picture.width,
                         v = (y - picture.y) / picture.height;
            visit(user, (size_t)fmax(0, fmin(height - 1, v * height)) * width +
                            (size_t)fmax(0, fmin(width - 1, u * width)));
        }
    }
    return count ? count : 1;
}

enum { ROOT_STEPS = 1024 };

/* Colours are laid over the paper, and then averaged as prints are: as the root of their light. */
typedef struct {
    const Picture *picture;
    Colour paper;
    float roots[ROOT_STEPS + 1];
    double sum[3], alpha;
} Mixing;

static void mix_pixel(void *user, size_t pixel) {
    Mixing *mixing = user;
    const Picture *picture = mixing->picture;
    const float alpha = picture->alpha ? picture->alpha[pixel] : 1;
    mixing->alpha += alpha;
    for (int c = 0; c < 3; c++) {
        const double shown = alpha * picture->rgb[3 * pixel + c] + (1 - alpha) * mixing->paper.rgb[c];
        mixing->sum[c] += mixing->roots[lround(ROOT_STEPS * fmin(1, fmax(0, shown)))];
    }
}

bool trace_tiles(Tracer *tracer, const Tessellation *tiling, const Picture *picture) {
    /* In mm. Tiles that meet are stroked too, or viewers would show the paper between them. */
    const float seam = 0.06F;
    const double least_alpha = 0.01;
    tracer->width = tiling->joint > 0 ? 0 : seam;

    Mixing mixing = {picture, .paper = tracer->sheet->palette.paper};
    for (int i = 0; i <= ROOT_STEPS; i++)
        mixing.roots[i] = (float)sqrt(srgb_to_linear((double)i / ROOT_STEPS));

    for (size_t t = 0; t < tiling->count; t++) {
        const Polygon tile = tile_of(tiling, t);
        mixing.sum[0] = mixing.sum[1] = mixing.sum[2] = mixing.alpha = 0;
        const int samples =
            sample_polygon(tile, tiling->picture, picture->width, picture->height, mix_pixel, &mixing);
        if (mixing.alpha < least_alpha * samples)
            continue;

        /* The tile makes up for the paper in its joints, as far as it can. */
        const double filled = fmax(0.3, share_filled(tile, tiling->joint));
        Colour colour;
        for (int c = 0; c < 3; c++) {
            const double paper = sqrt(srgb_to_linear(tracer->sheet->palette.paper.rgb[c]));
            const double root = paper + (mixing.sum[c] / samples - paper) / filled;
            colour.rgb[c] = linear_to_srgb(fsot_pow(fmax(0, fmin(1, root)), 2));
        }
        tracer->tile = IS_TILE | colour_to_hex(colour);
        if (!tracer_add(tracer, tile.corners, tile.count, true))
            return false;
    }
    return true;
}

typedef struct {
    const float *values;
    double sum;
} Summing;

static void add_pixel(void *user, size_t pixel) {
    Summing *summing = user;
    summing->sum += summing->values[pixel];
}

typedef struct {
    Polygon tile;
    Vec2 direction;
    double first, spacing, end; /* levels */
} Hatch;

/* Round ends add as much ink as this share of the width would. */
#define CAP_SHARE (M_PI / 4)

/* Returns the ink's area. With `tracer` NULL it only measures; negative on failure. */
static double run_hatch(Tracer *tracer, const Hatch *hatch, double width) {
    const Vec2 direction = hatch->direction, across = across_from(direction);
    double area = 0;
    for (int line = 0; hatch->first + line * hatch->spacing < hatch->end; line++) {
        const double level = hatch->first + line * hatch->spacing;
        double ends[2];
        const double length = find_chord(hatch->tile, direction, level, ends);
        if (length < CAP_SHARE * width + TAP_LENGTH)
            continue;

        Vec2 stroke[2];
        for (int i = 0; i < 2; i++) {
            const double at = ends[i] + (i ? -width : width) * CAP_SHARE / 2;
            stroke[i] = (Vec2){(float)(at * direction.x + level * across.x),
                               (float)(at * direction.y + level * across.y)};
        }
        area += length * width;
        if (tracer && !tracer_add(tracer, stroke, 2, false))
            return -1;
    }
    return area;
}

/* Each tile has a direction of its own. Its strokes are slid to where they hold the ink that it needs. */
bool trace_hatching(Tracer *tracer, const Tessellation *tiling, const fsot_density *coverage, double turn) {
    enum { SHIFTS = 12 };
    for (size_t t = 0; t < tiling->count; t++) {
        const double angle = M_PI * (0.618034 * (double)t + turn);
        Hatch hatch = {tile_of(tiling, t), .direction = {(float)fsot_cos(angle), (float)fsot_sin(angle)}};
        Summing summing = {.values = coverage->values};
        const int samples = sample_polygon(hatch.tile, tiling->picture, coverage->width, coverage->height,
                                           add_pixel, &summing);
        const double share =
                         fmin(1, summing.sum / samples / fmax(0.3, share_filled(hatch.tile, tiling->joint))),
                     wanted = share * area_of(hatch.tile);
        if (!(share > 0))
            continue;

        double extent[2], least_error = wanted, best = NAN;
        find_extent(hatch.tile, across_from(hatch.direction), extent);
        hatch.spacing = tracer->width / share;
        hatch.end = extent[1];
        for (int shift = 0; shift < SHIFTS; shift++) {
            hatch.first = extent[0] + (shift + 0.5) / SHIFTS * fmin(hatch.spacing, extent[1] - extent[0]);
            const double error = fabs(run_hatch(NULL, &hatch, tracer->width) - wanted);
            best = error < least_error ? hatch.first : best;
            least_error = fmin(least_error, error);
        }

        hatch.first = best;
        if (!isnan(best) && run_hatch(tracer, &hatch, tracer->width) < 0)
            return false;
    }
    return true;
}
