#include "pipeline/print/rows/edge_strength.h"

#include "pipeline/base/threads.h"

#include <math.h>

/* As shares of the picture's size: its own blur, which a coarse picture has up to four times, and that of the
 * texture about a place. */
#define EDGE_BLUR 0.0021
#define TEXTURE_BLUR 0.014
#define LEAST_BLUR_IN_PIXELS 1.0
/* Of the directions, over the first. */
#define HEADING_BLUR 1.4
/* Against a slope. Under 1 a step still peaks on its edge, and over 0.58 a thin line peaks in its middle. */
#define BEND_WEIGHT 0.75F
#define COLOUR_WEIGHT 0.8F
#define TEXTURE_WEIGHT 0.75F

enum { CHANNELS = 3 };

typedef struct {
    int columns, rows;
    float sigma, bend_weight;
    int channel_count;
    float *channels[CHANNELS]; /* lightness, and two of colour, which a grey picture lacks */
    float *strength, *cosines, *sines;
} EdgeSurvey;

/* Where it is clear, the picture is the paper. Ink is taken to be dark, unless the paper is. */
static bool sample_channels(Pool *pool, const Picture *picture, Colour paper, EdgeSurvey *survey) {
    const size_t pixels = picture_pixels(picture);
    const float sign = colour_luminance(paper) < 0.18 ? -1 : 1;
    float *planes = pool_take(pool, pixels, CHANNELS * sizeof *planes);
    bool has_colour = false;
    for (size_t i = 0; planes && i < pixels; i++) {
        float rgb[3];
        for (int c = 0; c < 3; c++)
            rgb[c] =
                (picture->alpha ? picture->alpha[i] : 1) * (picture->rgb[3 * i + c] - (float)paper.rgb[c]);
        planes[i] = sign * luma_of(rgb);
        planes[pixels + i] = COLOUR_WEIGHT * (rgb[0] - luma_of(rgb));
        planes[2 * pixels + i] = COLOUR_WEIGHT * (rgb[2] - luma_of(rgb));
        has_colour |= rgb[0] != rgb[1] || rgb[1] != rgb[2];
    }

    survey->channel_count = has_colour ? CHANNELS : 1;
    for (int c = 0; c < survey->channel_count && context_continues(pool->context); c++) {
        const fsot_density plane = {picture->width, picture->height, planes + c * pixels};
        survey->channels[c] = grid_resampled(pool, &plane, survey->columns, survey->rows);
        if (survey->channels[c])
            blur_plane(pool->context, survey->channels[c], survey->columns, survey->rows, 1, survey->sigma);
    }
    pool_drop(pool, planes);
    return context_continues(pool->context);
}

static void survey_row(void *user, size_t inner_row, int thread) {
    const EdgeSurvey *survey = user;
    const ptrdiff_t down = survey->columns;
    const float sigma = survey->sigma;
    (void)thread;
    for (size_t cell = (inner_row + 1) * down + 1; cell + 1 < (inner_row + 2) * down; cell++) {
        float xx = 0, xy = 0, yy = 0;
        for (int c = 0; c < survey->channel_count; c++) {
            const float *at = survey->channels[c] + cell, x = sigma * (at[1] - at[-1]) / 2,
                        y = sigma * (at[down] - at[-down]) / 2;
            xx += x * x;
            xy += x * y;
            yy += y * y;
        }

        /* The greater eigenvalue of the lightness's Hessian, where that is a valley. */
        const float *at = survey->channels[0] + cell;
        const float bend_x = at[1] + at[-1] - 2 * *at, bend_y = at[down] + at[-down] - 2 * *at,
                    twist = (at[down + 1] + at[-down - 1] - at[down - 1] - at[-down + 1]) / 2;
        const float spread = sqrtf((bend_x - bend_y) * (bend_x - bend_y) + twist * twist),
                    greatest = (bend_x + bend_y + spread) / 2;
        const float bend = greatest > 0 ? survey->bend_weight * sigma * sigma * greatest : 0;
        const float weight = bend * bend / (spread + 1e-9F);

        survey->strength[cell] = sqrtf(xx + yy + bend * bend);
        survey->cosines[cell] = yy - xx + weight * (bend_y - bend_x);
        survey->sines[cell] = -2 * xy - weight * twist;
    }
}

/* The lower quartile: even a busy picture has some quiet. */
static float quiet_level(const float *strength, size_t cells) {
    enum { BINS = 1000 };
    const float most = 0.25F;
    size_t counts[BINS + 1] = {0}, below = 0;
    for (size_t cell = 0; cell < cells; cell++)
        counts[(int)(BINS / most * fminf(most, strength[cell]))]++;
    int bin = 0;
    while (4 * below < cells)
        below += counts[bin++];
    return most * (float)bin / BINS;
}

static bool subtract_texture(Pool *pool, const EdgeSurvey *survey, double size) {
    enum { SHRINK = 4 };
    const int columns = survey->columns / SHRINK + 1, rows = survey->rows / SHRINK + 1;
    float *coarse =
        grid_resampled(pool, &(fsot_density){survey->columns, survey->rows, survey->strength}, columns, rows);
    if (!coarse || !blur_plane(pool->context, coarse, columns, rows, 1, TEXTURE_BLUR * size / SHRINK))
        return false;

    const float *texture =
        grid_resampled(pool, &(fsot_density){columns, rows, coarse}, survey->columns, survey->rows);
    for (size_t cell = 0; texture && cell < (size_t)survey->columns * survey->rows; cell++)
        survey->strength[cell] -= TEXTURE_WEIGHT * texture[cell];
    return texture;
}

bool edge_strength_find(Pool *pool, const Picture *picture, Colour paper, double cells, bool finds_thin_lines,
                        EdgeStrength *edges) {
    const double size = sqrt(cells), pixel = 1 / sqrt((double)picture->file_part[2] * picture->file_part[3]);
    const double blur = fmin(4 * EDGE_BLUR, fmax(EDGE_BLUR, LEAST_BLUR_IN_PIXELS * pixel));
    EdgeSurvey survey = {.sigma = (float)(blur * size), .bend_weight = finds_thin_lines ? BEND_WEIGHT : 0};
    grid_sides_for(cells, picture->aspect, &survey.columns, &survey.rows);
    const int columns = survey.columns, rows = survey.rows;
    const size_t count = (size_t)columns * rows;
    survey.strength = pool_take(pool, count, sizeof(float));
    survey.cosines = pool_take(pool, count, sizeof(float));
    survey.sines = pool_take(pool, count, sizeof(float));
    if (!sample_channels(pool, picture, paper, &survey) ||
        !context_share(pool->context, rows > 2 ? rows - 2 : 0, 8, survey_row, &survey))
        return false;

    *edges = (EdgeStrength){{columns, rows, survey.strength},    {columns, rows, survey.cosines},
                            {columns, rows, survey.sines},       {columns, rows, survey.channels[0]},
                            quiet_level(survey.strength, count), survey.sigma};
    return blur_plane(pool->context, survey.cosines, columns, rows, 1, HEADING_BLUR * blur * size) &&
           blur_plane(pool->context, survey.sines, columns, rows, 1, HEADING_BLUR * blur * size) &&
           subtract_texture(pool, &survey, size);
}
