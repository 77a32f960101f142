#include "pipeline/print/marks/nudge.h"

#include "pipeline/base/threads.h"
#include "pipeline/print/marks/motif.h"
#include "pipeline/print/marks/proof.h"
#include "pipeline/values/map.h"

/* In spacings. Later steps are shorter. */
#define FIRST_STEP 0.12
/* Of a mark's usual slope, for each spacing that it is from where the solver put it. */
#define PULL_HOME 0.3F

/* Marks that gather more, or are thinner in spacings, stay put: a proof that showed them would be too large.
 */
#define LEAST_CROWDING 0.3
#define LEAST_DIAMETER 0.12

/* A point, and Adam's averages of its slope. */
typedef struct {
    size_t index;
    Vec2 home, mean;
    float mean_square;
} Walker;

typedef struct {
    Points *points;
    Style style;
    Brush brush;
    MarkTurning turning;
    EdgeSamples edge;
    Proof proof;

    Sheet sheet;
    Walker *walkers; /* in the order of its marks */
    int step, steps;
} Nudging;

static int by_height(const void *first, const void *second) {
    const Walker *a = first, *b = second;
    if (a->home.y != b->home.y)
        return a->home.y < b->home.y ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Ink by ink, and from the top, so that neighbours in the list are near in memory. */
static bool line_up(Pool *pool, Nudging *nudging) {
    const Points *points = nudging->points;
    Sheet *sheet = &nudging->sheet;
    sheet_begin(sheet, &nudging->style, false);
    sheet->traces = &nudging->brush.motif;
    sheet->marks = pool_take(pool, points->count, sizeof(Mark));
    nudging->walkers = pool_take(pool, points->count, sizeof(Walker));

    size_t count = 0;
    for (int ink = 0; ink < sheet->palette.count && context_continues(pool->context); ink++) {
        for (size_t i = 0; i < points->count; i++) {
            if (points->groups[i] != ink)
                continue;
            const Mark mark = mark_of(points, i, &nudging->style);
            nudging->walkers[count++] = (Walker){i, .home = {mark.x, mark.y}};
        }
        sheet->first[ink + 1] = count;
        qsort(nudging->walkers + sheet->first[ink], sheet_ink_marks(sheet, ink), sizeof(Walker), by_height);
    }
    return context_continues(pool->context);
}

static void pose_mark(void *user, size_t place, int thread) {
    const Nudging *nudging = user;
    const size_t index = nudging->walkers[place].index;
    (void)thread;
    nudging->sheet.marks[place] = brush_pose(&nudging->brush, &nudging->turning,
                                             mark_of(nudging->points, index, &nudging->style), index);
}

static Vec2 slope_of_mark(const Nudging *nudging, Mark mark, int ink) {
    const Posing posing = posing_of(mark, &nudging->brush.motif, false);
    const float cosine = (float)(posing.xx / posing.scale), sine = (float)(posing.yx / posing.scale);
    Vec2 sum = {0, 0};
    for (int i = 0; i < nudging->edge.count; i++) {
        const Vec2 own = nudging->edge.normals[i];
        const Vec2 normal = {cosine * own.x - sine * own.y, sine * own.x + cosine * own.y};
        const float slope =
            proof_edge_slope(&nudging->proof, ink, posed_corner(&posing, nudging->edge.places[i]), normal);
        sum.x += slope * normal.x;
        sum.y += slope * normal.y;
    }
    return sum;
}

/* No mark goes where its ink is not wanted at all. */
static void move_point(const Nudging *nudging, size_t index, double x, double y) {
    Points *points = nudging->points;
    const Rectangle *picture = &nudging->style.placement.picture;
    const float u = (float)((x - picture->x) / picture->width),
                v = (float)((y - picture->y) / picture->height);
    if (u >= 0 && u < 1 && v >= 0 && v < 1 &&
        grid_at(&points->origin.classes->inks->inks[points->groups[index]], u, v) > 0) {
        points->coordinates[2 * index] = u;
        points->coordinates[2 * index + 1] = v;
    }
}

static void walk(void *user, size_t place, int thread) {
    const Nudging *nudging = user;
    Walker *walker = &nudging->walkers[place];
    const Mark mark = nudging->sheet.marks[place];
    const double spacing = nudging->proof.spacing;
    (void)thread;

    const Vec2 slope = slope_of_mark(nudging, mark, nudging->points->groups[walker->index]);
    const float fresh = fmaxf(0.4F, 1 / (float)(nudging->step + 1));
    walker->mean_square +=
        (slope.x * slope.x + slope.y * slope.y - walker->mean_square) / (float)(nudging->step + 1);
    const float size = sqrtf(walker->mean_square) + 1e-9F, pull = PULL_HOME / (float)spacing;
    walker->mean.x += fresh * (slope.x / size + pull * (mark.x - walker->home.x) - walker->mean.x);
    walker->mean.y += fresh * (slope.y / size + pull * (mark.y - walker->home.y) - walker->mean.y);

    const double length = FIRST_STEP * spacing * (1 - 0.8 * nudging->step / nudging->steps);
    move_point(nudging, walker->index, mark.x - length * walker->mean.x, mark.y - length * walker->mean.y);
}

/* The spacing where the ink is, over the mean one. It is small where the ink gathers, as in lettering. */
static double crowding(const Densities *inks) {
    const size_t pixels = densities_pixels(inks);
    double sum = 0, squares = 0;
    for (size_t pixel = 0; pixel < pixels; pixel++) {
        double load = 0;
        for (int ink = 0; ink < inks->palette.count; ink++)
            load += inks->inks[ink].values[pixel];
        sum += load;
        squares += load * load;
    }
    return sum / sqrt((double)pixels * squares);
}

static bool begin(Pool *pool, const MarkStyle *mark_style, const Picture *shape, const Layout *layout,
                  uint64_t seed, Nudging *nudging) {
    const Points *points = nudging->points;
    Style *style = &nudging->style;
    if (!style_begin(pool->context, style, points->palette, layout, points->aspect))
        return false;

    /* A round dot is a dash with no length. */
    MarkStyle drawn = *mark_style;
    if (drawn.form == FORM_DOTS) {
        drawn.form = FORM_DASHES;
        drawn.length = 1;
        drawn.align = ALIGN_PAGE;
    }
    style->mark_style = mark_style;

    const Rectangle picture = style->placement.picture;
    const Densities *inks = points->origin.classes->inks;
    const double diameter = natural_diameter(points, style), share = crowding(inks),
                 spacing = share * sqrt(picture.width * picture.height / (double)points->count);
    if (share < LEAST_CROWDING || diameter < LEAST_DIAMETER * spacing) {
        nudging->steps = 0;
        return true;
    }
    return brush_open(pool, &drawn, shape, diameter, &nudging->brush) &&
           brush_find_turning(pool, &nudging->brush, points, style, seed, &nudging->turning) &&
           proof_open(pool, inks, picture, spacing, diameter, &nudging->proof) &&
           motif_sample_edge(pool, &nudging->brush.motif, nudging->proof.pixel_size / diameter,
                             &nudging->edge) &&
           line_up(pool, nudging);
}

bool nudge_marks(Context *context, const MarkStyle *mark_style, const Picture *shape, const Layout *layout,
                 const fsot_options *options, Points *points) {
    static const int usual_steps[] = {[FSOT_DRAFT] = 8, [FSOT_NORMAL] = 16, [FSOT_BEST] = 60};
    Pool scratch = {.context = context};
    Nudging *nudging = pool_take(&scratch, 1, sizeof *nudging);
    if (!nudging)
        return false;

    nudging->points = points;
    nudging->steps = options->steps ? options->steps : usual_steps[options->quality];
    bool goes_on = begin(&scratch, mark_style, shape, layout, options->seed, nudging);
    for (; goes_on && nudging->step < nudging->steps; nudging->step++) {
        goes_on = context_share(context, points->count, SMALL_ITEMS, pose_mark, nudging) &&
                  proof_draw(&nudging->proof, &nudging->sheet) &&
                  context_share(context, points->count, 512, walk, nudging);
        context_progress(context, (nudging->step + 1.0) / nudging->steps);
    }
    pool_free(&scratch);
    return goes_on;
}
