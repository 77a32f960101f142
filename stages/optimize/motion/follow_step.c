#include "stages/optimize/motion/follow_step.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/sort.h"
#include "pipeline/print/inks/polishing.h"
#include "pipeline/values/map.h"
#include "pipeline/values/picture.h"
#include "stages/optimize/motion/census.h"
#include "stages/optimize/motion/settle.h"

#include <math.h>

/* A dot's mobility is the share of two spacings that it may move. Those beside a birth or a death make room
 * at once. The strain spreads further, and is eased over the next frames by creeping too slowly to be seen.
 */
#define STIRRED_MOBILITY 0.5F
#define CROWDED_OUT_MOBILITY 0.065F
#define CREEPING_MOBILITY 0.045F
enum { CREEPING_FRAMES = 4 };

/* Of the detail beneath a dot, where black to white is 1. Less is taken for noise until it adds up. */
#define LEAST_NOTICED_DETAIL 0.004F

/* How many dots would fill the frame, as closely as they stand where there are any. */
static double filling_dots(const Motion *motion) {
    return fmax(16, (double)motion->most_points * fmax(1, motion->crowding));
}

bool shot_open(const Motion *motion, int64_t frame, FilmShot *shot) {
    *shot = (FilmShot){.pool.context = motion->context, .frame = frame};
    shot->densities = frame_densities(&shot->pool, motion, frame);
    return shot->densities &&
           appearance_of(&shot->pool, shot->densities, filling_dots(motion), &shot->appearance);
}

bool crowd_points(Pool *pool, const Clip *clip, const Crowd *crowd, Points *points) {
    if (!clip_points(pool, clip, crowd->count, points))
        return false;
    for (size_t i = 0; i < crowd->count; i++) {
        memcpy(points->coordinates + 2 * i, crowd->dots[i].at, sizeof crowd->dots[i].at);
        points->groups[i] = crowd->dots[i].ink;
        points->ids[i] = crowd->dots[i].shown_id;
    }
    return true;
}

static void remember_detail(const Appearance *appearance, Dot *dot) {
    for (int c = 0; c < appearance->channels; c++)
        dot->detail[c] = plane_at_share(appearance->detail[c], dot->at);
}

static fsot_options options_for(const Motion *motion, const FilmShot *shot) {
    fsot_options options = motion->solver;
    options.seed = hash_bytes(options.seed, &shot->frame, sizeof shot->frame);
    return options;
}

/* Polishing leaves dots that are too sparse, or too few, where they are. */
static bool is_polished(const Motion *motion, const FilmShot *shot, size_t count) {
    const double sparse_load = 0.05, fewest = 50;
    return shot->densities->picture && (double)count > fewest &&
           (double)count * motion->clip->dot_area > sparse_load;
}

bool crowd_start(const Motion *motion, const FilmShot *shot, Crowd *crowd) {
    const size_t *counts = motion->counts[shot->frame],
                 count = ink_start(motion, shot->frame, motion->ink_count);
    Pool scratch = {.context = motion->context};
    Points points;
    bool done = clip_points(&scratch, motion->clip, count, &points);
    for (int ink = 0; done && ink < motion->ink_count; ink++)
        memset(points.groups + ink_start(motion, shot->frame, ink), ink, counts[ink]);

    const fsot_options options = options_for(motion, shot);
    fsot_options solving = options;
    if (is_polished(motion, shot, count))
        solving.quality = FSOT_DRAFT;
    done = done && settle_by_solver(motion, shot->densities, solving, NULL, &points);
    if (done && is_polished(motion, shot, count))
        done = polish_points(motion->context, shot->densities, (fsot_print){0}, &options, SOLVE_QUIETLY,
                             &points);

    crowd->count = 0;
    for (size_t i = 0; done && i < count; i++) {
        Dot *dot = crowd_bear(crowd, points.groups[i], points.coordinates + 2 * i);
        done = dot;
        if (dot)
            remember_detail(&shot->appearance, dot);
    }
    pool_free(&scratch);
    return done;
}

/* Even a tripod trembles. A slight move is followed only if it goes on from the one before. */
static void steady_camera(const Motion *motion, Flow *flow, Crowd *crowd) {
    const double slight = 0.3 * sqrt(flow->width * flow->height / filling_dots(motion));
    double furthest = 0, agreement = 0;
    for (int corner = 0; corner < 4; corner++) {
        const Vec2 at = {(float)(corner % 2 ? flow->width : 0), (float)(corner / 2 ? flow->height : 0)};
        const Vec2 now = camera_shift(&flow->camera, at), before = camera_shift(&crowd->camera, at);
        furthest = fmax(furthest, fsot_hypotf(now.x, now.y));
        agreement += now.x * before.x + now.y * before.y;
    }

    crowd->camera = flow->camera;
    crowd->has_moved = furthest >= slight || agreement > 0;
    if (!crowd->has_moved)
        flow->camera = (Camera){0};
}

/* Moves a place by up to two pixels, to one that has ink or to one that is bare. False if there is none. */
static bool step_onto(const fsot_density *ink, bool wants_ink, float *at) {
    static const float steps[][2] = {{0, 0}, {1, 0},  {-1, 0}, {0, 1}, {0, -1},
                                     {2, 0}, {-2, 0}, {0, 2},  {0, -2}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        const float u = at[0] + steps[i][0] / (float)ink->width, v = at[1] + steps[i][1] / (float)ink->height;
        if (u < 0 || v < 0 || u >= 1 || v >= 1 || (grid_at(ink, u, v) > 0) != wants_ink)
            continue;
        at[0] = u;
        at[1] = v;
        return true;
    }
    return false;
}

/* Returns whether it lives. The faint border of a thing on bare paper is easily taken for the paper, or
 * carried a fraction of a pixel off the thing. Its dots can belong to nothing else. */
static bool carry_dot(const Flow *flow, const fsot_density *before, const fsot_density *after, float *at) {
    const float start[2] = {at[0], at[1]};
    if (flow_carry(flow, at) && grid_at(after, at[0], at[1]) > 0)
        return true;

    const bool is_on_border = step_onto(before, false, (float[]){start[0], start[1]});
    float with_layer[2] = {start[0], start[1]};
    if (!is_on_border || !flow_carry_with_layer(flow, with_layer) || !step_onto(after, true, with_layer))
        return false;
    memcpy(at, with_layer, sizeof with_layer);
    return true;
}

bool crowd_carry(const Motion *motion, const FilmShot *from, const FilmShot *to, Crowd *crowd) {
    Pool scratch = {.context = crowd->pool->context};
    Flow flow;
    const bool is_found = flow_find(&scratch, &from->appearance.pyramid, &to->appearance.pyramid, &flow);
    if (is_found)
        steady_camera(motion, &flow, crowd);

    for (Dot *dot = crowd->dots; is_found && dot < crowd->dots + crowd->count; dot++) {
        dot->mobility = 0;
        dot->is_dead =
            !carry_dot(&flow, &from->densities->inks[dot->ink], &to->densities->inks[dot->ink], dot->at);
    }
    pool_free(&scratch);
    return is_found;
}

static Plane grid_for(Pool *pool, const Motion *motion) {
    const double cells = filling_dots(motion) * CELLS_A_SPACING * CELLS_A_SPACING,
                 aspect = motion->clip->aspect;
    return plane_new(pool, (int)fmin(cells, ceil(sqrt(cells * aspect))),
                     (int)fmin(cells, ceil(sqrt(cells / aspect))));
}

static Vec2 cell_place(Plane grid, const Dot *dot) {
    return (Vec2){dot->at[0] * (float)grid.width, dot->at[1] * (float)grid.height};
}

/* Lamps flicker, and cameras hunt for their exposure. So under a still camera an ink's count may be out by a
 * share that changes the tone by under half a step of L*. A moving camera would use that up at once. */
static size_t slack_of(const Crowd *crowd, size_t wanted) {
    return (size_t)((crowd->has_moved ? 0.002 : 0.012) * (double)wanted);
}

static bool count_inks(const Motion *motion, const FilmShot *shot, Crowd *crowd, Plane stirred) {
    FsotRandom random = {options_for(motion, shot).seed};
    bool done = true;
    for (int ink = 0; done && ink < motion->ink_count; ink++) {
        Pool scratch = {.context = motion->context};
        Tally tally;
        done = tally_open(&scratch, &tally, crowd, ink, &shot->densities->inks[ink],
                          (int[]){stirred.width, stirred.height}, motion->counts[shot->frame][ink]) &&
               census_take(&tally, motion->counts[shot->frame][ink],
                           slack_of(crowd, motion->counts[shot->frame][ink]), &random, stirred);
        pool_free(&scratch);
    }
    return done;
}

static float change_of_detail(const Appearance *appearance, const Dot *dot) {
    float square = 0;
    for (int c = 0; c < appearance->channels; c++) {
        const float change = plane_at_share(appearance->detail[c], dot->at) - dot->detail[c];
        square += change * change / (float)appearance->channels;
    }
    return sqrtf(square);
}

/* The middle dot's change is mostly noise. Normal noise has one value in a million beyond 7.3 times that. */
static float noticed_detail(const Appearance *appearance, const Crowd *crowd) {
    enum { SAMPLES = 501 };
    float changes[SAMPLES] = {0};
    for (size_t i = 0; crowd->count && i < SAMPLES; i++)
        changes[i] = change_of_detail(appearance, &crowd->dots[i * crowd->count / SAMPLES]);
    return fmaxf(LEAST_NOTICED_DETAIL, 7.3F * quantile_of(changes, SAMPLES, 0.5));
}

/* In a fast zoom every dot is near a birth. If all made room freely, the motion would be lost in their
 * jostling, so only those nearest do. Returns how stirred they are. */
static float free_above(const Crowd *crowd, Plane stirred) {
    enum { SAMPLES = 501 };
    const double free_share = 0.4;
    float samples[SAMPLES] = {0};
    for (size_t i = 0; crowd->count && i < SAMPLES; i++)
        samples[i] = plane_at_share(stirred, crowd->dots[i * crowd->count / SAMPLES].at);
    return quantile_of(samples, SAMPLES, 1 - free_share);
}

static bool loosen(const FilmShot *shot, Crowd *crowd, Plane stirred) {
    const float noticed = noticed_detail(&shot->appearance, crowd), least_strain = 0.003F;
    Dot *const end = crowd->dots + crowd->count;
    const float least_free = free_above(crowd, stirred), least_stirred = 0.3F;
    for (Dot *dot = crowd->dots; dot < end; dot++) {
        const float stirring = plane_at_share(stirred, dot->at);
        if (dot->mobility == 0 &&
            (stirring > least_stirred || change_of_detail(&shot->appearance, dot) > noticed))
            dot->mobility = stirring >= least_free ? STIRRED_MOBILITY : CROWDED_OUT_MOBILITY;
    }

    for (const Dot *dot = crowd->dots; dot < end; dot++)
        if (dot->mobility > 0)
            stir_around(stirred, cell_place(stirred, dot), 1);
    if (!blur_plane(crowd->pool->context, stirred.values, stirred.width, stirred.height, 1,
                    2 * CELLS_A_SPACING))
        return false;

    for (Dot *dot = crowd->dots; dot < end; dot++) {
        if (plane_at_share(stirred, dot->at) > least_strain)
            dot->unrest = CREEPING_FRAMES;
        if (dot->unrest) {
            dot->unrest--;
            dot->mobility = fmaxf(dot->mobility, CREEPING_MOBILITY);
        }
        if (dot->is_guided)
            dot->mobility = 0;
    }
    return true;
}

static bool keep_the_living(const Motion *motion, Crowd *crowd) {
    Dot *sorted = pool_take(crowd->pool, crowd->capacity, sizeof *sorted);
    if (!sorted)
        return false;

    size_t count = 0;
    for (int ink = 0; ink < motion->ink_count; ink++)
        for (const Dot *dot = crowd->dots; dot < crowd->dots + crowd->count; dot++)
            if (dot->ink == ink && !dot->is_dead)
                sorted[count++] = *dot;
    pool_drop(crowd->pool, crowd->dots);
    crowd->dots = sorted;
    crowd->count = count;
    return true;
}

static bool settle_unpolished(Pool *scratch, const Motion *motion, const FilmShot *shot,
                              const float *mobility, Points *points) {
    Change change;
    Densities densities;
    return change_begin(scratch, &change, (size_t)filling_dots(motion), motion->clip->aspect,
                        motion->ink_count) &&
           densities_copy(scratch, shot->densities, &densities) &&
           change_show(&change, &densities, motion->counts[shot->frame]) &&
           fit_targets(&change, points, &densities) &&
           settle_by_solver(motion, &densities, options_for(motion, shot), mobility, points);
}

/* The greater the share of dots that are new or gone, the more steps. */
static int steps_for(fsot_quality quality, double turnover) {
    static const double efforts[] = {[FSOT_DRAFT] = 0.6, [FSOT_NORMAL] = 1, [FSOT_BEST] = 3};
    return (int)(efforts[quality] * fmin(56, fmin(9 + 1200 * turnover, 22 + 300 * turnover)));
}

static bool settle(Pool *scratch, const Motion *motion, const FilmShot *shot, Crowd *crowd, double turnover) {
    Points points;
    float *mobility = pool_take(scratch, crowd->count, sizeof *mobility), most = 0;
    if (!mobility || !crowd_points(scratch, motion->clip, crowd, &points))
        return false;
    for (size_t i = 0; i < crowd->count; i++) {
        mobility[i] = crowd->dots[i].mobility;
        most = fmaxf(most, mobility[i]);
    }
    if (most == 0)
        return true;

    fsot_options options = options_for(motion, shot);
    options.warm_start = true;
    options.mobility = mobility;
    options.steps = steps_for(options.quality, turnover);
    if (!(is_polished(motion, shot, crowd->count)
              ? polish_points(motion->context, shot->densities, (fsot_print){0}, &options, SOLVE_QUIETLY,
                              &points)
              : settle_unpolished(scratch, motion, shot, mobility, &points)))
        return false;

    for (size_t i = 0; i < crowd->count; i++) {
        if (mobility[i] == 0)
            continue;
        memcpy(crowd->dots[i].at, points.coordinates + 2 * i, sizeof crowd->dots[i].at);
        remember_detail(&shot->appearance, &crowd->dots[i]);
    }
    return true;
}

bool crowd_mend(const Motion *motion, const FilmShot *shot, Crowd *crowd) {
    Pool scratch = {.context = motion->context};
    const Plane stirred = grid_for(&scratch, motion);
    for (const Dot *dot = crowd->dots; stirred.values && dot < crowd->dots + crowd->count; dot++)
        if (dot->is_dead || dot->mobility > 0)
            stir_around(stirred, cell_place(stirred, dot), STIR_SPACINGS * CELLS_A_SPACING);

    const size_t before = crowd->count;
    bool done = stirred.values && (crowd->is_all_guided || count_inks(motion, shot, crowd, stirred));
    const size_t with_births = crowd->count;
    done = done && keep_the_living(motion, crowd) && loosen(shot, crowd, stirred);

    const double turnover = fmax((double)(with_births - before), (double)(with_births - crowd->count)) /
                            (double)(crowd->count + 1);
    done = done && settle(&scratch, motion, shot, crowd, turnover);
    pool_free(&scratch);
    return done;
}
