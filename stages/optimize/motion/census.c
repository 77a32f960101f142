/* The surplus of dots is blurred at a few widths in turn. Where it is beyond what can be seen at that width,
 * dots are added or taken one at a time, the worst places first, until it is gone. Starting late and stopping
 * at nothing is what keeps noise from doing anything. */
#include "stages/optimize/motion/census.h"

#include "kernels/maths/elementary.h"
#include "pipeline/values/picture.h"

#include <math.h>

typedef struct {
    float sigma;     /* in spacings */
    float tolerance; /* as a share of the dots wanted */
} Scale;

enum { MOST_RADIUS = 40 };

typedef struct {
    Tally *tally;
    FsotRandom *random;
    Plane stirred;

    float sigma;    /* in cells */
    float peak;     /* of one dot, blurred */
    Plane surplus;  /* blurred */
    uint32_t *open; /* the cells that are being put right */
    size_t open_count;
} Census;

void stir_around(Plane stirred, Vec2 at, float radius) {
    const int left = (int)fmaxf(0, at.x - radius),
              right = (int)fminf((float)stirred.width - 1, at.x + radius);
    const int top = (int)fmaxf(0, at.y - radius),
              bottom = (int)fminf((float)stirred.height - 1, at.y + radius);
    for (int y = top; y <= bottom; y++)
        for (int x = left; x <= right; x++) {
            const Vec2 away = {(float)x + 0.5F - at.x, (float)y + 0.5F - at.y};
            float *cell = &stirred.values[(size_t)y * stirred.width + x];
            const float square = (away.x * away.x + away.y * away.y) / (radius * radius);
            if (square < 1 && *cell < 1 - square / 2)
                *cell = 1 - square / 2;
        }
}

/* One dot's blur along an axis, folded back at the edges. Returns its first cell, and sets its last. */
static int blur_of_dot(float place, float sigma, int cells, float *weights, int *last) {
    const int radius = (int)fminf(MOST_RADIUS, 3.5F * sigma + 1),
              first = (int)fmaxf(0, place - (float)radius);
    *last = (int)fminf((float)cells - 1, place + (float)radius);
    float sum = 0;
    for (int cell = first; cell <= *last; cell++) {
        const float images[3] = {place, -place, 2 * (float)cells - place};
        weights[cell - first] = 0;
        for (int i = 0; i < 3; i++) {
            const float away = ((float)cell + 0.5F - images[i]) / sigma;
            weights[cell - first] += fabsf(away) < 5 ? fsot_expf(-away * away / 2) : 0;
        }
        sum += weights[cell - first];
    }
    for (int cell = first; cell <= *last; cell++)
        weights[cell - first] /= sum;
    return first;
}

static void stamp_dot(const Census *census, Vec2 at, float sign) {
    const Plane surplus = census->surplus;
    float across[2 * MOST_RADIUS + 2], down[2 * MOST_RADIUS + 2];
    int right, bottom;
    const int left = blur_of_dot(at.x, census->sigma, surplus.width, across, &right);
    const int top = blur_of_dot(at.y, census->sigma, surplus.height, down, &bottom);
    for (int y = top; y <= bottom; y++) {
        float *row = surplus.values + (size_t)y * surplus.width;
        const float weight = sign * down[y - top];
        for (int x = left; x <= right; x++)
            row[x] += weight * across[x - left];
    }
}

/* Where dots are far apart, one out of place shows more, and more rings of them make room. */
static void stir_about_change(const Census *census, Vec2 at) {
    const float sparseness = tally_spacing(census->tally, at) / CELLS_A_SPACING;
    stir_around(census->stirred, at,
                STIR_SPACINGS * CELLS_A_SPACING * fminf(4, sparseness * fmaxf(1, sparseness)));
}

static bool mend_cell(const Census *census, size_t cell, bool is_over) {
    Tally *tally = census->tally;
    const size_t row = cell / census->surplus.width;
    Vec2 at = {(float)(cell % census->surplus.width) + 0.5F, (float)row + 0.5F};
    const float reach =
        fmaxf(0.6F * census->sigma, 0.7F * fminf(tally_spacing(tally, at), 2 * census->sigma));
    if (!(is_over ? tally_take_near(tally, reach, &at) : tally_add_near(tally, census->random, reach, &at)))
        return false;

    stamp_dot(census, at, is_over ? -1 : 1);
    stir_about_change(census, at);
    return true;
}

/* Goes through the open cells again and again, each time taking in those a little less wrong. With a `sign`,
 * only dots are taken (1) or added (-1), until there are `wanted`. */
static void mend_open_cells(Census *census, float least, int sign, size_t wanted) {
    const Context *context = census->tally->pool->context;
    const float *surplus = census->surplus.values;
    while (census->open_count && context_continues(context)) {
        float worst = -INFINITY;
        for (size_t i = 0; i < census->open_count; i++)
            worst =
                fmaxf(worst, sign ? (float)sign * surplus[census->open[i]] : fabsf(surplus[census->open[i]]));
        if (worst <= least)
            return;

        const float level = fmaxf(least, worst - fmaxf(0.25F * worst, 0.5F * census->peak));
        size_t kept = 0;
        for (size_t i = 0; i < census->open_count && context_continues(context); i++) {
            const uint32_t cell = census->open[i];
            const float error = sign ? (float)sign * surplus[cell] : fabsf(surplus[cell]);
            if (sign && census->tally->count == wanted)
                return;

            /* A cell has one turn, which rules out going back and forth. Its neighbours do the rest. */
            if (error <= level)
                census->open[kept++] = cell;
            else
                mend_cell(census, cell, sign ? sign > 0 : surplus[cell] > 0);
        }
        census->open_count = kept;
    }
}

static bool begin_scale(Pool *pool, Census *census, float spacings) {
    census->sigma = spacings * CELLS_A_SPACING;
    census->peak = 1 / (2 * (float)M_PI * census->sigma * census->sigma);
    census->surplus = tally_surplus(pool, census->tally);
    census->open = pool_take(pool, plane_size(census->surplus), sizeof *census->open);
    census->open_count = 0;
    return context_continues(pool->context) &&
           blur_plane(pool->context, census->surplus.values, census->surplus.width, census->surplus.height, 1,
                      census->sigma);
}

/* In random order, or dots would be laid in rows. */
static void open_cell(Census *census, size_t cell) {
    const size_t place = (size_t)(fsot_random_unit(census->random) * (double)(census->open_count + 1));
    census->open[census->open_count++] = census->open[place];
    census->open[place] = (uint32_t)cell;
}

/* A lone dot is never a surplus, so where dots are sparse only the wider blurs act. */
static bool mend_at_scale(Pool *pool, Census *census, Scale scale) {
    const Plane wanted = census->tally->wanted;
    float *usual = pool_copy(pool, wanted.values, plane_size(wanted), sizeof *usual);
    if (!usual || !begin_scale(pool, census, scale.sigma) ||
        !blur_plane(pool->context, usual, wanted.width, wanted.height, 1, census->sigma))
        return false;

    for (size_t cell = 0; cell < plane_size(wanted); cell++)
        if (fabsf(census->surplus.values[cell]) > 1.1F * census->peak + scale.tolerance * usual[cell])
            open_cell(census, cell);
    mend_open_cells(census, 0.6F * census->peak, 0, 0);
    return true;
}

static bool mend_total(Pool *pool, Census *census, size_t wanted, size_t slack) {
    const Tally *tally = census->tally;
    const int sign = tally->count > wanted ? 1 : -1;
    if (tally->count <= wanted + slack && tally->count + slack >= wanted)
        return true;
    if (!begin_scale(pool, census, 4))
        return false;

    /* Only to the edge of the slack, so that a slow change costs a few dots a frame and not many at once. */
    for (size_t cell = 0; cell < plane_size(census->surplus); cell++)
        if (sign > 0 || tally->wanted.values[cell] > 0)
            open_cell(census, cell);
    mend_open_cells(census, -INFINITY, sign, sign > 0 ? wanted + slack : wanted - slack);
    return true;
}

/* Where a light tone has too many dots, polishing hides some behind others. Those are spare. */
static void thin_pairs(const Census *census) {
    Tally *tally = census->tally;
    const float light = 1.15F * CELLS_A_SPACING, touching = 0.42F;
    for (size_t i = 0; i < tally->crowd->count; i++) {
        Dot *dot = &tally->crowd->dots[i];
        const Vec2 at = tally_place(tally, dot);
        if (dot->ink != tally->ink || dot->is_dead || dot->is_guided || !dot->unrest ||
            tally_spacing(tally, at) < light || tally_clearance(tally, i) > touching)
            continue;

        dot->is_dead = true;
        tally->count--;
        stir_about_change(census, at);
    }
}

bool census_take(Tally *tally, size_t wanted, size_t slack, FsotRandom *random, Plane stirred) {
    static const Scale scales[] = {{1, 0.08F}, {2.5F, 0.03F}, {6, 0.02F}};
    Census census = {tally, random, stirred, .sigma = 0};
    thin_pairs(&census);

    bool done = true;
    for (size_t i = 0; done && i <= COUNT_OF(scales); i++) {
        Pool scratch = {.context = tally->pool->context};
        done = i < COUNT_OF(scales) ? mend_at_scale(&scratch, &census, scales[i])
                                    : mend_total(&scratch, &census, wanted, slack);
        pool_free(&scratch);
    }
    return done && context_continues(tally->pool->context);
}
