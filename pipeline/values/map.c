#include "pipeline/values/map.h"

#include "pipeline/base/threads.h"

#include <math.h>

bool map_of_picture(Pool *pool, const Picture *picture, Polarity polarity, Map *map) {
    float *values = pool_take(pool, picture_pixels(picture), sizeof *values);
    if (!values)
        return false;

    /* Measures count as shares of the greatest. */
    const double *measures = picture->measures;
    const float black = measures[1] > 0 ? (float)(measures[0] / measures[1]) : 0;
    for (size_t i = 0; i < picture_pixels(picture) && context_continues(pool->context); i++) {
        const float grey = fminf(1, fmaxf(0, black + (1 - black) * luma_of(picture->rgb + 3 * i)));
        values[i] = (polarity == WHITE_IS_FULL ? grey : 1 - grey) * (picture->alpha ? picture->alpha[i] : 1);
    }
    *map = (Map){.grid = {picture->width, picture->height, values}, .aspect = picture->aspect};
    map->mean = grid_mean(&map->grid);
    return context_continues(pool->context);
}

static float pixel_at(const fsot_density *grid, int x, int y) {
    x = x < 0 ? 0 : x < grid->width ? x : grid->width - 1;
    y = y < 0 ? 0 : y < grid->height ? y : grid->height - 1;
    return grid->values ? grid->values[(size_t)y * grid->width + x] : 1;
}

float grid_at(const fsot_density *grid, double u, double v) {
    return pixel_at(grid, (int)(u * grid->width), (int)(v * grid->height));
}

double grid_smooth_at(const fsot_density *grid, double u, double v) {
    double x = u * grid->width - 0.5, y = v * grid->height - 0.5, sum = 0;
    int left = (int)floor(x), top = (int)floor(y);
    for (int dy = 0; dy < 2; dy++)
        for (int dx = 0; dx < 2; dx++)
            sum += pixel_at(grid, left + dx, top + dy) * fabs((left + 1 - dx - x) * (top + 1 - dy - y));
    return sum;
}

double grid_mean(const fsot_density *grid) {
    double sum = 0;
    size_t count = (size_t)grid->width * grid->height;
    for (size_t i = 0; grid->values && i < count; i++)
        sum += grid->values[i];
    return grid->values ? sum / (double)count : 1;
}

typedef struct {
    const fsot_density *from;
    int columns, rows;
    float *to;
} GridResampling;

static void resample_row(void *user, size_t row, int thread) {
    const GridResampling *job = user;
    const float across = (float)job->from->width / (float)job->columns,
                down = (float)job->from->height / (float)job->rows;
    const int within = (int)fmaxf(1, fminf(8, ceilf(across - 0.25F)));
    const float step = 1 / (float)within;
    (void)thread;
    for (int column = 0; column < job->columns; column++) {
        float sum = 0;
        for (int y = 0; y < within; y++)
            for (int x = 0; x < within; x++)
                sum += grid_blend_at(job->from, ((float)column + ((float)x + 0.5F) * step) * across,
                                     ((float)row + ((float)y + 0.5F) * step) * down);
        job->to[row * job->columns + column] = sum * step * step;
    }
}

float *grid_resampled(Pool *pool, const fsot_density *grid, int columns, int rows) {
    GridResampling job = {grid, columns, rows, pool_take(pool, (size_t)columns * rows, sizeof(float))};
    return job.to && context_share(pool->context, rows, 8, resample_row, &job) ? job.to : NULL;
}

float *plane_enlarged(Pool *pool, const float *plane, int width, int height, int channels, int factor) {
    const size_t columns = (size_t)width * factor, rows = (size_t)height * factor;
    float *large = plane ? pool_take(pool, columns * rows, channels * sizeof *large) : NULL;
    for (size_t y = 0; large && y < rows; y++)
        for (size_t x = 0; x < columns; x++)
            for (int c = 0; c < channels; c++)
                large[(y * columns + x) * channels + c] =
                    plane[(y / factor * width + x / factor) * channels + c];
    return large;
}

void grid_sides_for(double cells, double aspect, int *columns, int *rows) {
    *columns = (int)fmax(1, round(sqrt(cells * aspect)));
    *rows = (int)fmax(1, round(*columns / aspect));
}

float *picture_darkness(Pool *pool, const Picture *picture, Colour paper) {
    float *darkness = pool_take(pool, picture_pixels(picture), sizeof *darkness);
    for (size_t pixel = 0; darkness && pixel < picture_pixels(picture); pixel++) {
        float differences[3];
        for (int c = 0; c < 3; c++)
            differences[c] = fabsf(picture->rgb[3 * pixel + c] - (float)paper.rgb[c]);
        darkness[pixel] = luma_of(differences) * (picture->alpha ? picture->alpha[pixel] : 1);
    }
    return darkness;
}
