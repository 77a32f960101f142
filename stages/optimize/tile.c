#include "pipeline/stage.h"

#include <math.h>

enum { BOX, GAUSSIAN };

/* In pixels: the usual Gaussian pixel filter of renderers. */
#define GAUSSIAN_SIGMA 0.5

typedef struct {
    long size, spp, dimensions;
    int kernel;
    double perceptual;
} TileSettings;

static const Parameter parameters[] = {
    KEY(TileSettings, size, COUNT, "64", "Pixels a side", RANGE(2, 1024)),
    KEY(TileSettings, spp, COUNT, "1", "Samples a pixel; time grows with its square", RANGE(1, 64)),
    KEY(TileSettings, dimensions, COUNT, "2", "Of each sample", RANGE(1, FSOT_MAX_DIMENSIONS)),
    KEY(TileSettings, kernel, CHOICE, "box",
        "The renderer's reconstruction filter; the Gaussian has a sigma of 0.5 pixels",
        .choices = "box|gaussian"),
    KEY(TileSettings, perceptual, NUMBER, "1.2", "Sigma of the eye's blur, in pixels; 0 for none",
        RANGE(0, 4)),
    {0}};

static bool run(Job *job, const void *arguments, Error *error) {
    const TileSettings *settings = arguments;
    PixelTile *tile = &job->tile;
    *tile = (PixelTile){(int)settings->size, (int)settings->spp, (int)settings->dimensions,
                        settings->kernel == GAUSSIAN ? GAUSSIAN_SIGMA : 0, NULL};
    tile->values = pool_take(&job->pool, (size_t)tile->size * tile->size * tile->samples,
                             tile->dimensions * sizeof(float));
    /* Convolving Gaussians adds their variances. On whole pixels a box is the identity. */
    double sigma = hypot(tile->reconstruction, settings->perceptual);
    int radius = (int)ceil(3 * sigma), side = 2 * radius + 1;
    float *kernel = pool_take(&job->pool, (size_t)side * side, sizeof *kernel);
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++)
            kernel[(y + radius) * side + x + radius] =
                x || y ? (float)exp(-(x * x + y * y) / (2 * sigma * sigma)) : 1;
    fsot_pixel_problem problem = {.size = tile->size,
                                  .samples = tile->samples,
                                  .dimensions = tile->dimensions,
                                  .radius = radius,
                                  .kernel = kernel};
    fsot_options options = job->solver;
    options.progress = progress_update;
    options.user = &job->progress;
    fsot_report report;
    double started = seconds_now();
    if (fsot_solve_pixels(&problem, &options, tile->values, &report) != FSOT_OK)
        return fail(error, "%s", report.message);
    fprintf(job->summary, "placed %d x %d x %d samples in %.3f s\n", tile->size, tile->size, tile->samples,
            seconds_now() - started);
    return true;
}

const Stage tile_stage = {"tile",
                          "Place a renderer's samples so that its error is blue noise: each pixel is a class",
                          parameters,
                          sizeof(TileSettings),
                          .gives = PIXEL_TILE,
                          .run = run};
