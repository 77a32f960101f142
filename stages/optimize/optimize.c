#include "pipeline/picture/map.h"
#include "pipeline/stage.h"

#include <math.h>

typedef struct {
    long points, dimensions, steps, slices;
    double diameter, axis_share;
    int domain, solver;
    const char *mask;
    bool offset_correction;
} Optimize;

static const Parameter parameters[] = {
    KEY(Optimize, points, COUNT, "auto", "Number of points; auto: from the diameter, or 100000",
        RANGE(1, FSOT_MAX_POINTS)),
    KEY(Optimize, diameter, LENGTH, "auto", "Dot diameter on the page, in place of the number of points",
        RANGE(0.005, 500)),
    KEY(Optimize, domain, CHOICE, "bounded", "A toroidal result tiles without a seam",
        .choices = "bounded|toroidal|disc"),
    KEY(Optimize, mask, INPUT, "none", "A picture stretched over the domain: points keep to its white part"),
    KEY(Optimize, dimensions, COUNT, "2", "Of each point; pictures, masks and discs need 2",
        RANGE(1, FSOT_MAX_DIMENSIONS)),
    KEY(Optimize, axis_share, NUMBER, "0", "Share of the slices that run along an axis", RANGE(0, 1)),
    KEY(Optimize, solver, CHOICE, "fast", "paper is the algorithm as published, for comparison",
        .choices = "fast|paper"),
    KEY(Optimize, offset_correction, SWITCH, "true", "The paper solver can go without it"),
    KEY(Optimize, steps, COUNT, "auto", "Steps of descent; auto: set by --quality", RANGE(1, 1e6)),
    KEY(Optimize, slices, COUNT, "auto", "Slices in a step; auto: set by --quality", RANGE(2, 512)),
    {0}};

static bool plan(Job *job, const void *arguments, Error *error) {
    const Optimize *optimize = arguments;
    job->plan.dimensions = (int)optimize->dimensions;
    if (job->plan.has_frames)
        return misuse(error, "frames are solved by the stages windows and animate");
    if (!optimize->offset_correction && optimize->solver != FSOT_PAPER)
        return misuse(error, "only the paper solver can go without the offset correction");
    if (optimize->dimensions != 2 &&
        (optimize->mask || optimize->domain == FSOT_DISC || job->plan.has_palette))
        return misuse(error, "pictures, masks and discs need 2 dimensions");
    return job_plan_points(job, optimize->points, optimize->diameter, error);
}

/* The share of a density that a mask, or the disc, lets through. */
static double share_allowed(const fsot_density *density, const fsot_problem *problem) {
    enum { SIDE = 512 };
    double all = 0, allowed = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            double u = (x + 0.5) / SIDE, v = (y + 0.5) / SIDE, value = grid_at(density, u, v);
            all += value;
            if (problem->domain != FSOT_DISC || hypot(u - 0.5, v - 0.5) <= 0.5)
                allowed += value * (problem->mask ? grid_at(problem->mask, u, v) : 1);
        }
    return all > 0 ? allowed / all : 0;
}

/* Within a mask there is less to cover, and each ink's share of it changes. Tone stays as it was. */
static bool allow_for_mask(Job *job, const fsot_problem *problem, Error *error) {
    Classes *classes = &job->classes;
    double shares[MAX_INKS], load = 0;
    for (int ink = 0; ink < job->densities.count; ink++)
        load += shares[ink] = job->densities.mean[ink] * share_allowed(&job->densities.inks[ink], problem);
    if (job->densities.count)
        classes_from_inks(classes, &job->densities, shares, job->mixture_weights);
    else
        load = classes->load *
               share_allowed(classes->density_count == 1 ? classes->densities : &(fsot_density){0}, problem);
    classes->load = load;
    return load > 0 || fail(error, "the mask leaves no place for any point");
}

static bool pose_problem(Job *job, const Optimize *optimize, Error *error) {
    fsot_problem limits = {.domain = job->classes.wraps ? FSOT_TOROIDAL : optimize->domain};
    if (optimize->mask) {
        Map *mask = pool_take(&job->pool, 1, sizeof *mask);
        if (!map_load(optimize->mask, WHITE_IS_FULL, job_working_pixels(job), &job->pool, mask, error))
            return false;
        limits.mask = &mask->grid;
        job->classes.aspect = job->classes.density_count ? job->classes.aspect : mask->aspect;
    }
    size_t count;
    if (((limits.mask || limits.domain == FSOT_DISC) && job->classes.load > 0 &&
         !allow_for_mask(job, &limits, error)) ||
        !job_count_points(job, job->classes.load, job->classes.aspect, &count, error))
        return false;
    if (!count)
        warning("the picture needs no ink, so the page is empty");
    job->problem = classes_problem(&job->classes, count);
    job->problem.dimensions = (int)optimize->dimensions;
    job->problem.domain = limits.domain;
    job->problem.mask = limits.mask;
    job->options = job->solver;
    job->options.solver = optimize->solver;
    job->options.steps = (int)optimize->steps;
    job->options.slices = (int)optimize->slices;
    job->options.axis_share = optimize->axis_share;
    job->options.skip_offset_correction = !optimize->offset_correction;
    return true;
}

static void label_points(Job *job) {
    Points *points = &job->points;
    const Classes *classes = &job->classes;
    bool has_tones = classes->density_count == classes->group_count;
    points->tones = has_tones ? allocate(points->count, sizeof(float)) : NULL;
    for (int group = 0; group < classes->group_count; group++) {
        size_t end = classes_group_start(classes, group + 1, points->count);
        for (size_t i = classes_group_start(classes, group, points->count); i < end; i++) {
            points->groups[i] = (uint8_t)group;
            if (has_tones)
                points->tones[i] =
                    (float)grid_smooth_at(&classes->densities[group], point_u(points, i), point_v(points, i));
        }
    }
}

static bool run(Job *job, const void *arguments, Error *error) {
    picture_free(&job->picture);
    if (!pose_problem(job, arguments, error))
        return false;
    size_t count = job->problem.point_count;
    points_free(&job->points);
    job->points = (Points){.count = count,
                           .dimensions = job->problem.dimensions,
                           .coordinates = allocate(count, job->problem.dimensions * sizeof(float)),
                           .groups = allocate(count, 1),
                           .aspect = job->classes.aspect,
                           .dot_area = count ? job->classes.load / (double)count : 0};
    fsot_options options = job->options;
    options.progress = progress_update;
    options.user = &job->progress;
    fsot_report report;
    double started = seconds_now();
    if (!solve_points(&job->problem, &options, job->points.coordinates, &report, error))
        return false;
    if (count)
        fprintf(job->summary, "placed %zu points in %.3f s (%s, %.4g point-slices)\n", count,
                seconds_now() - started, report.kernels, report.point_slices);
    label_points(job);
    return true;
}

const Stage optimize_stage = {
    "optimize",       "Place the points, so that every class is evenly spread over its target",
    parameters,       sizeof(Optimize),
    .needs = CLASSES, .gives = POINTS,
    .plan = plan,     .run = run};
