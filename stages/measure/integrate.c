#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"
#include "pipeline/base/solve.h"
#include "pipeline/base/threads.h"
#include "pipeline/engine/stage.h"
#include "pipeline/formats/drawings/figure_files.h"

#include <inttypes.h>
#include <math.h>

enum { JSON = DRAWING_FORMAT_COUNT };
static const char *const formats[] = {DRAWING_FORMATS, [JSON] = "json", NULL};

enum { DISC, STEP, GAUSSIAN, INTEGRANDS };
enum { RANDOM, JITTERED, OURS, SAMPLERS };
enum { VARIATIONS = 128, MOST_COUNTS = 128 };

#define DISC_RADIUS 0.25
#define GAUSSIAN_SIGMA 0.15

static const char *const integrand_names[] = {[DISC] = "disc", [STEP] = "step", [GAUSSIAN] = "gaussian"};
static const char *const sampler_names[] = {[RANDOM] = "random", [JITTERED] = "jittered", [OURS] = "dotwork"};

typedef struct {
    unsigned formats;
    int64_t smallest, seeds;
    const char *suffix;
} Integrate;

static const Parameter parameters[] = {
    KEY(Integrate, formats, FORMATS, "png,json", "The plot, and its figures", .choices = formats),
    KEY(Integrate, smallest, COUNT, "64", "Fewest samples; the most is the number of points",
        RANGE(1, FSOT_MAX_POINTS)),
    KEY(Integrate, seeds, COUNT, "4", "Sets to average over at each count", RANGE(1, 1000)),
    SUFFIX_KEY(Integrate, "integrate"),
    {0}};

typedef struct {
    Context *context;
    int dimensions, length;
    double counts[MOST_COUNTS];
    double variances[INTEGRANDS][SAMPLERS][MOST_COUNTS];
} Study;

/* The disc lies in the first two dimensions, the step across one axis, and the Gaussian in all. */
static double integrand_at(int integrand, const double *centre, int axis, const float *sample,
                           int dimensions) {
    if (integrand == STEP)
        return sample[axis] < centre[axis];
    double squared = 0;
    for (int d = 0; d < dimensions && (integrand == GAUSSIAN || d < 2); d++)
        squared += (sample[d] - centre[d]) * (sample[d] - centre[d]);
    return integrand == DISC ? squared < DISC_RADIUS * DISC_RADIUS
                             : fsot_exp(-squared / (2 * GAUSSIAN_SIGMA * GAUSSIAN_SIGMA));
}

static double exact_integral(int integrand, const double *centre, int axis, int dimensions) {
    if (integrand == STEP)
        return centre[axis];
    if (integrand == DISC)
        return dimensions == 1 ? 2 * DISC_RADIUS : M_PI * DISC_RADIUS * DISC_RADIUS;

    double product = 1, width = GAUSSIAN_SIGMA * M_SQRT2;
    for (int d = 0; d < dimensions; d++)
        product *= width * sqrt(M_PI) / 2 * (fsot_erf((1 - centre[d]) / width) + fsot_erf(centre[d] / width));
    return product;
}

typedef struct {
    Study *study;
    int sampler, at;
    const float *samples;
    int64_t seed;
    double weight;
} Trial;

static void add_error(void *user, size_t index, int thread) {
    const Trial *trial = user;
    Study *study = trial->study;
    const int integrand = (int)index, dimensions = study->dimensions;
    const size_t count = (size_t)study->counts[trial->at];
    (void)thread;

    FsotRandom random = fsot_random_stream(trial->seed, integrand);
    for (int variation = 0; variation < VARIATIONS && context_continues(study->context); variation++) {
        double centre[FSOT_MAX_DIMENSIONS] = {0}, sum = 0;
        int axis = variation % dimensions;
        for (int d = 0; d < dimensions; d++)
            centre[d] = fsot_random_between(&random, DISC_RADIUS, 1 - DISC_RADIUS);
        for (size_t i = 0; i < count; i++)
            sum += integrand_at(integrand, centre, axis, trial->samples + i * dimensions, dimensions);

        double error = sum / (double)count - exact_integral(integrand, centre, axis, dimensions);
        study->variances[integrand][trial->sampler][trial->at] +=
            trial->weight * fsot_pow(error, 2) / VARIATIONS;
    }
}

static void add_errors(Study *study, int sampler, int at, const float *samples, int64_t seed, double weight) {
    context_share(study->context, INTEGRANDS, 1, add_error,
                  &(Trial){study, sampler, at, samples, seed, weight});
}

/* One sample in each of `count` cells of equal volume: slabs in proportion to their samples, cut again. */
static void jitter(float *samples, size_t count, int axis, int dimensions, FsotRandom *random) {
    size_t slabs = (size_t)llround(fsot_pow((double)count, 1.0 / (dimensions - axis)));
    for (size_t slab = 0; slab < slabs; slab++) {
        size_t first = count * slab / slabs, end = count * (slab + 1) / slabs;
        for (size_t i = first; i < end; i++)
            samples[i * dimensions + axis] =
                (float)(fsot_random_between(random, (double)first, (double)end) / (double)count);
        if (axis + 1 < dimensions)
            jitter(samples + first * dimensions, end - first, axis + 1, dimensions, random);
    }
}

/* A progressive set is solved once and cut short. Any other is solved anew at each count. */
static bool study_seed(const Origin *origin, Study *study, int64_t seed, double weight, float *ours,
                       float *others) {
    fsot_problem problem = origin->problem;
    fsot_options options = origin->options;
    options.seed += seed;
    FsotRandom random = fsot_random_stream(options.seed, INTEGRANDS);
    for (int at = study->length - 1; at >= 0 && context_continues(study->context); at--) {
        problem.point_count = (size_t)study->counts[at];
        bool is_whole = at == study->length - 1, at_hand = is_whole ? !seed : origin->classes->ordered;
        if (!at_hand && !solve_points(study->context, &problem, &options, SOLVE_QUIETLY, ours, NULL))
            return false;
        add_errors(study, OURS, at, ours, seed, weight);
        for (size_t i = 0; i < problem.point_count * study->dimensions; i++)
            others[i] = (float)fsot_random_unit(&random);
        add_errors(study, RANDOM, at, others, seed, weight);
        jitter(others, problem.point_count, 0, study->dimensions, &random);
        add_errors(study, JITTERED, at, others, seed, weight);
    }
    return true;
}

/* Of the variance against the count, both logarithmic, by least squares. */
static double slope_of(const Study *study, int integrand, int sampler) {
    double mean = 0, covariance = 0, spread = 0;
    for (int at = 0; at < study->length; at++)
        mean += fsot_log(study->counts[at]) / study->length;
    for (int at = 0; at < study->length; at++) {
        covariance +=
            (fsot_log(study->counts[at]) - mean) * fsot_log(study->variances[integrand][sampler][at] + 1e-30);
        spread += fsot_pow(fsot_log(study->counts[at]) - mean, 2);
    }
    return covariance / spread;
}

static void paint(Context *context, Canvas *canvas, const void *subject) {
    static const unsigned colours[] = {0x8a8a8a, 0xe69500, 0x1f63b5};
    static const char *const titles[] = {"Disc", "Axis-aligned step", "Gaussian"};
    const Study *study = subject;
    (void)context;
    canvas_clear(canvas, colour_from_hex(0xffffff));

    for (int integrand = 0; integrand < INTEGRANDS; integrand++) {
        double least = 1, most = 1e-20, x = 16 + 72 * integrand;
        for (int i = 0; i < SAMPLERS * study->length; i++) {
            least = fmin(least, study->variances[integrand][i % SAMPLERS][i / SAMPLERS] + 1e-20);
            most = fmax(most, study->variances[integrand][i % SAMPLERS][i / SAMPLERS]);
        }
        Chart chart = {{x, 9, 55, 58},
                       {"samples", study->counts[0], study->counts[study->length - 1], 4, true},
                       {"variance", fsot_pow(10, floor(fsot_log10(least))),
                        fsot_pow(10, floor(fsot_log10(most)) + 1), 10, true}};
        draw_text(canvas, x, 6.5, 3.2, 0, "%s", titles[integrand]);
        draw_axes(canvas, &chart);
        for (int sampler = 0; sampler < SAMPLERS; sampler++) {
            draw_series(canvas, &chart, study->counts, study->variances[integrand][sampler], study->length,
                        colour_from_hex(colours[sampler]));
            canvas_fill_rectangle(canvas, (Rectangle){x + 22, 11.5 + 3.5 * sampler, 4, 0.7},
                                  colour_from_hex(colours[sampler]));
            draw_text(canvas, x + 27, 12.6 + 3.5 * sampler, 2.3, 0, "%s, slope %.2f", sampler_names[sampler],
                      slope_of(study, integrand, sampler));
        }
    }
}

static void put_numbers(FILE *file, const double *numbers, int count) {
    for (int i = 0; i < count; i++)
        fprintf(file, "%s%.8g%s", i ? ", " : "[", numbers[i], i + 1 == count ? "]" : "");
}

static bool write_json(Context *context, FILE *file, const void *subject) {
    const Study *study = subject;
    fputs("{\"counts\": ", file);
    put_numbers(file, study->counts, study->length);
    for (int integrand = 0; integrand < INTEGRANDS; integrand++) {
        fprintf(file, ",\n \"%s\": {", integrand_names[integrand]);
        for (int sampler = 0; sampler < SAMPLERS; sampler++) {
            fprintf(file, "\n  \"%s\": {\"slope\": %.4f, \"variance\": ", sampler_names[sampler],
                    slope_of(study, integrand, sampler));
            put_numbers(file, study->variances[integrand][sampler], study->length);
            fputs(sampler + 1 < SAMPLERS ? "}," : "}}", file);
        }
    }
    fputs("}\n", file);
    return context_continues(context);
}

static bool prepare(Call *call) {
    const Integrate *integrate = call->arguments;
    const Points *points = call->in.points;
    const Origin *origin = &points->origin;
    Context *context = call->context;
    if (!origin->classes || origin->classes->inks)
        return misuse(context, "it needs uniform points from optimize");
    if (!integrate->formats && !call->view)
        return true;
    if (origin->problem.density_count || origin->problem.mask || points->domain == FSOT_DISC)
        return misuse(context, "it needs uniform points on the whole cube");
    if (points->count <= (size_t)integrate->smallest)
        return misuse(context, "a plot needs more points than the smallest count, %" PRId64,
                      integrate->smallest);

    /* A progressive set costs nothing to cut short, so it is tried at four counts a doubling. */
    Study *study = call->state;
    *study = (Study){.context = context, .dimensions = points->dimensions};
    double count = 0, doublings_a_step = origin->classes->ordered ? 0.25 : 1;
    while (count < (double)points->count) {
        count = round((double)integrate->smallest * fsot_pow(2, study->length * doublings_a_step));
        study->counts[study->length++] = fmin(count, (double)points->count);
    }
    return call_plan_formats(call, integrate->formats, formats);
}

static bool run(Call *call) {
    const Integrate *integrate = call->arguments;
    const Points *points = call->in.points;
    Context *context = call->context;
    Study *study = call->state;
    if (!integrate->formats && !call->view)
        return true;

    size_t size = points->dimensions * sizeof(float);
    float *ours = pool_copy(call->scratch, points->coordinates, points->count, size);
    float *others = pool_take(call->scratch, points->count, size);
    if (!ours || !others)
        return false;
    for (int64_t seed = 0; seed < integrate->seeds; seed++)
        if (!study_seed(&points->origin, study, seed, 1 / (double)integrate->seeds, ours, others) ||
            !context_progress(context, (double)(seed + 1) / (double)integrate->seeds))
            return false;

    int last = study->length - 1;
    for (int integrand = 0; integrand < INTEGRANDS; integrand++)
        summarise(context, "%-8s variance falls as n^%.2f, to %.2e (jittered %.2e, random %.2e)",
                  integrand_names[integrand], slope_of(study, integrand, OURS),
                  study->variances[integrand][OURS][last], study->variances[integrand][JITTERED][last],
                  study->variances[integrand][RANDOM][last]);

    if (has_format(integrate->formats, JSON) &&
        !output_write(context, call->folder, ".json", write_json, study))
        return false;
    return figure_write(context, call->folder, integrate->formats, call->view,
                        (ChartPage){paint, study, 222, 78});
}

const Stage integrate_stage = {
    .name = "integrate",
    .about = "Plot integration error against sample count, beside random and jittered samples",
    .parameters = parameters,
    .argument_size = sizeof(Integrate),
    .state_size = sizeof(Study),
    .needs = POINTS,
    .traits = SHOWING | VIEW_KEEPS_ALL,
    .prepare = prepare,
    .run = run,
};
