#include "pipeline/motion/layer.h"

#include "pipeline/base/threads.h"
#include "pipeline/values/picture.h"

#include <math.h>
#include <string.h>

/* The least-squares system for a shift: some blocks' tensors, and those times their shifts, added up. */
typedef struct {
    StructureTensor tensor;
    Vec2 pull;
} NormalEquations;

static void add_equations(NormalEquations *sum, const NormalEquations *equations, float weight) {
    sum->tensor.xx += weight * equations->tensor.xx;
    sum->tensor.xy += weight * equations->tensor.xy;
    sum->tensor.yy += weight * equations->tensor.yy;
    sum->pull.x += weight * equations->pull.x;
    sum->pull.y += weight * equations->pull.y;
}

/* It counts for as much as the match is good, up to a limit. */
static NormalEquations equations_of(const Match *match, float noise) {
    const StructureTensor tensor = match->tensor;
    const Vec2 shift = match->shift;
    const float weight = 1 / (match->cost + noise + 0.01F * (tensor.xx + tensor.yy));
    NormalEquations equations = {0};
    add_equations(
        &equations,
        &(NormalEquations){
            tensor, {tensor.xx * shift.x + tensor.xy * shift.y, tensor.xy * shift.x + tensor.yy * shift.y}},
        weight);
    return equations;
}

/* A block on a straight edge knows only the shift across it, and a flat one nothing. Each takes the rest from
 * the same field at half the size, where more blocks have a say. */
static bool blur_equations(Pool *pool, const NormalEquations *systems, Plane *shifts) {
    const int width = shifts->width, height = shifts->height;
    Plane coarse[2] = {plane_new(pool, (width + 1) / 2, (height + 1) / 2),
                       plane_new(pool, (width + 1) / 2, (height + 1) / 2)};
    NormalEquations *sums = pool_take(pool, plane_size(*coarse), sizeof *sums);
    if (!context_continues(pool->context))
        return false;

    const bool is_last = width == 1 && height == 1;
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++)
            add_equations(&sums[(size_t)(y / 2) * coarse->width + x / 2], &systems[(size_t)y * width + x], 1);
    if (!is_last && !blur_equations(pool, sums, coarse))
        return false;

    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            NormalEquations near = {0};
            for (int i = 0; i < 9; i++) {
                const int column = x + i % 3 - 1, row = y + i / 3 - 1;
                if (column >= 0 && row >= 0 && column < width && row < height)
                    add_equations(&near, &systems[(size_t)row * width + column],
                                  i == 4  ? 1
                                  : i % 2 ? 0.5F
                                          : 0.25F);
            }

            const float trust = is_last ? 1e-3F : 2 + 0.03F * (near.tensor.xx + near.tensor.yy);
            const Vec2 at = {(float)x / 2 - 0.25F, (float)y / 2 - 0.25F};
            add_equations(&near,
                          &(NormalEquations){
                              {1, 0, 1}, {plane_at(coarse[0], at.x, at.y), plane_at(coarse[1], at.x, at.y)}},
                          trust);
            const StructureTensor tensor = near.tensor;
            const float determinant = tensor.xx * tensor.yy - tensor.xy * tensor.xy;
            shifts[0].values[(size_t)y * width + x] =
                (tensor.yy * near.pull.x - tensor.xy * near.pull.y) / determinant;
            shifts[1].values[(size_t)y * width + x] =
                (tensor.xx * near.pull.y - tensor.xy * near.pull.x) / determinant;
        }
    return true;
}

/* Compressed video repeats most blocks exactly, and now and then changes one by about this much. */
#define CODING_NOISE 3e-5F

/* Returns how many blocks are well matched, and not where the camera takes them. */
static size_t gather_movers(const FramePair *pair, NormalEquations *systems) {
    size_t count = 0;
    for (size_t i = 0; i < (size_t)pair->matches.columns * pair->matches.rows; i++) {
        const Match *match = &pair->matches.list[i];
        const float with_camera =
            match_cost(pair->before, pair->after, match, camera_shift(&pair->camera, match_centre(match)));
        if (!is_worse(with_camera, match->cost, 4 * pair->noise + CODING_NOISE + 0.01F * match->variance) ||
            match->cost > 0.3F * match->variance)
            continue;
        systems[i] = equations_of(match, pair->noise);
        count++;
    }
    return count;
}

/* The later frame's lightness as a line over the earlier's, fitted to what either motion explains. Cameras
 * change their exposure all the time. A plain ground alone would not fix the line's slope. */
static void fit_exposure(const FramePair *pair, const Layer *layer, float *gain, float *offset) {
    enum { SAMPLES = 2000, ROUNDS = 5 };
    *gain = 1;
    *offset = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const double tolerance = 0.15 / (1 << round);
        double count = 1e-9, sums[2] = {0}, squares = 0, products = 0;
        for (int i = 0; i < SAMPLES; i++) {
            const Vec2 at = {(float)(fmod(i * 0.618034, 1) * (pair->before.width - 1)),
                             (float)i / SAMPLES * (float)pair->before.height};
            const Vec2 shared = camera_shift(&pair->camera, at), own = layer_shift(layer, at);
            const double from = plane_at(pair->before, at.x, at.y), expected = *gain * from + *offset;
            const double with_camera = plane_at(pair->after, at.x + shared.x, at.y + shared.y),
                         with_layer = plane_at(pair->after, at.x + own.x, at.y + own.y);
            const bool is_layers = fabs(with_layer - expected) + tolerance < fabs(with_camera - expected);
            const double to = is_layers ? with_layer : with_camera;
            const double error = (to - expected) / tolerance,
                         weight = 1 / (1 + error * error * error * error);
            count += weight;
            sums[0] += weight * from;
            sums[1] += weight * to;
            squares += weight * from * from;
            products += weight * from * to;
        }

        const double doubt = 1e-4 * count;
        *gain = (float)((products - sums[0] * sums[1] / count + doubt) /
                        (squares - sums[0] * sums[0] / count + doubt));
        *offset = (float)((sums[1] - *gain * sums[0]) / count);
    }
}

/* Work for deciding each pixel's layer. */
typedef struct {
    const FramePair *pair;
    const Layer *layer;
    float gain, offset;
    Plane misfits[2]; /* with the camera, and with the layer */
    Plane votes;      /* for the layer */
    Plane links[2];   /* how much of a vote passes to the next pixel across, and down */
    Plane sums[3];
} Ballot;

/* For each pixel that a thing has moved. On a flat ground the strip that it is about to cover votes for the
 * layer too. Per area, that is less than its own strip is for the thing, and this cost of moving lies between
 * them. */
#define COST_OF_MOVING 0.012F

/* In pixels: how far out a good shift may be, or seem to be once a sharp edge is interpolated. */
#define SHIFT_ERROR 0.15F

/* The square of the difference that a pixel may show though it has gone where it is thought to. */
static float tolerance_at(const FramePair *pair, Vec2 at) {
    const Plane before = pair->before;
    const float across = (plane_at(before, at.x + 1, at.y) - plane_at(before, at.x - 1, at.y)) / 2;
    const float down = (plane_at(before, at.x, at.y + 1) - plane_at(before, at.x, at.y - 1)) / 2;
    return 8 * pair->noise + CODING_NOISE + SHIFT_ERROR * SHIFT_ERROR * (across * across + down * down);
}

static float misfit_at(const Ballot *ballot, Vec2 at, Vec2 shift, float expected, float tolerance) {
    const float error = plane_at(ballot->pair->after, at.x + shift.x, at.y + shift.y) - expected;
    return error * error / (error * error + tolerance);
}

static void cast_votes(void *user, size_t y, int thread) {
    const Ballot *ballot = user;
    const Layer *layer = ballot->layer;
    const Plane before = ballot->pair->before;
    (void)thread;
    for (int x = 0; x < before.width; x++) {
        const size_t pixel = y * before.width + x;
        const Vec2 at = {(float)x, (float)y}, shared = camera_shift(&ballot->pair->camera, at),
                   own = layer_shift(layer, at);
        const float expected = ballot->gain * before.values[pixel] + ballot->offset;
        const float apart =
            sqrtf((own.x - shared.x) * (own.x - shared.x) + (own.y - shared.y) * (own.y - shared.y));
        const float tolerance = tolerance_at(ballot->pair, at);
        ballot->misfits[0].values[pixel] = misfit_at(ballot, at, shared, expected, tolerance);
        ballot->misfits[1].values[pixel] = misfit_at(ballot, at, own, expected, tolerance);
        ballot->votes.values[pixel] = ballot->misfits[0].values[pixel] - ballot->misfits[1].values[pixel] -
                                      clamped(COST_OF_MOVING * apart, 0.008F, 0.2F);
    }
}

/* Votes carry far through an even tone, and fade across an edge. */
static void link_pixels(const Ballot *ballot) {
    const Plane before = ballot->pair->before;
    const float unseen = 2 * sqrtf(ballot->pair->noise), edge = 0.02F;
    for (int axis = 0; axis < 2; axis++) {
        const size_t step = axis ? before.width : 1;
        for (size_t pixel = 0; pixel + step < plane_size(before); pixel++) {
            const float jump =
                clamped(fabsf(before.values[pixel + step] - before.values[pixel]) - unseen, 0, 1) / edge;
            ballot->links[axis].values[pixel] = 0.3F + 0.69F / (1 + jump * jump);
        }
    }
    for (size_t y = 0; y < (size_t)before.height; y++)
        ballot->links[0].values[(y + 1) * before.width - 1] = 0;
}

/* Each pixel gets the sum of its row or column, faded by the links between. */
static void pass_votes(const Ballot *ballot, int axis, Plane from, Plane to) {
    const size_t size = plane_size(from), step = axis ? from.width : 1;
    const float *links = ballot->links[axis].values;
    float *back = ballot->sums[2].values;
    memcpy(back, from.values, size * sizeof *back);
    memmove(to.values, from.values, size * sizeof *back);
    for (size_t pixel = step; pixel < size; pixel++)
        to.values[pixel] += links[pixel - step] * to.values[pixel - step];
    for (size_t pixel = size - step; pixel-- > 0;) {
        back[pixel] += links[pixel] * back[pixel + step];
        to.values[pixel] += links[pixel] * back[pixel + step];
    }
}

static void elect(Context *context, Ballot *ballot) {
    const Layer *layer = ballot->layer;
    context_share(context, layer->mask.height, 16, cast_votes, ballot);
    for (int first = 0; first < 2; first++) {
        pass_votes(ballot, first, ballot->votes, ballot->sums[first]);
        pass_votes(ballot, !first, ballot->sums[first], ballot->sums[first]);
    }

    for (size_t pixel = 0; pixel < plane_size(layer->mask); pixel++) {
        const bool is_layers = ballot->sums[0].values[pixel] + ballot->sums[1].values[pixel] > 0;
        layer->mask.values[pixel] = is_layers;
        layer->misfit.values[pixel] = ballot->misfits[is_layers].values[pixel];
    }
}

/* A block on a thing's edge was held back by the ground in it. Now the thing's own pixels can be picked out.
 */
static void match_again(const Context *context, const FramePair *pair, const Layer *layer,
                        NormalEquations *systems) {
    for (size_t i = 0; i < plane_size(*layer->shifts) && context_continues(context); i++) {
        Match match = pair->matches.list[i];
        match.shift = (Vec2){layer->shifts[0].values[i], layer->shifts[1].values[i]};
        const bool counts = match_within(pair->before, pair->after, layer->mask, &match);
        systems[i] = counts ? equations_of(&match, pair->noise) : (NormalEquations){0};
    }
}

bool layer_find(Pool *pool, const FramePair *pair, Layer *layer) {
    enum { LEAST_MOVERS = 3 };
    Context *context = pool->context;
    const int width = pair->before.width, height = pair->before.height, columns = pair->matches.columns,
              rows = pair->matches.rows;
    *layer = (Layer){.shifts = {plane_new(pool, columns, rows), plane_new(pool, columns, rows)}};
    NormalEquations *systems = pool_take(pool, plane_size(*layer->shifts), sizeof *systems);
    if (!context_continues(context) || gather_movers(pair, systems) < LEAST_MOVERS)
        return context_continues(context);

    Ballot ballot = {.pair = pair, .layer = layer};
    Plane *planes[] = {&layer->mask,
                       &layer->misfit,
                       &ballot.misfits[0],
                       &ballot.misfits[1],
                       &ballot.votes,
                       &ballot.links[0],
                       &ballot.links[1],
                       &ballot.sums[0],
                       &ballot.sums[1],
                       &ballot.sums[2],
                       NULL};
    for (size_t i = 0; planes[i]; i++)
        *planes[i] = plane_new(pool, width, height);
    if (!context_continues(context) || !blur_equations(pool, systems, layer->shifts))
        return false;

    fit_exposure(pair, layer, &ballot.gain, &ballot.offset);
    link_pixels(&ballot);
    elect(context, &ballot);
    match_again(context, pair, layer, systems);
    if (!blur_equations(pool, systems, layer->shifts))
        return false;
    elect(context, &ballot);
    return blur_plane(context, layer->misfit.values, width, height, 1, 1);
}
