#include "kernels/maths/elementary.h"
#include "pipeline/base/solve.h"
#include "pipeline/engine/stage.h"
#include "stages/optimize/size_plan.h"
#include "stages/optimize/tones.h"

#include <math.h>
#include <string.h>

typedef struct {
    int64_t points, dimensions, steps, slices;
    double diameter, axis_share;
    int domain, solver;
    const char *mask;
    bool offset_correction;
} Optimize;

static const char *const domains[] = {
    [FSOT_BOUNDED] = "bounded", [FSOT_TOROIDAL] = "toroidal", [FSOT_DISC] = "disc", NULL};
static const char *const solvers[] = {[FSOT_FAST] = "fast", [FSOT_PAPER] = "paper", NULL};

static const Parameter parameters[] = {
    KEY(Optimize, points, COUNT, "auto", "Number of points; auto: from the diameter, or 100000",
        RANGE(1, FSOT_MAX_POINTS), USUAL(500, 100000, 1000000), .excludes = "diameter"),
    KEY(Optimize, diameter, LENGTH, "auto", "Dot diameter on the page, in place of the number of points",
        RANGE(0.005, 500), USUAL(0.15, 0.6, 6), .excludes = "points"),
    KEY(Optimize, domain, CHOICE, "bounded", "A toroidal result tiles without a seam", .choices = domains),
    KEY(Optimize, mask, INPUT, "none", "A picture stretched over the domain: points keep to its white part"),
    KEY(Optimize, dimensions, COUNT, "2", "Of each point; pictures, masks and discs need 2",
        RANGE(1, FSOT_MAX_DIMENSIONS)),
    KEY(Optimize, axis_share, NUMBER, "0", "Share of the slices that run along an axis", RANGE(0, 1),
        .unit = "%"),
    KEY(Optimize, solver, CHOICE, "fast", "paper is the algorithm as published, for comparison",
        .choices = solvers),
    KEY(Optimize, offset_correction, SWITCH, "true", "The paper solver can go without it"),
    KEY(Optimize, steps, COUNT, "auto", "Steps of descent; auto: set by --quality", RANGE(1, 1e6),
        USUAL(10, 300, 3000)),
    KEY(Optimize, slices, COUNT, "auto", "Slices in a step; auto: set by --quality", RANGE(2, 512)),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const Optimize *optimize = arguments;
    *upstream = request_for_solver(upstream, optimize->points, optimize->diameter);
    *own = request_count(upstream);
    own->is_polished = upstream->is_polished;
    own->sizes = upstream->sizes;
    if (sizes_depend_on_page(upstream)) {
        own->layout = upstream->layout;
        own->marks = upstream->marks;
    }
}

static bool check_keys(Context *context, const Optimize *optimize, const Classes *classes) {
    if (classes->world && classes->world->mesh)
        return misuse(context, "these kinds stand on a mesh; place them with cover");
    if (!optimize->offset_correction && optimize->solver != FSOT_PAPER)
        return misuse(context, "only the paper solver can go without the offset correction");
    if (optimize->dimensions != 2 &&
        (optimize->mask || optimize->domain == FSOT_DISC || classes->density_count))
        return misuse(context, "pictures, masks and discs need 2 dimensions");
    return check_count_keys(context, optimize->points, optimize->diameter);
}

/* The share of a density that a mask, or the disc, lets through. */
static double share_allowed(const fsot_density *density, const fsot_problem *problem) {
    enum { SIDE = 512 };
    double all = 0, allowed = 0;
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++) {
            double u = (x + 0.5) / SIDE, v = (y + 0.5) / SIDE, value = grid_at(density, u, v);
            all += value;
            if (problem->domain != FSOT_DISC || fsot_hypot(u - 0.5, v - 0.5) <= 0.5)
                allowed += value * (problem->mask ? grid_at(problem->mask, u, v) : 1);
        }
    return all > 0 ? allowed / all : 0;
}

/* Within a mask there is less to cover, and each ink's share of it changes. Tone stays as it was. */
static bool allow_for_mask(Pool *pool, Classes *classes, const fsot_problem *limits) {
    const Classes whole = *classes;
    double load = 0;
    if (whole.inks) {
        double shares[MAX_INKS];
        for (int ink = 0; ink < whole.palette.count; ink++) {
            shares[ink] = whole.inks->mean[ink] * share_allowed(&whole.inks->inks[ink], limits);
            load += shares[ink];
        }
        if (!classes_from_inks(pool, classes, whole.inks, shares, whole.weights))
            return false;
    } else {
        const fsot_density uniform = {0};
        load = whole.load * share_allowed(whole.density_count == 1 ? whole.densities : &uniform, limits);
    }

    classes->load = load;
    return load > 0 || fail(pool->context, "the mask leaves no place for any point");
}

static bool is_cut(const fsot_problem *limits) {
    return limits->mask || limits->domain == FSOT_DISC;
}

/* Sets the domain and the mask in `limits`, and fits the classes to them. */
static bool limit_domain(Call *call, Classes *classes, fsot_problem *limits) {
    const Optimize *optimize = call->arguments;
    Pool *pool = value_pool(call->out.points);
    limits->domain = classes->world && classes->world->tileable ? FSOT_TOROIDAL : optimize->domain;
    if (optimize->mask) {
        Map *mask = pool_take(pool, 1, sizeof *mask);
        if (!mask ||
            !map_load(pool, optimize->mask, WHITE_IS_FULL, request_working_pixels(&call->request), mask))
            return false;
        limits->mask = &mask->grid;
        if (!classes->has_aspect)
            classes->aspect = mask->aspect;
    }

    return !is_cut(limits) || classes->load == 0 || allow_for_mask(pool, classes, limits);
}

/* The classes then follow the number of dots, while `inks` stays the tone that they are to show. */
static bool shape_for_sizes(Call *call, Classes *classes, const fsot_problem *limits, SizeRange *range) {
    Pool *pool = value_pool(call->out.points);
    const Classes equal = *classes;
    SizePlan plan;
    if (!plan_sizes(call, classes, &plan))
        return false;
    if (!sizes_vary(&plan.range))
        return true;

    plan.mask = limits->mask;
    Densities *numbers = pool_take(pool, 1, sizeof *numbers);
    if (!numbers || !sizing_shape(pool, equal.inks, &plan, numbers) ||
        !classes_from_inks(pool, classes, numbers, numbers->mean, equal.weights) ||
        (is_cut(limits) && !allow_for_mask(pool, classes, limits)))
        return false;
    classes->inks = equal.inks;
    classes->load = equal.load;
    *range = plan.range;
    return true;
}

/* Polishing ends as well from a draft as from a longer solve, unless the dots are too sparse for it to move.
 */
static bool is_left_to_polish(const Call *call, const Classes *classes) {
    const Optimize *optimize = call->arguments;
    const double sparse_load = 0.05;
    return call->request.is_polished && classes->inks && classes->inks->picture &&
           !classes->inks->is_for_marks && classes->load > sparse_load && optimize->solver != FSOT_PAPER &&
           !optimize->steps;
}

static bool pose_problem(Call *call, Origin *origin) {
    const Optimize *optimize = call->arguments;
    Pool *pool = value_pool(call->out.points);
    Classes *classes = pool_copy(pool, call->in.classes, 1, sizeof *classes);
    fsot_problem limits = {0};
    SizeRange sizes = {0};
    size_t count;
    if (!classes || !pool_hold(pool, call->in.classes) || !limit_domain(call, classes, &limits) ||
        !request_count_points(call->context, &call->request, classes->load, classes->aspect,
                              classes->palette.count, &count) ||
        !shape_for_sizes(call, classes, &limits, &sizes))
        return false;

    *origin = (Origin){classes, classes_problem(classes, count), call->solver, .sizes = sizes};
    origin->problem.dimensions = (int)optimize->dimensions;
    origin->problem.domain = limits.domain;
    origin->problem.mask = limits.mask;
    origin->options.solver = optimize->solver;
    origin->options.steps = (int)optimize->steps;
    origin->options.slices = (int)optimize->slices;
    if (is_left_to_polish(call, classes)) {
        origin->options.rough_only =
            origin->options.quality != FSOT_BEST && classes->palette.count > 1 && !sizes_vary(&sizes);
        origin->options.quality = FSOT_DRAFT;
    }
    const bool is_lengthy = optimize->solver == FSOT_PAPER || optimize->steps;
    origin->options.start_only = count > call->effort.most_solved || (is_lengthy && !call->effort.refines);
    origin->options.axis_share = optimize->axis_share;
    origin->options.skip_offset_correction = !optimize->offset_correction;
    return solver_accepts(call->context, &origin->problem);
}

static bool prepare(Call *call) {
    Points *points = call->out.points;
    Origin origin;
    if (!check_keys(call->context, call->arguments, call->in.classes) || !pose_problem(call, &origin))
        return false;

    const Classes *classes = origin.classes;
    size_t count = origin.problem.point_count;
    if (!count)
        warn(call->context, "the picture needs no ink, so the page is empty");
    else if (classes->inks)
        warn_of_idle_inks(call->context, &classes->palette, classes->inks->mean);

    *points = (Points){.count = count,
                       .palette = &classes->palette,
                       .dot_area = count ? classes->load / (double)count : 0,
                       .dimensions = origin.problem.dimensions,
                       .domain = origin.problem.domain,
                       .aspect = classes->aspect,
                       .groups = pool_take(value_pool(points), count, 1),
                       .origin = origin};
    if (!points->groups)
        return false;

    for (int group = 1; group < classes->palette.count; group++) {
        size_t first = first_point_at(classes->edges[group], count);
        memset(points->groups + first, group, first_point_at(classes->edges[group + 1], count) - first);
    }
    return true;
}

static bool solve(Call *call) {
    Points *points = call->out.points;
    const Origin *origin = &points->origin;
    points->coordinates = pool_take(value_pool(points), points->count, points->dimensions * sizeof(float));

    fsot_report report;
    double started = fsot_seconds();
    if (!solve_points(call->context, &origin->problem, &origin->options, SOLVE_WITH_PROGRESS,
                      points->coordinates, &report))
        return false;
    if (points->count)
        summarise(call->context, "placed %zu points in %.3f s (%s, %.4g point-slices)", points->count,
                  fsot_seconds() - started, report.kernels, report.point_slices);
    return !origin->classes->density_count || add_tones(value_pool(points), points);
}

static bool run(Call *call) {
    Points *points = call->out.points;
    const Origin *origin = &points->origin;
    const Classes *classes = origin->classes;
    const bool is_placed =
        effort_has_stand_in(&call->effort, classes->inks, points->count)
            ? call->effort.stand_in->place(value_pool(points), classes->inks, classes->densities,
                                           origin->problem.mask, points)
            : solve(call);
    return is_placed && (!sizes_vary(&origin->sizes) || sizing_apply(value_pool(points), points));
}

const Stage optimize_stage = {
    .name = "optimize",
    .heading = "Points",
    .about = "Place the points, so that every class is evenly spread over its target",
    .parameters = parameters,
    .argument_size = sizeof(Optimize),
    .needs = CLASSES,
    .gives = POINTS,
    .traits = SEEDED | SKETCHING,
    .request = request,
    .prepare = prepare,
    .run = run,
};
