#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/engine/stage.h"
#include "pipeline/formats/drawings/figure_files.h"
#include "pipeline/libraries/spectrum.h"

#include <math.h>

enum { SIDE = 256, PIXELS = SIDE * SIDE, REFERENCE_SIDE = 20, PANEL_MM = 64 };
enum { TILED, UNCORRELATED, REFERENCE };

typedef struct {
    unsigned formats;
    const char *suffix;
} Preview;

static const Parameter parameters[] = {
    KEY(Preview, formats, FORMATS, "png", "What to write", .choices = drawing_formats),
    SUFFIX_KEY(Preview, "none"),
    {0}};

typedef struct {
    float images[3][PIXELS], errors[2][PIXELS], spectra[2][PIXELS];
    double perceived[2], mean_power;
    int samples;
} SamplerComparison;

static const struct {
    double centre[3], radius;
} balls[] = {{{0.36, 0.34, 0.22}, 0.15}, {{0.72, 0.5, 0.16}, 0.1}, {{0.3, 0.7, 0.1}, 0.07}};

/* Balls over a floor, seen from above, under a square lamp. (s, t) is the place on the lamp. */
static double light_at(double x, double y, double s, double t) {
    double from[3] = {x, y, 0}, normal[3] = {0, 0, 1}, ray[3] = {-0.55 + 0.9 * s, -0.6 + 0.9 * t, 1.3};
    double length = 0, facing = 0;
    for (size_t b = 0; b < COUNT_OF(balls); b++) {
        double rise = fsot_pow(balls[b].radius, 2) - fsot_pow(x - balls[b].centre[0], 2) -
                      fsot_pow(y - balls[b].centre[1], 2);
        if (rise <= 0)
            continue;
        from[2] = balls[b].centre[2] + sqrt(rise) + 1e-6;
        for (int axis = 0; axis < 3; axis++)
            normal[axis] = (from[axis] - balls[b].centre[axis]) / balls[b].radius;
    }

    for (int axis = 0; axis < 3; axis++) {
        ray[axis] -= from[axis];
        length += ray[axis] * ray[axis];
        facing += ray[axis] * normal[axis];
    }
    for (size_t b = 0; b < COUNT_OF(balls); b++) {
        double along = 0, squared = 0;
        for (int axis = 0; axis < 3; axis++) {
            along += (balls[b].centre[axis] - from[axis]) * ray[axis];
            squared += fsot_pow(balls[b].centre[axis] - from[axis], 2);
        }
        if (along > 0 && squared - along * along / length < fsot_pow(balls[b].radius, 2))
            facing = 0;
    }
    return 0.12 + 0.95 * fmax(0, facing) / sqrt(length);
}

static float render_pixel(const PixelTile *tile, int source, int x, int y, uint64_t seed) {
    FsotRandom random = fsot_random_stream(seed, (uint64_t)y * SIDE + x);
    int count = source == REFERENCE ? REFERENCE_SIDE * REFERENCE_SIDE : tile->samples;
    double sum = 0;
    for (int i = 0; i < count; i++) {
        double place[2] = {fsot_random_unit(&random), fsot_random_unit(&random)};
        for (int axis = 0; axis < 2; axis++) {
            int stratum = axis ? i / REFERENCE_SIDE : i % REFERENCE_SIDE;
            if (source == REFERENCE)
                place[axis] = (stratum + place[axis]) / REFERENCE_SIDE;
            else if (source == TILED && axis < tile->dimensions)
                place[axis] = tile_sample(tile, x, y, i)[axis];
        }
        sum += light_at((x + 0.5) / SIDE, (y + 0.5) / SIDE, place[0], place[1]);
    }
    return (float)(sum / count);
}

typedef struct {
    const PixelTile *tile;
    int source;
    uint64_t seed;
    float *image;
} Rendering;

static void render_into(void *user, size_t pixel, int thread) {
    const Rendering *rendering = user;
    (void)thread;
    rendering->image[pixel] = render_pixel(rendering->tile, rendering->source, (int)(pixel % SIDE),
                                           (int)(pixel / SIDE), rendering->seed);
}

static void compare(Context *context, SamplerComparison *comparison, const PixelTile *tile, uint64_t seed) {
    for (int source = TILED; source <= REFERENCE; source++) {
        context_share(context, PIXELS, SIDE, render_into,
                      &(Rendering){tile, source, seed, comparison->images[source]});
        blur_plane(context, comparison->images[source], SIDE, SIDE, 1, tile->reconstruction);
    }

    for (int source = TILED; source < REFERENCE; source++) {
        float *error = comparison->errors[source], *spectrum = comparison->spectra[source];
        for (int i = 0; i < PIXELS; i++)
            error[i] = spectrum[i] = comparison->images[source][i] - comparison->images[REFERENCE][i];
        power_spectrum(context, spectrum, SIDE);
        blur_plane(context, spectrum, SIDE, SIDE, 1, 2);
        blur_plane(context, error, SIDE, SIDE, 1, 1.5);
        for (int i = 0; i < PIXELS; i++) {
            comparison->perceived[source] += error[i] * error[i];
            comparison->mean_power += source == UNCORRELATED ? spectrum[i] / PIXELS : 0;
        }
    }
}

static void paint(Context *context, Canvas *canvas, const void *subject) {
    const SamplerComparison *comparison = subject;
    (void)context;
    canvas_clear(canvas, colour_from_hex(0xffffff));
    for (int source = TILED; source < REFERENCE; source++) {
        double x = 4 + source * (PANEL_MM + 4);
        draw_text(canvas, x, 6, 3, 0, "%s, %d a pixel",
                  source == TILED ? "This tile" : "Uncorrelated samples", comparison->samples);
        draw_grey_panel(canvas, (Rectangle){x, 8, PANEL_MM, PANEL_MM}, comparison->images[source], SIDE, 1);
        draw_text(canvas, x, 78, 3, 0, "Spectrum of its error");
        draw_grey_panel(canvas, (Rectangle){x, 80, PANEL_MM, PANEL_MM}, comparison->spectra[source], SIDE,
                        2.2 * comparison->mean_power);
    }
}

static bool prepare(Call *call) {
    const Preview *preview = call->arguments;
    return call_plan_formats(call, preview->formats, drawing_formats);
}

static bool run(Call *call) {
    const Preview *preview = call->arguments;
    if (!preview->formats && !call->view)
        return true;
    SamplerComparison *comparison = pool_take(call->scratch, 1, sizeof *comparison);
    if (!comparison)
        return false;

    comparison->samples = call->in.tile->samples;
    compare(call->context, comparison, call->in.tile, call->solver.seed);
    summarise(call->context, "soft shadows: perceived error %.1f dB against uncorrelated samples",
              10 * fsot_log10(comparison->perceived[TILED] / comparison->perceived[UNCORRELATED]));
    return figure_write(call->context, call->folder, preview->formats, call->view,
                        (ChartPage){paint, comparison, 12 + 2 * PANEL_MM, 84 + PANEL_MM});
}

const Stage preview_stage = {
    .name = "preview",
    .about =
        "Render soft shadows with a pixel tile and with uncorrelated samples, and show both error spectra",
    .parameters = parameters,
    .argument_size = sizeof(Preview),
    .needs = PIXEL_TILE,
    .traits = SEEDED | SHOWING | VIEW_KEEPS_ALL,
    .prepare = prepare,
    .run = run,
};
