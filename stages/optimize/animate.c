#include "kernels/maths/elementary.h"
#include "pipeline/engine/stage.h"
#include "pipeline/print/inks/overlap.h"
#include "stages/optimize/motion/appearance.h"
#include "stages/optimize/motion/motion.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { BYTES_A_FOLDER = 1 << 21 };
enum { GLIDE, FIXED, FOLLOW };
static const char *const motions[] = {[GLIDE] = "glide", [FIXED] = "fixed", [FOLLOW] = "follow", NULL};

typedef struct {
    int64_t points;
    double diameter;
    int motion;
} Animate;

static const Parameter parameters[] = {
    KEY(Animate, points, COUNT, "auto", "Points in the fullest frame; auto: from the diameter, or 100000",
        RANGE(1, FSOT_MAX_POINTS), USUAL(500, 100000, 200000), .excludes = "diameter"),
    KEY(Animate, diameter, LENGTH, "auto", "Dot diameter on the page, in place of the number of points",
        RANGE(0.005, 500), USUAL(0.15, 0.6, 6), .excludes = "points"),
    KEY(Animate, motion, CHOICE, "glide",
        "glide: points move as little as gives a clean frame; fixed: they never move; follow: they travel "
        "with the picture",
        .choices = motions),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const Animate *animate = arguments;
    *upstream = request_for_solver(upstream, animate->points, animate->diameter);
    upstream->is_polished = animate->motion == FOLLOW;
    *own = request_count(upstream);
}

static double crowding_of(const Densities *densities) {
    size_t pixels = densities_pixels(densities);
    double squares = 0;
    for (size_t i = 0; i < pixels; i++) {
        double load = 0;
        for (int ink = 0; ink < densities->palette.count; ink++)
            load += densities->inks[ink].values[i];
        squares += load * load / (double)pixels;
    }
    return fmin(10, squares / fsot_pow(densities_total(densities), 2));
}

/* The first frame, and the one before the one in hand. */
typedef struct {
    Pool first_pool, last_pool;
    Pyramid first, last;
} Glimpses;

static void note_cut(Motion *motion, Glimpses *glimpses, const Densities *inks, int64_t frame) {
    Clip *clip = motion->clip;
    Pool pool = {.context = motion->context};
    Pyramid glimpse = {0};
    if (glimpse_of(frame ? &pool : &glimpses->first_pool, inks, &glimpse)) {
        if (frame)
            clip->is_cut[frame] = is_cut_between(motion->context, &glimpses->last, &glimpse);
        else
            glimpses->first = glimpse;
        if (frame == clip->frame_count - 1)
            clip->is_cut[0] = is_cut_between(motion->context, &glimpse, &glimpses->first);
    }

    pool_free(&glimpses->last_pool);
    glimpses->last_pool = pool;
    glimpses->last = glimpse;
}

/* Makes every frame once: to find a bad one, to learn how much ink each needs, and to tell this clip from any
 * other. It leaves the fullest frame held. */
static bool survey(Motion *motion, Glimpses *glimpses, double (*loads)[MAX_INKS], const Classes **fullest) {
    Clip *clip = motion->clip;
    for (int64_t frame = 0; frame < clip->frame_count; frame++) {
        const Classes *classes = frames_make(&motion->windows->classes, frame);
        if (!classes)
            return false;
        const Densities *inks = classes->inks;
        assert(inks && "only mixtures makes classes for each frame");

        clip->palette = inks->palette;
        clip->aspect = inks->aspect;
        memcpy(motion->weights, classes->weights, sizeof motion->weights);
        memcpy(loads[frame], inks->mean, sizeof *loads);
        if (!*fullest || classes->load > (*fullest)->load) {
            value_release(*fullest);
            *fullest = value_hold(classes);
            motion->fullest_frame = frame;
        }
        motion->key = hash_bytes(motion->key, inks->values,
                                 densities_pixels(inks) * inks->palette.count * sizeof(float));

        note_cut(motion, glimpses, inks, frame);

        value_release(classes);
        if (!context_progress(motion->context, (double)(frame + 1) / (double)clip->frame_count))
            return false;
    }
    return true;
}

/* Returns the fullest frame's load, or NAN on failure. */
static double study_frames(Motion *motion, double (*loads)[MAX_INKS]) {
    const Classes *fullest = NULL;
    Glimpses glimpses = {.first_pool.context = motion->context, .last_pool.context = motion->context};
    const bool is_surveyed = survey(motion, &glimpses, loads, &fullest);
    pool_free(&glimpses.first_pool);
    pool_free(&glimpses.last_pool);
    if (!is_surveyed || !fullest) {
        value_release(fullest);
        return NAN;
    }

    const Densities *inks = fullest->inks;
    const double load = fullest->load;
    if (load > 0)
        motion->crowding = crowding_of(inks);
    for (int ink = 0; ink < inks->palette.count; ink++)
        motion->clip->fullest[ink].coverage = densities_coverage(inks, ink, inks->mean[ink]);
    value_release(fullest);
    return load;
}

/* One dot size serves the whole clip, so each frame's count follows its ink. */
static bool count_points(Call *call, Motion *motion) {
    Clip *clip = motion->clip;
    double(*loads)[MAX_INKS] = pool_take(call->scratch, clip->frame_count, sizeof *loads);
    motion->counts = pool_take(call->scratch, clip->frame_count, sizeof *motion->counts);
    clip->is_cut = pool_take(value_pool(clip), clip->frame_count, sizeof *clip->is_cut);
    if (!loads || !motion->counts || !clip->is_cut)
        return false;

    const double fullest = study_frames(motion, loads);
    if (isnan(fullest) ||
        !request_count_points(call->context, &call->request, fullest, clip->aspect, 1, &motion->most_points))
        return false;
    if (!motion->most_points)
        warn(call->context, "no frame needs any ink, so all are empty");
    motion->ink_count = clip->palette.count;
    clip->dot_area = motion->most_points ? fullest / (double)motion->most_points : 1;

    /* A given diameter is kept exactly, so that the parts of a film match however little ink some have. */
    Placement page;
    const double diameter = call->request.diameter;
    if (diameter > 0 && motion->most_points &&
        layout_place(call->context, &call->request.layout, clip->aspect, &page))
        clip->dot_area = M_PI / 4 * diameter * diameter / (page.picture.width * page.picture.height);

    double all = 0, totals[MAX_INKS] = {0};
    for (int64_t frame = 0; frame < clip->frame_count; frame++) {
        double through = 0;
        for (int ink = 0; ink < motion->ink_count; ink++) {
            totals[ink] += loads[frame][ink];
            through += loads[frame][ink] / clip->dot_area;
            motion->counts[frame][ink] = (size_t)llround(through) - ink_start(motion, frame, ink);
        }
        all += through + 1;
    }

    for (int ink = 0; ink < motion->ink_count; ink++)
        clip->fullest[ink].count = motion->counts[motion->fullest_frame][ink];
    warn_of_idle_inks(call->context, &clip->palette, totals);
    return all < UINT32_MAX ||
           misuse(call->context, "frames x points is %.3g, over the limit of 4 billion; split the clip", all);
}

static bool prepare(Call *call) {
    const Animate *animate = call->arguments;
    Windows *windows = pool_copy(call->scratch, call->in.windows, 1, sizeof *windows);
    if (!windows)
        return false;
    if (isnan(windows->keep))
        windows->keep = animate->motion == FOLLOW ? 1 : 0.75;

    Motion *motion = call->state;
    *call->out.clip = (Clip){
        .frame_count = windows->classes.count, .timing = windows->classes.timing, .loop = windows->loop};
    Sound *sound = &call->out.clip->timing.sound;
    if (sound->path)
        sound->path = pool_print(value_pool(call->out.clip), "%s", sound->path);
    *motion = (Motion){
        .context = call->context, .clip = call->out.clip, .windows = windows, .solver = call->solver};

    if (!check_count_keys(call->context, animate->points, animate->diameter) || !count_points(call, motion))
        return false;
    if (!solver_accepts(call->context, &(fsot_problem){.point_count = 1, .aspect = motion->clip->aspect}))
        return false;
    return animate->motion != FIXED || check_fixed(motion);
}

static bool solve_one_frame(Motion *motion, const Effort *effort) {
    Pool scratch = {.context = motion->context};
    const Densities *inks = frame_densities(&scratch, motion, 0);
    Points points = {.dot_area = motion->clip->dot_area};
    bool done = inks;
    if (done && effort_has_stand_in(effort, inks, motion->most_points)) {
        done = effort->stand_in->place(&scratch, inks, inks->inks, NULL, &points);
        points.ids = pool_take(&scratch, points.count, sizeof *points.ids);
        done = done && points.ids && clip_store_frame(motion->context, motion->clip, 0, &points);
    } else if (done) {
        motion->solver.start_only = motion->most_points > effort->most_solved;
        done = solve_glide(motion);
    }
    pool_free(&scratch);
    return done;
}

static bool run(Call *call) {
    const Animate *animate = call->arguments;
    Motion *motion = call->state;
    Clip *clip = motion->clip;
    double started = fsot_seconds();

    const bool has_all_frames = call->effort.only_frame == ALL_FRAMES;
    const double settings[] = {
        (double)motion->most_points, animate->motion,      motion->windows->keep, clip->loop,
        (double)call->solver.seed,   call->solver.quality, clip->aspect,          has_all_frames};
    uint64_t key = hash_bytes(motion->key, settings, sizeof settings);
    key = hash_bytes(key, motion->weights, sizeof motion->weights);
    clip->work =
        work_open(value_pool(clip), call->folder, hash_bytes(key, FSOT_VERSION, sizeof FSOT_VERSION));
    static bool (*const solvers[])(Motion *) = {
        [GLIDE] = solve_glide, [FIXED] = solve_fixed, [FOLLOW] = solve_follow};
    if (!clip->work ||
        !(has_all_frames ? solvers[animate->motion](motion) : solve_one_frame(motion, &call->effort)))
        return false;

    /* So that a cache's budget bounds the disk too, and the folders, each of which keeps a file open. */
    value_pool(clip)->bytes += BYTES_A_FOLDER;
    for (int64_t frame = 0; frame < clip->frame_count; frame++)
        value_pool(clip)->bytes += ink_start(motion, frame, motion->ink_count) * CLIP_BYTES_A_POINT;

    if (motion->resumed)
        summarise(call->context, "resumed after %" PRId64 " finished frames", motion->resumed);
    summarise(call->context, "placed %" PRId64 " frames of up to %zu points in %.3f s",
              clip->frame_count - motion->resumed, motion->most_points, fsot_seconds() - started);
    return true;
}

/* Until now, a run that stopped could have resumed from the work. */
static void after_success(const Inputs *outputs) {
    outputs->clip->work->is_spent = true;
}

const Stage animate_stage = {
    .name = "animate",
    .heading = "Points",
    .about = "Place the points of every frame, so that they hold steady from one to the next",
    .parameters = parameters,
    .argument_size = sizeof(Animate),
    .state_size = sizeof(Motion),
    .needs = WINDOWS,
    .gives = CLIP,
    .traits = SEEDED | KEEPING_WORK | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
    .after_success = after_success,
};
