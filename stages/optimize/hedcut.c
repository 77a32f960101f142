#include "kernels/maths/elementary.h"
#include "pipeline/engine/stage.h"
#include "pipeline/print/rows/background.h"
#include "pipeline/print/rows/edges.h"
#include "pipeline/print/rows/row_dots.h"
#include "pipeline/values/map.h"

#include <math.h>

enum { USUAL_DOTS = 40000, LEAST_DOTS = 100, MOST_DOTS = 2000000, MOST_BARRIERS = 120 };
/* In spacings: the smallest printed dot, the usual one and the largest. */
#define SMALLEST_DOT 0.14
#define USUAL_DOT 0.6
#define LARGEST_DOT 3
enum { CALM, BARE };
static const char *const backgrounds[] = {[CALM] = "rows", [BARE] = "bare", NULL};

typedef struct {
    int64_t points;
    double angle;
    int background;
} Hedcut;

static const Parameter parameters[] = {
    KEY(Hedcut, points, COUNT, "auto",
        "About how many dots, counting those that bare highlights leave out; auto: 40000, or what suits a "
        "pen",
        RANGE(LEAST_DOTS, MOST_DOTS), USUAL(3000, USUAL_DOTS, 300000)),
    KEY(Hedcut, angle, NUMBER, "0",
        "Of the rows where the picture is plain, in degrees anticlockwise from level", RANGE(-360, 360),
        USUAL(-90, 0, 90), .unit = "°"),
    KEY(Hedcut, background, CHOICE, "rows",
        "A plain background that reaches the picture's edge gets calm rows, or is left bare",
        .choices = backgrounds),
    {0}};

/* Its dots are sized afterwards, so the separation is neither polished nor lightened for a time. */
static void request(const void *arguments, Request *upstream, Request *own) {
    const Hedcut *hedcut = arguments;
    *own = (Request){.layout = upstream->layout,
                     .marks = upstream->marks,
                     .usual_diameter = upstream->usual_diameter,
                     .deadline = upstream->deadline};
    const int64_t points = hedcut->points || upstream->usual_diameter > 0 ? hedcut->points : USUAL_DOTS;
    *upstream = request_for_solver(
        &(Request){.layout = own->layout, .marks = own->marks, .usual_diameter = own->usual_diameter}, points,
        NAN);
    upstream->is_in_rows = true;
}

static bool check_marks(const Call *call) {
    const MarkStyle *marks = style_of_rule(&call->request.marks);
    if (call->in.densities->palette.count > 1)
        return misuse(call->context, "a hedcut has one ink, and this has %d",
                      call->in.densities->palette.count);
    if (!mark_style_is_plain(marks) || !mark_style_can_vary(marks))
        return misuse(call->context, "a hedcut needs round dots that can vary in size and touch; with a pen, "
                                     "use --mark spiral or circle");
    return true;
}

/* Dots to the picture at a spacing of its width. Blank parts, such as a mask leaves, take none. */
static double dots_at_unit_spacing(const Densities *inks) {
    double sum = 0;
    for (size_t pixel = 0; pixel < densities_pixels(inks); pixel++) {
        const double share = row_spacing_share(inks, pixel);
        sum += inks->values[pixel] > 0 ? 1 / (share * share) : 0;
    }
    return sum / (double)densities_pixels(inks) / (inks->aspect * ROW_STEP);
}

typedef struct {
    const Call *call;
    const Densities *inks;
    double width; /* of the picture, in mm, if a pen draws it */
    HedcutPlan plan;
} Engraving;

/* A pen's rows are as far apart as its usual dot is wide. */
static double first_spacing(const Engraving *engraving) {
    const Hedcut *hedcut = engraving->call->arguments;
    if (engraving->width > 0 && !hedcut->points)
        return engraving->call->request.usual_diameter / engraving->width;
    return sqrt(dots_at_unit_spacing(engraving->inks) /
                (double)(hedcut->points ? hedcut->points : USUAL_DOTS));
}

/* Sets the origin's spacing and sizes, and the dot area. */
static void plan_sizes_for(const Engraving *engraving, double spacing, Points *points) {
    const MarkStyle *marks = style_of_rule(&engraving->call->request.marks);
    const double aspect = points->aspect, most_sites = 2.0 * MOST_DOTS;
    spacing = fmin(fmax(spacing, 1 / sqrt(most_sites * ROW_STEP * aspect)), fmin(1, 1 / aspect) / 2);

    double diameter = USUAL_DOT * spacing;
    SizeRange sizes = {.least = SMALLEST_DOT / USUAL_DOT, .most = LARGEST_DOT / USUAL_DOT};
    if (marks->pen > 0) {
        /* Drawing rounds a size to 1/256, which must not take it past a limit. */
        const double drawn = fmin(marks->widest, fmax(1.2 * marks->pen, diameter * engraving->width));
        sizes = (SizeRange){.least = ceil(256 * marks->pen / drawn) / 256,
                            .most = fmin(sizes.most, floor(256 * marks->widest / drawn) / 256)};
        diameter = drawn / engraving->width;
    }
    points->origin.row_spacing = spacing;
    points->origin.sizes = sizes;
    points->dot_area = M_PI / 4 * diameter * diameter * aspect;
}

/* Without contours, rows still keep to either side of the strongest edges. */
static bool plan_rows(const Call *call, Densities *inks, HedcutPlan *plan) {
    static const int evenings[] = {[FSOT_DRAFT] = 3, [FSOT_NORMAL] = 8, [FSOT_BEST] = 24};
    const Hedcut *hedcut = call->arguments;
    const EdgePlan edges = {inks->palette.paper, MOST_BARRIERS, .is_rough = true};
    *plan = (HedcutPlan){.plain_angle = -hedcut->angle * M_PI / 180,
                         .barriers = inks->contours,
                         .evenings = call->effort.refines ? evenings[call->solver.quality] : 1,
                         .seed = call->solver.seed};
    return background_find(call->scratch, call->in.picture, inks->palette.paper, &plan->plain) &&
           (hedcut->background != BARE || background_remove(call->scratch, &plan->plain, inks)) &&
           (plan->barriers.count || edges_find(call->scratch, call->in.picture, &edges, &plan->barriers));
}

/* Highlights go bare. A pen cannot do so much, so it passes a small dot's ink on along the row until one is
 * due. */
static void drop_small_dots(const Densities *inks, bool has_pen, Points *points) {
    const double least = points->origin.sizes.least;
    double owed = 0;
    size_t kept = 0;
    for (size_t i = 0; i < points->count; i++) {
        const double scale = points->scales[i];
        const float load = grid_at(inks->inks, point_u(points, i), point_v(points, i));
        if (load == 0)
            continue;
        if (scale < least) {
            owed += has_pen ? scale * scale / (least * least) : 0;
            if (owed < 0.5)
                continue;
            owed--;
        }
        points->coordinates[2 * kept] = points->coordinates[2 * i];
        points->coordinates[2 * kept + 1] = points->coordinates[2 * i + 1];
        points->scales[kept] = (float)fmax(scale, least);
        points->tones[kept++] = load;
    }
    points->count = kept;
}

static bool lay_dots(Engraving *engraving, double spacing, Points *points) {
    Pool *pool = value_pool(points);
    plan_sizes_for(engraving, spacing, points);
    engraving->plan.spacing = points->origin.row_spacing;
    points->count = 0;
    points->coordinates = NULL;
    if (engraving->inks->mean[0] > 0 && !rows_place(pool, engraving->inks, &engraving->plan, points))
        return false;

    points->groups = pool_take(pool, points->count, 1);
    points->scales = pool_take(pool, points->count, sizeof(float));
    points->tones = pool_take(pool, points->count, sizeof(float));
    if (!context_continues(pool->context) || (points->count && !rows_size(pool->context, points)))
        return false;
    drop_small_dots(engraving->inks, engraving->width > 0, points);
    return true;
}

static double seconds_to_plot(const Engraving *engraving, const Points *points) {
    const Deadline *deadline = &engraving->call->request.deadline;
    const double area = engraving->width * engraving->width / points->aspect,
                 diameter = sqrt(points->dot_area * area * 4 / M_PI);
    double seconds = seconds_for_lines(&deadline->pace, &engraving->inks->contours, engraving->width, area) +
                     sqrt((double)points->count * area) * cost_of_dot(deadline, diameter).seconds_a_mm;
    for (size_t i = 0; i < points->count; i++)
        seconds += cost_of_dot(deadline, diameter * points->scales[i]).seconds;
    return seconds;
}

/* Wider rows have fewer dots, if larger ones, so the time goes as about this power of their spacing. */
static bool widen_to_fit(Engraving *engraving, Points *points) {
    enum { MOST_TRIES = 8 };
    const double power = -1.7, aim = 0.94, most = 0.97, first = points->origin.row_spacing;
    const double allowed = engraving->call->request.deadline.seconds;
    for (int try = 0; try < MOST_TRIES && allowed > 0; try++) {
        const double seconds = seconds_to_plot(engraving, points);
        if (seconds < most * allowed)
            break;
        if (!lay_dots(engraving, points->origin.row_spacing * fsot_pow(aim * allowed / seconds, 1 / power),
                      points))
            return false;
    }
    if (points->origin.row_spacing > first)
        summarise(engraving->call->context, "to fit the time, the rows are %.2fmm apart, not %.2fmm",
                  points->origin.row_spacing * engraving->width, first * engraving->width);
    return true;
}

static bool prepare(Call *call) {
    Points *points = call->out.points;
    Pool *pool = value_pool(points);
    Classes *classes = pool_take(pool, 1, sizeof *classes);
    Densities *inks = pool_take(pool, 1, sizeof *inks);
    Engraving engraving = {call, .inks = inks};
    double area = 0;
    if (!check_marks(call) || !classes || !inks || !pool_hold(pool, call->in.densities) ||
        !densities_copy(pool, call->in.densities, inks) ||
        (style_of_rule(&call->request.marks)->pen > 0 &&
         !request_area(call->context, &call->request, inks->aspect, &area)) ||
        !plan_rows(call, inks, &engraving.plan) || !classes_from_inks(pool, classes, inks, inks->mean, NULL))
        return false;

    engraving.width = sqrt(area * inks->aspect);
    *points = (Points){
        .palette = &classes->palette, .dimensions = 2, .aspect = inks->aspect, .origin.classes = classes};
    if (!lay_dots(&engraving, first_spacing(&engraving), points) || !widen_to_fit(&engraving, points))
        return false;
    points->origin.problem = classes_problem(classes, points->count);
    if (!points->count)
        warn(call->context, "the picture needs no dots, so the page is empty");
    return true;
}

const Stage hedcut_stage = {
    .name = "hedcut",
    .heading = "Rows",
    .about = "Place dots in rows that follow the form, and size each for the tone about it",
    .parameters = parameters,
    .argument_size = sizeof(Hedcut),
    .needs = PICTURE | DENSITIES,
    .gives = POINTS,
    .traits = SEEDED | SKETCHING,
    .request = request,
    .prepare = prepare,
};
