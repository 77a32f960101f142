#include "pipeline/base/random.h"
#include "pipeline/draw/chart.h"
#include "pipeline/stage.h"

#include <math.h>

enum { FIGURES = 7, JSON = 8 };
enum { DISC, STEP, GAUSSIAN, INTEGRANDS };
enum { RANDOM, JITTERED, OURS, SAMPLERS };
enum { VARIATIONS = 128, MOST_COUNTS = 128 };

#define DISC_RADIUS 0.25
#define GAUSSIAN_SIGMA 0.15

static const char *const integrand_names[] = {"disc", "step", "gaussian"};
static const char *const sampler_names[] = {"random", "jittered", "dotwork"};

typedef struct {
    unsigned formats;
    long smallest, seeds;
    const char *suffix;
} Integrate;

static const Parameter parameters[] = {
    KEY(Integrate, formats, FORMATS, "png,json", "The plot, and its figures",
        .choices = FIGURE_FORMATS "|json"),
    KEY(Integrate, smallest, COUNT, "64", "Fewest samples; the most is the number of points",
        RANGE(1, FSOT_MAX_POINTS)),
    KEY(Integrate, seeds, COUNT, "4", "Sets to average over at each count", RANGE(1, 1000)),
    FIGURE_SUFFIX_KEY(Integrate, "integrate"),
    {0}};

typedef struct {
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
                             : exp(-squared / (2 * GAUSSIAN_SIGMA * GAUSSIAN_SIGMA));
}

static double exact_integral(int integrand, const double *centre, int axis, int dimensions) {
    if (integrand != GAUSSIAN)
        return integrand == STEP ? centre[axis]
               : dimensions == 1 ? 2 * DISC_RADIUS
                                 : M_PI * DISC_RADIUS * DISC_RADIUS;
    double product = 1, width = GAUSSIAN_SIGMA * M_SQRT2;
    for (int d = 0; d < dimensions; d++)
        product *= width * sqrt(M_PI) / 2 * (erf((1 - centre[d]) / width) + erf(centre[d] / width));
    return product;
}

static void add_errors(Study *study, int sampler, int at, const float *samples, long seed, double weight) {
    size_t count = (size_t)study->counts[at];
#pragma omp parallel for
    for (int integrand = 0; integrand < INTEGRANDS; integrand++) {
        Random random = random_stream(seed, integrand);
        for (int variation = 0; variation < VARIATIONS; variation++) {
            double centre[FSOT_MAX_DIMENSIONS] = {0}, sum = 0;
            int axis = variation % study->dimensions;
            for (int d = 0; d < study->dimensions; d++)
                centre[d] = random_between(&random, DISC_RADIUS, 1 - DISC_RADIUS);
            for (size_t i = 0; i < count; i++)
                sum +=
                    integrand_at(integrand, centre, axis, samples + i * study->dimensions, study->dimensions);
            study->variances[integrand][sampler][at] +=
                weight *
                pow(sum / (double)count - exact_integral(integrand, centre, axis, study->dimensions), 2) /
                VARIATIONS;
        }
    }
}

/* One sample in each of `count` cells of equal volume: slabs in proportion to their samples, cut again. */
static void jitter(float *samples, size_t count, int axis, int dimensions, Random *random) {
    size_t slabs = (size_t)llround(pow((double)count, 1.0 / (dimensions - axis)));
    for (size_t slab = 0; slab < slabs; slab++) {
        size_t first = count * slab / slabs, end = count * (slab + 1) / slabs;
        for (size_t i = first; i < end; i++)
            samples[i * dimensions + axis] =
                (float)(random_between(random, (double)first, (double)end) / (double)count);
        if (axis + 1 < dimensions)
            jitter(samples + first * dimensions, end - first, axis + 1, dimensions, random);
    }
}

/* A progressive set is solved once and cut short. Any other is solved anew at each count. */
static bool study_seed(Job *job, Study *study, long seed, double weight, float *ours, float *others,
                       Error *error) {
    fsot_problem problem = job->problem;
    fsot_options options = job->options;
    options.seed += seed;
    Random random = random_stream(options.seed, INTEGRANDS);
    for (int at = study->length; at--;) {
        problem.point_count = (size_t)study->counts[at];
        bool is_whole = at == study->length - 1, at_hand = is_whole ? !seed : job->classes.ordered;
        if (!at_hand && !solve_points(&problem, &options, ours, NULL, error))
            return false;
        add_errors(study, OURS, at, ours, seed, weight);
        for (size_t i = 0; i < problem.point_count * study->dimensions; i++)
            others[i] = (float)random_unit(&random);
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
        mean += log(study->counts[at]) / study->length;
    for (int at = 0; at < study->length; at++) {
        covariance += (log(study->counts[at]) - mean) * log(study->variances[integrand][sampler][at] + 1e-30);
        spread += pow(log(study->counts[at]) - mean, 2);
    }
    return covariance / spread;
}

static void paint(cairo_t *cairo, const void *subject) {
    static const unsigned colours[] = {0x8a8a8a, 0xe69500, 0x1f63b5};
    static const char *const titles[] = {"Disc", "Axis-aligned step", "Gaussian"};
    const Study *study = subject;
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_paint(cairo);
    for (int integrand = 0; integrand < INTEGRANDS; integrand++) {
        double least = 1, most = 1e-20, x = 16 + 72 * integrand;
        for (int i = 0; i < SAMPLERS * study->length; i++) {
            least = fmin(least, study->variances[integrand][i % SAMPLERS][i / SAMPLERS] + 1e-20);
            most = fmax(most, study->variances[integrand][i % SAMPLERS][i / SAMPLERS]);
        }
        Chart chart = {{x, 9, 55, 58},
                       {"samples", study->counts[0], study->counts[study->length - 1], 4, true},
                       {"variance", pow(10, floor(log10(least))), pow(10, floor(log10(most)) + 1), 10, true}};
        draw_text(cairo, x, 6.5, 3.2, 0, "%s", titles[integrand]);
        draw_axes(cairo, &chart);
        for (int sampler = 0; sampler < SAMPLERS; sampler++) {
            draw_series(cairo, &chart, study->counts, study->variances[integrand][sampler], study->length,
                        colour_from_hex(colours[sampler]));
            set_colour(cairo, colour_from_hex(colours[sampler]), 1);
            cairo_rectangle(cairo, x + 22, 11.5 + 3.5 * sampler, 4, 0.7);
            cairo_fill(cairo);
            draw_text(cairo, x + 27, 12.6 + 3.5 * sampler, 2.3, 0, "%s, slope %.2f", sampler_names[sampler],
                      slope_of(study, integrand, sampler));
        }
    }
}

static void put_numbers(FILE *file, const double *numbers, int count) {
    for (int i = 0; i < count; i++)
        fprintf(file, "%s%.8g%s", i ? ", " : "[", numbers[i], i + 1 == count ? "]" : "");
}

static bool write_json(Job *job, const Study *study, const char *stem, Error *error) {
    Output output;
    if (!output_open(&output, &job->folder, pool_print(&job->pool, "%s.json", stem), error))
        return false;
    fputs("{\"counts\": ", output.file);
    put_numbers(output.file, study->counts, study->length);
    for (int integrand = 0; integrand < INTEGRANDS; integrand++) {
        fprintf(output.file, ",\n \"%s\": {", integrand_names[integrand]);
        for (int sampler = 0; sampler < SAMPLERS; sampler++) {
            fprintf(output.file, "\n  \"%s\": {\"slope\": %.4f, \"variance\": ", sampler_names[sampler],
                    slope_of(study, integrand, sampler));
            put_numbers(output.file, study->variances[integrand][sampler], study->length);
            fputs(sampler + 1 < SAMPLERS ? "}," : "}}", output.file);
        }
    }
    fputs("}\n", output.file);
    return output_close(&output, true, error);
}

static bool plan(Job *job, const void *arguments, Error *error) {
    const Integrate *integrate = arguments;
    if (!job->plan.dimensions || job->plan.has_palette)
        return misuse(error, "it needs uniform points from optimize");
    return !integrate->formats || job_expected_points(job) > (double)integrate->smallest ||
           misuse(error, "a plot needs more points than the smallest count, %ld", integrate->smallest);
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Integrate *integrate = arguments;
    const Points *points = &job->points;
    if (!integrate->formats)
        return true;
    if (job->problem.density_count || job->problem.mask || job->problem.domain == FSOT_DISC ||
        points->count <= (size_t)integrate->smallest)
        return misuse(error, "it needs more than %ld uniform points on the whole cube", integrate->smallest);
    Study *study = pool_take(&job->pool, 1, sizeof *study);
    study->dimensions = points->dimensions;
    for (int step = 0; !study->length || study->counts[study->length - 1] < (double)points->count; step++)
        study->counts[study->length++] =
            fmin((double)points->count,
                 round((double)integrate->smallest * exp2(job->classes.ordered ? step / 4.0 : step)));
    float *ours = pool_adopt(
        &job->pool, duplicate(points->coordinates, points->count, points->dimensions * sizeof(float)));
    float *others = pool_take(&job->pool, points->count, points->dimensions * sizeof(float));
    for (long seed = 0; seed < integrate->seeds; seed++) {
        if (!study_seed(job, study, seed, 1 / (double)integrate->seeds, ours, others, error))
            return false;
        progress_update(&job->progress, (double)(seed + 1) / (double)integrate->seeds);
    }
    for (int integrand = 0; integrand < INTEGRANDS; integrand++)
        fprintf(job->summary, "%-8s variance falls as n^%.2f, to %.2e (jittered %.2e, random %.2e)\n",
                integrand_names[integrand], slope_of(study, integrand, OURS),
                study->variances[integrand][OURS][study->length - 1],
                study->variances[integrand][JITTERED][study->length - 1],
                study->variances[integrand][RANDOM][study->length - 1]);
    const char *stem = figure_stem(integrate->suffix, &job->pool);
    return (!(integrate->formats & JSON) || write_json(job, study, stem, error)) &&
           figure_write(paint, study, 222, 78, integrate->formats & FIGURES, &job->folder, stem, error);
}

const Stage integrate_stage = {
    "integrate",     "Plot integration error against sample count, beside random and jittered samples",
    parameters,      sizeof(Integrate),
    .needs = POINTS, .plan = plan,
    .run = run};
