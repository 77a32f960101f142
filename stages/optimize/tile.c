#include "kernels/maths/elementary.h"
#include "pipeline/base/solve.h"
#include "pipeline/engine/stage.h"

#include <inttypes.h>
#include <math.h>

enum { BOX, GAUSSIAN };
static const char *const kernels[] = {[BOX] = "box", [GAUSSIAN] = "gaussian", NULL};

/* In pixels: the usual Gaussian pixel filter of renderers. */
#define GAUSSIAN_SIGMA 0.5

typedef struct {
    int64_t size, spp, dimensions;
    int kernel;
    double perceptual;
} TileSettings;

static const Parameter parameters[] = {
    KEY(TileSettings, size, COUNT, "64", "Pixels a side", RANGE(2, 1024), USUAL(8, 64, 128), .unit = "px"),
    KEY(TileSettings, spp, COUNT, "1", "Samples a pixel; time grows with its square", RANGE(1, 64)),
    KEY(TileSettings, dimensions, COUNT, "2", "Of each sample", RANGE(1, FSOT_MAX_DIMENSIONS)),
    KEY(TileSettings, kernel, CHOICE, "box",
        "The renderer's reconstruction filter; the Gaussian has a sigma of 0.5 pixels", .choices = kernels),
    KEY(TileSettings, perceptual, NUMBER, "1.2", "Sigma of the eye's blur, in pixels; 0 for none",
        RANGE(0, 4)),
    {0}};

static bool prepare(Call *call) {
    const TileSettings *settings = call->arguments;
    *call->out.tile = (PixelTile){.size = (int)settings->size,
                                  .samples = (int)settings->spp,
                                  .dimensions = (int)settings->dimensions,
                                  .reconstruction = settings->kernel == GAUSSIAN ? GAUSSIAN_SIGMA : 0};
    int64_t count = settings->size * settings->size * settings->spp;
    return count <= FSOT_MAX_POINTS ||
           misuse(call->context, "the tile would have %" PRId64 " samples, over the limit of %d", count,
                  FSOT_MAX_POINTS);
}

static const float *make_kernel(Pool *pool, int radius, double sigma) {
    int side = 2 * radius + 1;
    float *kernel = pool_take(pool, (size_t)side * side, sizeof *kernel);
    if (!kernel)
        return NULL;
    for (int y = -radius; y <= radius; y++)
        for (int x = -radius; x <= radius; x++)
            kernel[(y + radius) * side + x + radius] =
                x || y ? (float)fsot_exp(-(x * x + y * y) / (2 * sigma * sigma)) : 1;
    return kernel;
}

static bool run(Call *call) {
    const TileSettings *settings = call->arguments;
    Context *context = call->context;
    PixelTile *tile = call->out.tile;
    tile->values = pool_take(value_pool(tile), (size_t)tile->size * tile->size * tile->samples,
                             tile->dimensions * sizeof(float));

    /* Convolving Gaussians adds their variances. On whole pixels a box is the identity. */
    double sigma = fsot_hypot(tile->reconstruction, settings->perceptual);
    int radius = (int)ceil(3 * sigma);
    const fsot_pixel_problem problem = {.size = tile->size,
                                        .samples = tile->samples,
                                        .dimensions = tile->dimensions,
                                        .radius = radius,
                                        .kernel = make_kernel(call->scratch, radius, sigma)};
    if (!context_continues(context))
        return false;

    fsot_options options = solver_options(context, call->solver, SOLVE_WITH_PROGRESS);
    fsot_report report;
    double started = fsot_seconds();
    if (!solver_outcome(context, fsot_solve_pixels(&problem, &options, tile->values, &report), &report))
        return false;

    summarise(context, "placed %d x %d x %d samples in %.3f s", tile->size, tile->size, tile->samples,
              fsot_seconds() - started);
    return true;
}

const Stage tile_stage = {
    .name = "tile",
    .about = "Place a renderer's samples so that its error is blue noise: each pixel is a class",
    .parameters = parameters,
    .argument_size = sizeof(TileSettings),
    .gives = PIXEL_TILE,
    .traits = SEEDED,
    .prepare = prepare,
    .run = run,
};
