/* The structure tensor of the inks, under three blurs. The wider ones lead only where the narrower find
 * nothing. */
#include "pipeline/print/marks/grain.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

enum { CELLS_A_MARK = 4, MOST_CELLS_A_SIDE = 1200 };

/* Against the picture's mean slope: the plain angle, and a guide that is near. */
#define PLAIN_WEIGHT 0.012
#define GUIDE_WEIGHT 25
/* As a share of the picture's size. */
#define GUIDE_BLUR 0.035
/* In marks. */
#define CALMING_BLUR 0.5

typedef struct {
    Pool *pool;
    int columns, rows;
    size_t cells;
    float *tones, *tensor[2];
    float *sums[2]; /* of the tensor under its blurs */
} GrainSurvey;

/* Roots, so that an edge between light tones counts too. */
static bool sample_ink(GrainSurvey *survey, const fsot_density *ink) {
    pool_drop(survey->pool, survey->tones);
    survey->tones = grid_resampled(survey->pool, ink, survey->columns, survey->rows);
    for (size_t cell = 0; survey->tones && cell < survey->cells; cell++)
        survey->tones[cell] = sqrtf(fmaxf(0, survey->tones[cell]));
    return survey->tones;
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

static bool spread(const GrainSurvey *survey, int part, float plain) {
    static const struct { double sigma, weight; } blurs[] = {{0.55, 1}, {1.6, 0.6}, {5, 0.35}};
    float *tensor = survey->tensor[part];
    for (size_t b = 0; b < COUNT_OF(blurs); b++) {
        if (!blur_plane(survey->pool->context, tensor, survey->columns, survey->rows, 1,
                        blurs[b].sigma * CELLS_A_MARK))
            return false;
        for (size_t cell = 0; cell < survey->cells; cell++)
            survey->sums[part][cell] += (float)blurs[b].weight * tensor[cell] + (b ? 0 : plain);
    }
    return true;
}

static bool begin_survey(Pool *pool, const GrainPlan *plan, GrainSurvey *survey) {
    const Rectangle *picture = &plan->picture;
    const double cell =
        fmax(plan->size / CELLS_A_MARK, fmax(picture->width, picture->height) / MOST_CELLS_A_SIDE);
    *survey =
        (GrainSurvey){pool, (int)ceil(picture->width / cell), .rows = (int)ceil(picture->height / cell)};
    survey->cells = (size_t)survey->columns * survey->rows;
    survey->tones = pool_take(pool, survey->cells, sizeof(float));
    for (int part = 0; part < 2; part++) {
        survey->tensor[part] = pool_take(pool, survey->cells, sizeof(float));
        survey->sums[part] = pool_take(pool, survey->cells, sizeof(float));
    }
    return context_continues(pool->context);
}

/* They are smooth, so a coarse survey of their own holds them. */
static bool add_guides(const GrainSurvey *survey, const Densities *inks, double strength) {
    const double cells_a_side = 160, size = sqrt(inks->aspect);
    const GrainPlan plan = {{0, 0, inks->aspect, 1}, .size = CELLS_A_MARK * size / cells_a_side};
    GrainSurvey own;
    if (!begin_survey(survey->pool, &plan, &own) ||
        !sample_ink(&own, &(fsot_density){inks->inks->width, inks->inks->height, inks->guides}) ||
        !add_slopes(&own, 1))
        return false;
    for (int part = 0; part < 2; part++)
        if (!blur_plane(survey->pool->context, own.tensor[part], own.columns, own.rows, 1,
                        GUIDE_BLUR * cells_a_side))
            return false;

    /* A lone stroke counts in full, though others lie thicker. */
    float full = 1e-6F;
    for (size_t cell = 0; cell < own.cells; cell++)
        full = fmaxf(full, fsot_hypotf(own.tensor[0][cell], own.tensor[1][cell]) / 3);
    for (int part = 0; part < 2; part++) {
        const float *guided =
            grid_resampled(survey->pool, &(fsot_density){own.columns, own.rows, own.tensor[part]},
                           survey->columns, survey->rows);
        if (!guided)
            return false;
        for (size_t cell = 0; cell < survey->cells; cell++)
            survey->sums[part][cell] += (float)(GUIDE_WEIGHT * strength) * guided[cell] / full;
    }
    return true;
}

/* There the picture has no say. That is done last, or a subject's edge would reach far out into it. */
static bool calm(const GrainSurvey *survey, const GrainPlan *plan, double weight) {
    float *plain = grid_resampled(survey->pool, &plan->plain, survey->columns, survey->rows);
    if (!plain || !blur_plane(survey->pool->context, plain, survey->columns, survey->rows, 1,
                              CALMING_BLUR * CELLS_A_MARK))
        return false;
    const float angle[2] = {(float)(weight * fsot_cos(2 * plan->plain_angle)),
                            (float)(weight * fsot_sin(2 * plan->plain_angle))};
    for (int part = 0; part < 2; part++)
        for (size_t cell = 0; cell < survey->cells; cell++) {
            const float share = fminf(1, fmaxf(0, 2.2F * plain[cell] - 1));
            survey->sums[part][cell] += share * (angle[part] - survey->sums[part][cell]);
        }
    return true;
}

static bool conclude(const GrainSurvey *survey, const Densities *inks, const GrainPlan *plan, Grain *grain) {
    double strength = 1e-9;
    for (size_t i = 0; i < survey->cells; i++)
        strength += fsot_hypotf(survey->tensor[0][i], survey->tensor[1][i]) / (double)survey->cells;

    /* A slope is measured over two cells, and counts in each of the blurs. */
    const double plain = fmax(PLAIN_WEIGHT * strength, 4 * plan->plain_slope / sqrt((double)survey->cells));
    *grain = (Grain){plan->picture,
                     {survey->columns, survey->rows, survey->sums[0]},
                     {survey->columns, survey->rows, survey->sums[1]}};
    return spread(survey, 0, (float)(plain * fsot_cos(2 * plan->plain_angle))) &&
           spread(survey, 1, (float)(plain * fsot_sin(2 * plan->plain_angle))) &&
           (!plan->plain.values || calm(survey, plan, fmax(strength, plain))) &&
           (!inks || !inks->guides || add_guides(survey, inks, 2 * fmax(strength, plain)));
}

bool grain_of_inks(Pool *pool, const Densities *inks, const GrainPlan *plan, Grain *grain) {
    GrainSurvey survey;
    if (!begin_survey(pool, plan, &survey))
        return false;
    for (int ink = 0; ink < inks->palette.count; ink++)
        if (!sample_ink(&survey, &inks->inks[ink]) || !add_slopes(&survey, 0.8))
            return false;
    return conclude(&survey, inks, plan, grain);
}

bool grain_find(Pool *pool, const Points *points, Rectangle picture, double size, Grain *grain) {
    const GrainPlan plan = {picture, size, .plain_angle = PLAIN_ANGLE};
    if (points->origin.classes && points->origin.classes->inks)
        return grain_of_inks(pool, points->origin.classes->inks, &plan, grain);

    GrainSurvey survey;
    if (!begin_survey(pool, &plan, &survey))
        return false;
    count_points(&survey, points);
    return add_slopes(&survey, CELLS_A_MARK) && conclude(&survey, NULL, &plan, grain);
}

double grain_at(const Grain *grain, double x, double y) {
    const double u = (x - grain->picture.x) / grain->picture.width,
                 v = (y - grain->picture.y) / grain->picture.height;
    return fsot_atan2(grid_smooth_at(&grain->sines, u, v), grid_smooth_at(&grain->cosines, u, v)) / 2;
}

Vec2 grain_heading(const Grain *grain, Vec2 at, Vec2 near) {
    const Rectangle *picture = &grain->picture;
    const float x = (float)((at.x - picture->x) / picture->width * grain->sines.width),
                y = (float)((at.y - picture->y) / picture->height * grain->sines.height);
    return half_angle(grid_blend_at(&grain->cosines, x, y), grid_blend_at(&grain->sines, x, y), near);
}
