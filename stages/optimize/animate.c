#include "pipeline/stage.h"
#include "stages/optimize/motion/motion.h"

#include <math.h>

enum { GLIDE, FIXED };

typedef struct {
    long points;
    double diameter;
    int motion;
} Animate;

static const Parameter parameters[] = {
    KEY(Animate, points, COUNT, "auto", "Points in the fullest frame; auto: from the diameter, or 100000",
        RANGE(1, FSOT_MAX_POINTS)),
    KEY(Animate, diameter, LENGTH, "auto", "Dot diameter on the page, in place of the number of points",
        RANGE(0.005, 500)),
    KEY(Animate, motion, CHOICE, "glide",
        "glide: points move as little as gives a clean frame; fixed: they never move",
        .choices = "glide|fixed"),
    {0}};

static bool plan(Job *job, const void *arguments, Error *error) {
    const Animate *animate = arguments;
    return job_plan_points(job, animate->points, animate->diameter, error);
}

static double crowding_of(const Densities *densities) {
    size_t pixels = (size_t)densities->inks->width * densities->inks->height;
    double squares = 0;
    for (size_t i = 0; i < pixels; i++) {
        double load = 0;
        for (int ink = 0; ink < densities->count; ink++)
            load += densities->inks[ink].values[i];
        squares += load * load / (double)pixels;
    }
    return fmin(10, squares / pow(densities_total(densities), 2));
}

/* Separates every frame, to learn how much ink each needs and to tell this clip from any other. */
static bool survey(Motion *motion, double (*loads)[MAX_INKS], double *fullest, Error *error) {
    Job *job = motion->job;
    Clip *clip = &job->clip;
    progress_begin(&job->progress, "separate");
    for (long frame = 0; frame < clip->frame_count; frame++) {
        Densities densities;
        if (!frame_densities(job, frame, &densities, error))
            return false;
        for (int ink = 0; ink < densities.count; ink++)
            loads[frame][ink] = densities.mean[ink];
        if (densities_total(&densities) > *fullest)
            motion->crowding = crowding_of(&densities);
        *fullest = fmax(*fullest, densities_total(&densities));
        clip->aspect = densities.aspect;
        clip->key =
            hash_bytes(clip->key, densities.values,
                       sizeof(float) * densities.inks->width * densities.inks->height * densities.count);
        densities_free(&densities);
        progress_update(&job->progress, (double)(frame + 1) / (double)clip->frame_count);
    }
    progress_begin(&job->progress, "animate");
    return true;
}

/* One dot size serves the whole clip, so each frame's count follows its ink. */
static bool count_points(Motion *motion, Error *error) {
    Job *job = motion->job;
    Clip *clip = &job->clip;
    double(*loads)[MAX_INKS] = pool_take(&job->pool, clip->frame_count, sizeof *loads), fullest = 0, all = 0;
    if (!survey(motion, loads, &fullest, error) ||
        !job_count_points(job, fullest, clip->aspect, &motion->most_points, error))
        return false;
    if (!motion->most_points)
        warning("no frame needs any ink, so all are empty");
    clip->dot_area = motion->most_points ? fullest / (double)motion->most_points : 1;
    for (long frame = 0; frame < clip->frame_count; frame++) {
        double through = 0;
        for (int ink = 0; ink < motion->ink_count; ink++) {
            through += loads[frame][ink] / clip->dot_area;
            motion->counts[frame][ink] = (size_t)llround(through) - ink_start(motion, frame, ink);
        }
        all += through + 1;
    }
    return all < UINT32_MAX ||
           misuse(error, "frames x points is %.3g, over the limit of 4 billion; split the clip", all);
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Animate *animate = arguments;
    Clip *clip = &job->clip;
    *clip = (Clip){.work = {.path = pool_print(&job->pool, "%s/.%s-work", job->folder.path, job->folder.name),
                            .name = ""},
                   .frame_count = job->frames.count,
                   .loop = job->windows.loop};
    Motion motion = {.job = job,
                     .ink_count = job->palette.count,
                     .counts = pool_take(&job->pool, clip->frame_count, sizeof *motion.counts)};
    double started = seconds_now();
    if (!count_points(&motion, error) || !folder_prepare(clip->work.path, true, error))
        return false;
    double settings[] = {(double)motion.most_points, animate->motion,     job->windows.keep, clip->loop,
                         (double)job->solver.seed,   job->solver.quality, clip->aspect};
    clip->key = hash_bytes(hash_bytes(clip->key, settings, sizeof settings), job->mixture_weights,
                           sizeof job->mixture_weights);
    clip->key = hash_bytes(clip->key, FSOT_VERSION, sizeof FSOT_VERSION);
    if (!(animate->motion == FIXED ? solve_fixed : solve_glide)(&motion, error))
        return false;
    if (motion.resumed)
        fprintf(job->summary, "resumed after %ld finished frames\n", motion.resumed);
    fprintf(job->summary, "placed %ld frames of up to %zu points in %.3f s\n",
            clip->frame_count - motion.resumed, motion.most_points, seconds_now() - started);
    return true;
}

const Stage animate_stage = {
    "animate",        "Place the points of every frame, so that they hold steady from one to the next",
    parameters,       sizeof(Animate),
    .needs = WINDOWS, .gives = CLIP,
    .plan = plan,     .run = run};
