/* The structure tensor of the inks, under three blurs. The wider ones lead only where the narrower find
 * nothing. */
#include "pipeline/print/marks/grain.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

enum { CELLS_A_MARK = 4, MOST_CELLS_A_SIDE = 1200 };

/* Where there is no grain at all, strokes rise to the right, as a right hand hatches. */
#define PLAIN_ANGLE (-0.6)
#define PLAIN_WEIGHT 0.012

typedef struct {
    Pool *pool;
    int columns, rows;
    size_t cells;
    float *tones, *tensor[2];
} GrainSurvey;

/* Roots, so that an edge between light tones counts too. */
static void sample_ink(const GrainSurvey *survey, const fsot_density *ink) {
    const int within = (int)fmin(4, ceil((double)ink->width / survey->columns));
    for (size_t cell = 0; cell < survey->cells && context_continues(survey->pool->context); cell++) {
        const size_t row = cell / survey->columns, column = cell % survey->columns;
        double sum = 0;
        for (int down = 0; down < within; down++)
            for (int across = 0; across < within; across++)
                sum += grid_smooth_at(ink, ((double)column + (across + 0.5) / within) / survey->columns,
                                      ((double)row + (down + 0.5) / within) / survey->rows);
        survey->tones[cell] = (float)sqrt(sum / (within * within));
    }
}

static void count_points(const GrainSurvey *survey, const Points *points) {
    for (size_t i = 0; i < points->count; i++)
        survey->tones[(size_t)fmin(survey->rows - 1, point_v(points, i) * survey->rows) * survey->columns +
                      (size_t)fmin(survey->columns - 1, point_u(points, i) * survey->columns)]++;
}

/* Weighted by the slope, and not its square, so that a strong edge does not drown the texture beside it. */
static bool add_slopes(const GrainSurvey *survey, double sigma) {
    const int columns = survey->columns, rows = survey->rows;
    if (!blur_plane(survey->pool->context, survey->tones, columns, rows, 1, sigma))
        return false;

    for (int row = 1; row + 1 < rows; row++)
        for (int column = 1; column + 1 < columns; column++) {
            const size_t cell = (size_t)row * columns + column;
            const float *tone = survey->tones + cell, x = tone[1] - tone[-1],
                        y = tone[columns] - tone[-columns];
            const float weight = 1 / sqrtf(x * x + y * y + 1e-12F);
            survey->tensor[0][cell] += (y * y - x * x) * weight;
            survey->tensor[1][cell] -= 2 * x * y * weight;
        }
    return true;
}

static bool spread(const GrainSurvey *survey, float *tensor, float plain, fsot_density *result) {
    static const struct { double sigma, weight; } blurs[] = {{0.55, 1}, {1.6, 0.6}, {5, 0.35}};
    float *sum = pool_take(survey->pool, survey->cells, sizeof *sum);
    *result = (fsot_density){survey->columns, survey->rows, sum};
    for (size_t b = 0; sum && b < COUNT_OF(blurs); b++) {
        if (!blur_plane(survey->pool->context, tensor, survey->columns, survey->rows, 1,
                        blurs[b].sigma * CELLS_A_MARK))
            return false;
        for (size_t cell = 0; cell < survey->cells; cell++)
            sum[cell] += (float)blurs[b].weight * tensor[cell] + (b ? 0 : plain);
    }
    return sum;
}

bool grain_find(Pool *pool, const Points *points, Rectangle picture, double size, Grain *grain) {
    const double cell = fmax(size / CELLS_A_MARK, fmax(picture.width, picture.height) / MOST_CELLS_A_SIDE);
    GrainSurvey survey = {pool, (int)ceil(picture.width / cell), .rows = (int)ceil(picture.height / cell)};
    survey.cells = (size_t)survey.columns * survey.rows;
    survey.tones = pool_take(pool, survey.cells, sizeof(float));
    survey.tensor[0] = pool_take(pool, survey.cells, sizeof(float));
    survey.tensor[1] = pool_take(pool, survey.cells, sizeof(float));
    if (!context_continues(pool->context))
        return false;

    const Densities *inks = points->origin.classes ? points->origin.classes->inks : NULL;
    if (!inks)
        count_points(&survey, points);
    for (int ink = 0; ink < (inks ? inks->palette.count : 1); ink++) {
        if (inks)
            sample_ink(&survey, &inks->inks[ink]);
        if (!add_slopes(&survey, inks ? 0.8 : CELLS_A_MARK))
            return false;
    }

    double strength = 1e-9;
    for (size_t i = 0; i < survey.cells; i++)
        strength += fsot_hypotf(survey.tensor[0][i], survey.tensor[1][i]) / (double)survey.cells;
    grain->picture = picture;
    return spread(&survey, survey.tensor[0], (float)(PLAIN_WEIGHT * strength * fsot_cos(2 * PLAIN_ANGLE)),
                  &grain->cosines) &&
           spread(&survey, survey.tensor[1], (float)(PLAIN_WEIGHT * strength * fsot_sin(2 * PLAIN_ANGLE)),
                  &grain->sines);
}

double grain_at(const Grain *grain, double x, double y) {
    const double u = (x - grain->picture.x) / grain->picture.width,
                 v = (y - grain->picture.y) / grain->picture.height;
    return fsot_atan2(grid_smooth_at(&grain->sines, u, v), grid_smooth_at(&grain->cosines, u, v)) / 2;
}
