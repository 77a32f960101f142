#include "stages/measure/likeness.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/pictures/load.h"
#include "pipeline/libraries/lcms.h"
#include "pipeline/libraries/optional.h"
#include "pipeline/values/lab.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

/* Both pictures are averaged to cells, as the square root of their light. */
enum { CELLS_A_SPACING = 4, PIXELS_A_CELL = 4, SAMPLES_A_CELL_SIDE = 2, LEAST_CELLS = 100000 };

typedef struct {
    Pool *pool;
    int width, height;
    double spacing; /* in cells */
    float *drawn, *wanted;
    float roots[256]; /* of the light of each stored level */
} Comparison;

static double cells_for(const Points *points) {
    return fmax(LEAST_CELLS, CELLS_A_SPACING * CELLS_A_SPACING * (double)points->count);
}

static size_t cell_count(const Comparison *comparison) {
    return (size_t)comparison->width * comparison->height;
}

bool likeness_load(Pool *pool, const char *path, const Points *points, Picture *picture) {
    Context *context = pool->context;
    double stretch = fmax(points->aspect, 1 / points->aspect);
    if (!points->count || points->count > MOST_COMPARED_POINTS)
        return misuse(context, "a drawing to compare must have from 1 to %d dots, and this has %zu",
                      MOST_COMPARED_POINTS, points->count);
    if (PIXELS_A_CELL * (sqrt(cells_for(points) * stretch) + 1) > MAX_RASTER_SIDE || stretch > 100)
        return misuse(context, "the drawing is too long and thin to compare with a picture");

    if (!library_require(context, "lcms") ||
        !picture_load(pool, path, NULL, SAMPLES_A_CELL_SIDE * SAMPLES_A_CELL_SIDE * cells_for(points),
                      picture))
        return false;
    return fabs(fsot_log(picture->aspect / points->aspect)) < 0.02 ||
           misuse(context, "%s is %.3g times as wide as it is high, but the drawing is %.3g times", path,
                  picture->aspect, points->aspect);
}

static bool add_band(void *reader, const Bitmap *band, int top) {
    const Comparison *comparison = reader;

    for (int y = 0; y < band->rows; y++) {
        const uint32_t *pixels = band->pixels + (size_t)y * band->columns;
        float *cells = comparison->drawn + 3 * (size_t)comparison->width * ((top + y) / PIXELS_A_CELL);
        for (int x = 0; x < PIXELS_A_CELL * comparison->width; x++)
            for (int c = 0; c < 3; c++)
                cells[3 * (x / PIXELS_A_CELL) + c] +=
                    comparison->roots[pixels[x] >> (16 - 8 * c) & 255] / (PIXELS_A_CELL * PIXELS_A_CELL);
    }
    return true;
}

static bool average_drawing(Comparison *comparison, const Points *points) {
    Context *context = comparison->pool->context;
    const Layout bare = {.width = 100 * sqrt(points->aspect)};
    Style style;
    if (!style_begin(context, &style, points->palette, &bare, points->aspect))
        return false;
    style.first = points->look.first;
    memcpy(style.hidden, points->look.hidden, sizeof style.hidden);

    Sheet plain, sheet;
    Raster raster;
    sheet_begin(&plain, &style, points->domain == FSOT_TOROIDAL);
    if (!sheet_fill(comparison->pool, &plain, points, &style) ||
        !sheet_extend(comparison->pool, &plain, 0, 0, &sheet) || !sheet_raster(context, &sheet, 100, &raster))
        return false;

    raster.columns = PIXELS_A_CELL * comparison->width;
    raster.rows = PIXELS_A_CELL * comparison->height;
    for (int level = 0; level < 256; level++)
        comparison->roots[level] = (float)sqrt(srgb_to_linear(level / 255.0));
    return raster_draw(context, &raster, add_band, comparison);
}

static float mean_in_cell(const Comparison *comparison, const fsot_density *grid, int x, int y) {
    double sum = 0;
    for (int down = 0; down < SAMPLES_A_CELL_SIDE; down++)
        for (int across = 0; across < SAMPLES_A_CELL_SIDE; across++)
            sum += grid_smooth_at(grid, (x + (across + 0.5) / SAMPLES_A_CELL_SIDE) / comparison->width,
                                  (y + (down + 0.5) / SAMPLES_A_CELL_SIDE) / comparison->height);
    return (float)(sum / (SAMPLES_A_CELL_SIDE * SAMPLES_A_CELL_SIDE));
}

/* What is transparent in the picture should be bare paper. */
static bool average_picture(const Comparison *comparison, const Picture *picture, Colour paper) {
    Context *context = comparison->pool->context;
    float *channel = pool_take(comparison->pool, picture_pixels(picture), sizeof *channel);
    const fsot_density grid = {picture->width, picture->height, channel};
    for (int c = 0; c < 3; c++) {
        for (size_t i = 0; i < picture_pixels(picture) && context_continues(context); i++) {
            double alpha = picture->alpha ? picture->alpha[i] : 1;
            channel[i] =
                (float)sqrt(srgb_to_linear(alpha * picture->rgb[3 * i + c] + (1 - alpha) * paper.rgb[c]));
        }

        for (int y = 0; y < comparison->height && context_continues(context); y++)
            for (int x = 0; x < comparison->width; x++)
                comparison->wanted[3 * ((size_t)y * comparison->width + x) + c] =
                    mean_in_cell(comparison, &grid, x, y);
    }
    return context_continues(context);
}

static void turn_to_lab(void *cells, size_t index, int thread) {
    float *colour = (float *)cells + 3 * index;
    double linear[3], lab[3];
    (void)thread;
    for (int c = 0; c < 3; c++)
        linear[c] = colour[c] * colour[c];
    lab_from_linear(linear, lab);
    for (int c = 0; c < 3; c++)
        colour[c] = (float)lab[c];
}

/* The cells under a Gaussian blur, in CIELAB. */
static float *seen_through(Pool *pool, const Comparison *comparison, const float *cells, double sigma) {
    Context *context = pool->context;
    float *seen = pool_copy(pool, cells, cell_count(comparison), 3 * sizeof *seen);
    if (!seen || !blur_plane(context, seen, comparison->width, comparison->height, 3, sigma))
        return NULL;

    return context_share(context, cell_count(comparison), SMALL_ITEMS, turn_to_lab, seen) ? seen : NULL;
}

/* The drawing less the picture, under a blur of so many spacings. */
static float *difference_at(const Comparison *comparison, double spacings) {
    Pool *pool = comparison->pool;
    float *drawn = seen_through(pool, comparison, comparison->drawn, spacings * comparison->spacing);
    float *wanted = seen_through(pool, comparison, comparison->wanted, spacings * comparison->spacing);
    if (!drawn || !wanted)
        return NULL;

    for (size_t i = 0; i < 3 * cell_count(comparison); i++)
        drawn[i] -= wanted[i];
    pool_drop(pool, wanted);
    return drawn;
}

static bool score_detail(const Comparison *comparison, double *scores) {
    float *close = difference_at(comparison, 0.6), *middle = difference_at(comparison, 1);
    float *far = difference_at(comparison, 2);
    if (!close || !middle || !far)
        return false;

    double light = 0, colour = 0, fine = 0, count = (double)cell_count(comparison);
    for (size_t i = 0; i < 3 * cell_count(comparison); i += 3) {
        light += middle[i] * middle[i] / count;
        colour += (far[i + 1] * far[i + 1] + far[i + 2] * far[i + 2]) / count;
        fine += (close[i] - far[i]) * (close[i] - far[i]) / count;
    }

    scores[ERROR_SCORE] = sqrt(light + colour);
    scores[LIGHT_SCORE] = sqrt(light);
    scores[COLOUR_SCORE] = sqrt(colour);
    scores[FINE_SCORE] = sqrt(fine);

    pool_drop(comparison->pool, close);
    pool_drop(comparison->pool, middle);
    pool_drop(comparison->pool, far);
    return true;
}

/* After so wide a blur, the map's few samples stand for all the cells. */
static bool score_tone(const Comparison *comparison, Likeness *likeness) {
    double sigma = fmax(comparison->width, comparison->height) / 100;
    const float *drawn = seen_through(comparison->pool, comparison, comparison->drawn, sigma);
    const float *wanted = seen_through(comparison->pool, comparison, comparison->wanted, sigma);
    if (!drawn || !wanted)
        return false;

    for (int row = 0; row < TONE_MAP_SIDE; row++)
        for (int column = 0; column < TONE_MAP_SIDE; column++) {
            size_t x = (size_t)((column + 0.5) / TONE_MAP_SIDE * comparison->width);
            size_t y = (size_t)((row + 0.5) / TONE_MAP_SIDE * comparison->height);
            const float *a = drawn + 3 * (y * comparison->width + x),
                        *b = wanted + 3 * (y * comparison->width + x);
            double difference = colour_difference(a, b);
            likeness->tone_map[row * TONE_MAP_SIDE + column] = (float)difference;
            likeness->scores[TONE_SCORE] += difference / (TONE_MAP_SIDE * TONE_MAP_SIDE);
        }
    return true;
}

bool likeness_measure(Context *context, const Points *points, const Picture *picture, Likeness *likeness) {
    Pool scratch = {.context = context};
    double cells = cells_for(points),
           shown = (double)(points->look.first ? points->look.first : points->count);
    Comparison comparison = {.pool = &scratch,
                             .width = (int)lround(sqrt(cells * points->aspect)),
                             .height = (int)lround(sqrt(cells / points->aspect)),
                             .spacing = sqrt(cells / shown)};
    comparison.drawn = pool_take(&scratch, cell_count(&comparison), 3 * sizeof(float));
    comparison.wanted = pool_take(&scratch, cell_count(&comparison), 3 * sizeof(float));

    bool done = comparison.drawn && comparison.wanted && average_drawing(&comparison, points) &&
                average_picture(&comparison, picture, points->palette->paper) &&
                score_detail(&comparison, likeness->scores) && score_tone(&comparison, likeness);
    pool_free(&scratch);
    return done;
}
