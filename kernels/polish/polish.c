/* Polishing: descends the cost of the drawn picture, patch by patch.
 *
 * A sweep takes the patches in four rounds, like the squares of a board in four colours, so that those of one
 * round see none of each other's dots and threads change no bit. A patch fits itself to those
 * before it, and any further sweep cuts through the middles of the last one's. */
#include "kernels/core/random.h"
#include "kernels/core/task.h"
#include "kernels/polish/patch.h"

#include <stdlib.h>
#include <string.h>

static const char *fault_in(const fsot_print *print, const float *points, const float *scales) {
    if (print->point_count > FSOT_MAX_POINTS || (print->point_count && !points))
        return "the points must not be NULL, or more than 50 million";
    if (print->ink_count < 1 || print->ink_count > FSOT_MAX_INKS || !print->overprints ||
        !fsot_all_within(print->overprints, (size_t)3 << print->ink_count, 1))
        return "a print needs 1 to 8 inks, and overprints from 0 to 1";
    if (print->width < 1 || print->height < 1 || !print->picture ||
        !fsot_all_within(print->picture, 3 * (size_t)print->width * print->height, 1))
        return "a print needs a picture, with values from 0 to 1";
    if (!(print->least_scale >= 0.1 && print->least_scale <= 1 && print->most_scale >= 1 &&
          print->most_scale <= 3))
        return "the least scale must be from 0.1 to 1, and the most from 1 to 3";
    if (print->least_scale != print->most_scale && print->point_count && !scales)
        return "dots that vary in size need an array of scales";
    if (print->size_play != 0 && !(print->size_play >= 1 && (scales || !print->point_count)))
        return "the play of sizes must be 0, or at least 1 with an array of scales";
    for (size_t i = 0; print->size_play > 0 && i < print->point_count; i++)
        if (!(scales[i] >= (float)print->least_scale && scales[i] <= (float)print->most_scale))
            return "each scale must start between the least and the most";
    if (!(print->dot_area >= 0 && isfinite(print->dot_area) && print->exponent >= 1 && print->exponent <= 6 &&
          print->aspect >= 1e-6 && print->aspect <= 1e6 && print->plate_shift >= 0) ||
        (unsigned)print->domain > FSOT_DISC)
        return "the dot area, exponent, aspect, shift or domain is out of range";

    for (int i = 0; i <= print->ink_count; i++) {
        const fsot_density *density = i == print->ink_count ? print->mask
                                      : print->densities    ? &print->densities[i]
                                                            : NULL;
        if (density && density->values && (density->width < 1 || density->height < 1))
            return "a density or the mask has no size";
    }

    for (size_t i = 0; print->inks && i < print->point_count; i++)
        if (print->inks[i] >= print->ink_count)
            return "a point has an ink that does not exist";
    return fsot_all_within(points, 2 * print->point_count, 0x1.fffffep-1F) ? NULL
                                                                           : "the points must be in [0, 1)";
}

/* The density that the average dot stands in, over the mean density. A sample of places will do. */
static double crowding_of(const fsot_print *print) {
    enum { SAMPLES = 20000 };
    double sum = 0, squares = 0;
    for (int sample = 0; sample < SAMPLES; sample++) {
        double u = fmod(sample * FSOT_GOLDEN, 1), v = (sample + 0.5) / SAMPLES;
        double load = print->densities ? 0 : 1;
        for (int ink = 0; print->densities && ink < print->ink_count; ink++)
            load += density_at(&print->densities[ink], u, v);
        load *= density_at(print->mask, u, v);
        sum += load;
        squares += load * load;
    }
    return sum > 0 ? SAMPLES * squares / (sum * sum) : 1;
}

/* The spacing that the eye's blurs are measured in. It is less than the mean where dots are small for it, or
 * gather in a few places as in lettering. Photographs seldom have a crowding over 2. */
static double working_spacing(const fsot_print *print, double mean, double radius) {
    double for_size = fmax(mean / 2, 4 * radius),
           for_crowds = mean * fmax(0.25, sqrt(2 / crowding_of(print)));
    return fmin(mean, fmin(for_size, for_crowds));
}

/* False if there is nothing to gain: dots too small or too large to draw on a grid, or a domain too small for
 * one. */
static bool choose_grid(Polish *polish) {
    /* In nodes. On a torus, a patch's neighbour must be wide enough to hold its halo. */
    enum { LEAST_SIDE = 8, LEAST_TORUS = 32 };
    const fsot_print *print = &polish->print;
    const double sides[2] = {sqrt(print->aspect), 1 / sqrt(print->aspect)};
    double mean_spacing = 1 / sqrt((double)print->point_count), radius = sqrt(print->dot_area / M_PI);
    double spacing = working_spacing(print, mean_spacing, radius);

    for (int axis = 0; axis < 2; axis++) {
        polish->size[axis] =
            (int)lround(sides[axis] / spacing * polish->plan.vision.spacing / SAMPLES_A_NODE);

        if (polish->size[axis] < (print->domain == FSOT_TOROIDAL ? LEAST_TORUS : LEAST_SIDE))
            return false;
        polish->node_share[axis] = 1.0 / polish->size[axis];
    }

    double width = sides[0] / polish->size[0], height = sides[1] / polish->size[1];
    polish->stretch = (float)(height / width);
    polish->radius = (float)(radius / height * SAMPLES_A_NODE);
    /* Beyond a spacing, dots of two plates have lost track of one another anyway. */
    polish->shift =
        (float)(fmin(1, print->plate_shift * mean_spacing / spacing) * polish->plan.vision.spacing);
    return radius >= 0.15 * spacing && polish->radius * print->most_scale <= MOST_RADIUS;
}

static void tabulate_inks(Polish *polish) {
    const fsot_print *print = &polish->print;
    const unsigned sets = 1U << print->ink_count;
    int rows = polish->overprints.rows = print->ink_count <= 2 ? 4 : print->ink_count <= 4 ? 2 : 1;
    for (unsigned packed = 0; packed < 256; packed++) {
        uint16_t lanes[4] = {0};
        for (int row = 0; row < rows; row++) {
            const float *colour = print->overprints + 3 * (size_t)((packed >> row * (8 / rows)) % sets);
            for (int c = 0; c < 3; c++)
                lanes[c] += (uint16_t)lroundf(COLOUR_ONE * colour[c]);
        }
        memcpy(&polish->overprints.sums[packed], lanes, sizeof lanes);
    }

    for (int ink = 0; ink < print->ink_count; ink++)
        for (size_t set = 0; set < sets; set++)
            for (int c = 0; c < 3; c++)
                polish->gains[ink][set][c] =
                    print->overprints[3 * (set | 1U << ink) + c] - print->overprints[3 * set + c];

    for (int set = 0; set < 16; set++)
        for (int c = 0; c < 3; c++) {
            long value = set >> polish->print.ink_count
                             ? 0
                             : lroundf(polish->print.overprints[3 * set + c] * COLOUR_ONE);
            polish->overprints.halves[c][0][set] = value % 64;
            polish->overprints.halves[c][1][set] = value / 64;
        }
}

static void cut_axis(const Polish *polish, int axis, int sweep, Patchwork *work) {
    int size = polish->size[axis];
    if (polish->print.domain == FSOT_TOROIDAL) {
        /* Round a torus, the rounds must still alternate. */
        work->counts[axis] = 2 * ((size - 1) / (2 * (polish->patch_side - 1)) + 1);
        work->side[axis] = (double)size / work->counts[axis];
        work->shift[axis] = sweep % 2 ? work->side[axis] / 2 : 0;
        return;
    }

    /* Windows that are full waste no part of a block. */
    int shift = sweep % 2 && size > polish->patch_side ? polish->patch_side / 2 : 0;
    work->counts[axis] = (size + shift - 1) / polish->patch_side + 1;
    work->side[axis] = size < polish->patch_side ? size : polish->patch_side;
    work->shift[axis] = shift;
}

static size_t patch_of(const Polish *polish, const Patchwork *work, size_t point) {
    size_t place[2];
    for (int axis = 0; axis < 2; axis++) {
        double nodes = (double)polish->points[2 * point + axis] * polish->size[axis];
        place[axis] = (size_t)((nodes + work->shift[axis]) / work->side[axis]) % work->counts[axis];
    }
    return place[1] * work->counts[0] + place[0];
}

static bool cut_patches(const Polish *polish, int sweep, Patchwork *work) {
    cut_axis(polish, 0, sweep, work);
    cut_axis(polish, 1, sweep, work);
    size_t patches = (size_t)work->counts[0] * work->counts[1], count = polish->print.point_count;
    work->members = malloc(count * sizeof *work->members);
    work->starts = calloc(patches + 2, sizeof *work->starts);
    if (!work->members || !work->starts)
        return false;

    /* A counting sort. Placing the members moves each start on to the next, so they are counted one further
     * up. */
    for (size_t i = 0; i < count && fsot_progress_lasts(polish->progress, i); i++)
        work->starts[patch_of(polish, work, i) + 2]++;
    for (size_t patch = 2; patch < patches + 2; patch++)
        work->starts[patch] += work->starts[patch - 1];
    for (size_t i = 0; i < count && fsot_progress_allows(polish->progress, i); i++)
        work->members[work->starts[patch_of(polish, work, i) + 1]++] = (uint32_t)i;
    return !polish->progress->cancelled;
}

/* How far from its place a dot can draw, in samples. */
static int reach_of(const Polish *polish) {
    return (int)ceil(polish->radius * polish->print.most_scale * fmaxf(1, polish->stretch) + polish->shift) +
           2;
}

static int window_side(const Polish *polish, const Patchwork *work, int axis) {
    return (int)fmin(polish->patch_side, ceil(work->side[axis]) + 1) + 2 * polish->plan.halo;
}

/* A sweep's items are its patches, round after round. Places that a round lacks have nothing to do. */
typedef struct {
    const Polish *polish;
    const Patchwork *work;
    const PolishKernels *kernels;
    const double *done; /* the progress before the sweep and after it */
    Eye *eyes;          /* one a thread */
    int across, down;   /* places in a round */
    atomic_int finished;
} PolishSweep;

static size_t item_at(const PolishSweep *sweep, int column, int row) {
    size_t round = column % 2 + 2 * (row % 2);
    return (round * sweep->down + row / 2) * sweep->across + column / 2;
}

/* False if there is no patch there. */
static bool find_place(const PolishSweep *sweep, size_t item, int *place) {
    int round = (int)(item / sweep->across / sweep->down);
    place[0] = 2 * (int)(item % sweep->across) + round % 2;
    place[1] = 2 * (int)(item / sweep->across % sweep->down) + round / 2;
    return place[0] < sweep->work->counts[0] && place[1] < sweep->work->counts[1];
}

static bool neighbours_allow(void *user, size_t item, const bool *finished) {
    const PolishSweep *sweep = user;
    const int *counts = sweep->work->counts;
    int place[2];
    if (!find_place(sweep, item, place))
        return true;

    for (int around = 0; around < 9; around++) {
        int index = fsot_patch_at(sweep->polish, sweep->work,
                                  (int[]){place[0] + around % 3 - 1, place[1] + around / 3 - 1});
        size_t other = index < 0 ? item : item_at(sweep, index % counts[0], index / counts[0]);
        if (other < item && !finished[other])
            return false;
    }
    return true;
}

static bool polish_item(void *user, size_t item, int thread) {
    PolishSweep *sweep = user;
    const Polish *polish = sweep->polish;
    const Patchwork *work = sweep->work;
    int place[2];
    if (!find_place(sweep, item, place))
        return true;

    Eye *eye = &sweep->eyes[thread];
    if (!eye->memory &&
        !fsot_eye_open(eye, sweep->kernels, &polish->plan.vision, window_side(polish, work, 0),
                       window_side(polish, work, 1), reach_of(polish), polish->stretch))
        return false;
    if (!fsot_polish_patch(polish, work, place[0], place[1], eye))
        return false;

    double share = (double)++sweep->finished / (work->counts[0] * work->counts[1]);
    return fsot_progress_tell(polish->progress, sweep->done[0] + share * (sweep->done[1] - sweep->done[0]));
}

static void poll_progress(void *user) {
    const PolishSweep *sweep = user;
    fsot_progress_poll(sweep->polish->progress);
}

static bool run_sweep(const Polish *polish, const Patchwork *work, const PolishKernels *kernels, int threads,
                      const double *done) {
    PolishSweep sweep = {.polish = polish,
                         .work = work,
                         .kernels = kernels,
                         .done = done,
                         .eyes = calloc(threads, sizeof(Eye)),
                         .across = (work->counts[0] + 1) / 2,
                         .down = (work->counts[1] + 1) / 2};
    if (!sweep.eyes)
        return false;

    const FsotGraph graph = {(size_t)4 * sweep.across * sweep.down, neighbours_allow, polish_item,
                             poll_progress, &sweep};
    bool polished = fsot_share_graph(threads, &graph);
    for (int thread = 0; thread < threads; thread++)
        free(sweep.eyes[thread].memory);
    free(sweep.eyes);
    return polished && !polish->progress->cancelled;
}

static bool run_sweeps(Polish *polish, const fsot_options *options, const PolishKernels *kernels) {
    const int sweeps = polish->plan.sweeps;
    bool done = true;
    for (int sweep = 0; done && sweep < sweeps; sweep++) {
        Patchwork work;
        polish->pace = sweep ? polish->plan.later_pace : polish->plan.first_pace;
        done = cut_patches(polish, sweep, &work) &&
               run_sweep(polish, &work, kernels, options->threads,
                         (double[]){(double)sweep / sweeps, (sweep + 1.0) / sweeps});
        free(work.members);
        free(work.starts);
    }
    return done;
}

enum { TRIAL_NODES = 2 * NODE_BLOCK, TRIAL_DOTS = 64 };

typedef struct {
    const Polish *polish;
    Eye eye;
    Dots dots;
} PolishTrial;

static void try_a_step(const CpuKernels *kernels, void *user) {
    PolishTrial *trial = user;
    trial->eye.kernels = kernels->polish;
    fsot_eye_judge(&trial->eye, &trial->polish->overprints, &trial->dots);
}

/* NULL if memory runs out. */
static const CpuKernels *fastest_to_polish(const Polish *polish, fsot_simd simd) {
    float places[2][TRIAL_DOTS], radii[TRIAL_DOTS];
    uint8_t inks[TRIAL_DOTS] = {0};
    for (int i = 0; i < TRIAL_DOTS; i++) {
        places[0][i] = (float)(fmod(i * FSOT_GOLDEN, 1) * TRIAL_NODES * SAMPLES_A_NODE);
        places[1][i] = (float)i;
        radii[i] = polish->radius;
    }

    PolishTrial trial = {polish, .dots = {TRIAL_DOTS, places[0], places[1], radii, inks,
                                          polish->has_stamps ? &polish->stamps : NULL}};
    const CpuKernels *kernels = NULL;
    if (fsot_eye_open(&trial.eye, fsot_cpu_kernels(simd)->polish, &polish->plan.vision, TRIAL_NODES,
                      TRIAL_DOTS / SAMPLES_A_NODE, reach_of(polish), polish->stretch)) {
        fsot_eye_set_window(&trial.eye, TRIAL_NODES, TRIAL_DOTS / SAMPLES_A_NODE);
        kernels = fsot_fastest_kernels(simd, try_a_step, &trial);
    }
    free(trial.eye.memory);
    return kernels;
}

/* One sweep needs no copy, since it reads each dot before it moves it. */
static bool remember_homes(Polish *polish) {
    const size_t count = polish->print.point_count;
    const bool has_scales = polish->print.size_play > 0;
    polish->homes = polish->points;
    polish->usual_scales = has_scales ? polish->scales : NULL;
    if (polish->plan.sweeps == 1)
        return true;

    polish->homes = malloc((2 + has_scales) * count * sizeof(float));
    if (!polish->homes)
        return false;

    memcpy(polish->homes, polish->points, 2 * count * sizeof(float));
    if (has_scales)
        polish->usual_scales = memcpy(polish->homes + 2 * count, polish->scales, count * sizeof(float));
    return true;
}

static double or_default(double value, double fallback) {
    return value == 0 ? fallback : value;
}

fsot_status fsot_polish(const fsot_print *print, const fsot_options *given, float *points, float *scales,
                        fsot_report *report) {
    fsot_report unread;
    report = report ? report : &unread;
    *report = (fsot_report){0};
    if (!print)
        return fsot_fail(report, FSOT_INVALID, "the print must not be NULL");

    fsot_options options;
    fsot_status status = fsot_read_options(given, &options, report);
    if (status != FSOT_OK)
        return status;

    if (!fsot_cpu_kernels(options.simd))
        return fsot_fail(report, FSOT_UNAVAILABLE, "this processor lacks the instruction set");

    Progress progress;
    fsot_progress_begin(&progress, &options);
    Polish polish = {.print = *print, .scales = scales, .progress = &progress};
    polish.points = points;
    polish.mobility = options.warm_start ? options.mobility : NULL;
    polish.print.least_scale = or_default(print->least_scale, 1);
    polish.print.most_scale = or_default(print->most_scale, 1);
    polish.print.exponent = or_default(print->exponent, 2);
    polish.print.aspect = or_default(print->aspect, 1);
    const char *fault = fault_in(&polish.print, points, scales);
    if (!fault && polish.mobility && !fsot_all_within(polish.mobility, print->point_count, 1))
        fault = "each mobility must be from 0 to 1";
    if (fault)
        return fsot_fail(report, FSOT_INVALID, "%s", fault);

    for (size_t i = 0; scales && print->size_play == 0 && i < print->point_count; i++)
        scales[i] = 1;
    polish.plan = fsot_plan_polish(&polish.print, &options);
    polish.patch_side = WINDOW_SIDE - 2 * polish.plan.halo;
    if (!print->point_count || !choose_grid(&polish))
        return FSOT_OK;

    tabulate_inks(&polish);
    polish.has_stamps = polish.print.least_scale == polish.print.most_scale &&
                        fsot_make_stamps(&polish.stamps, polish.radius, polish.stretch);
    const CpuKernels *kernels = fastest_to_polish(&polish, options.simd);
    if (!kernels)
        return fsot_stopped(&(SolveTask){.report = report, .progress = &progress});
    snprintf(report->kernels, sizeof report->kernels, "%s", kernels->name);

    bool done = remember_homes(&polish) && run_sweeps(&polish, &options, kernels->polish);
    if (polish.homes != points)
        free(polish.homes);
    if (!done)
        return fsot_stopped(&(SolveTask){.report = report, .progress = &progress});
    fsot_progress_tell(&progress, 1);
    return FSOT_OK;
}
