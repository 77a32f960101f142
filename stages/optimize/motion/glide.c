/* Solves each frame from the last. Dots leave where ink has gone and arrive where it has come; then those
 * near a change settle by a short solve, while all others stay exactly where they are. */
#include "stages/optimize/motion/pairs.h"
#include "stages/optimize/motion/settle.h"

#include "pipeline/base/sort.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* With the `shown` grid, all that resuming needs beside the last frame. */
typedef struct {
    int64_t frames_done;
    uint32_t next_id;
} GlideState;

typedef struct {
    Motion *motion;
    GlideState state;
    Change change;
    Densities densities;  /* a copy of the frame's */
    Points before, after; /* each ink's points are in order of age */
    Pool before_pool, after_pool;
    fsot_options options;
} Glider;

/* One ink's points as they pass from one frame into the next. */
typedef struct {
    int ink;
    size_t count, leaving_count, site_count;
    float *points; /* of the frame before */
    const uint32_t *ids;
    bool *leaves;
    float *sites; /* where points are missing */
    bool *site_taken;
} Passage;

typedef struct {
    uint32_t key, index;
} Ranked;

static uint32_t hilbert_key(const float *point) {
    uint32_t x = (uint32_t)(point[0] * 65535), y = (uint32_t)(point[1] * 65535), key = 0;
    for (int bit = 15; bit >= 0; bit--) {
        uint32_t right = x >> bit & 1, down = y >> bit & 1, flip = right ? ~0U : 0, old_x = x;
        key = key << 2 | ((3 * right) ^ down);
        x = down ? x : y ^ flip;
        y = down ? y : old_x ^ flip;
    }
    return key;
}

static double surplus_at(const Glider *glider, const Passage *passage, size_t index) {
    const float *point = passage->points + 2 * index;
    return fmaxf(
        0, change_surplus(&glider->change, passage->ink, change_cell(&glider->change, point[0], point[1])));
}

/* Error diffusion along a Hilbert curve, so that the points which stay remain evenly spread. */
static bool choose_leavers(Pool *scratch, Glider *glider, Passage *passage, size_t wanted_count) {
    Ranked *order = pool_take(scratch, passage->count, sizeof *order);
    passage->leaves = pool_take(scratch, passage->count, sizeof(bool));
    double total = 0, count = (double)passage->count;
    for (size_t i = 0; i < passage->count && context_continues(scratch->context); i++) {
        order[i] = (Ranked){hilbert_key(passage->points + 2 * i), (uint32_t)i};
        total += surplus_at(glider, passage, i);
    }

    if (!context_continues(scratch->context) ||
        !sort_items(scratch->context, order, passage->count, sizeof *order, compare_ids))
        return false;

    passage->leaving_count = (size_t)fmax(round(total), count - (double)wanted_count);
    /* What the changed cells cannot account for is taken from everywhere. */
    double leaving = (double)passage->leaving_count, scale = fmin(2, leaving / fmax(total, 1e-9));
    double everywhere = (leaving - scale * total) / fmax(count, 1), owed = 0.5;
    for (size_t i = 0, left = passage->leaving_count; left && i < passage->count; i++) {
        owed += scale * surplus_at(glider, passage, order[i].index) + everywhere;
        if (owed < 1 && passage->count - i > left)
            continue;
        passage->leaves[order[i].index] = true;
        change_stir(&glider->change, passage->points + 2 * (size_t)order[i].index);
        owed--;
        left--;
    }
    pool_drop(scratch, order);
    return true;
}

static bool choose_sites(Pool *scratch, Glider *glider, Passage *passage) {
    Context *context = scratch->context;
    fsot_density missing = glider->densities.inks[passage->ink];
    float *values = pool_copy(scratch, missing.values, densities_pixels(&glider->densities), sizeof *values);

    for (int y = 0; y < missing.height && context_continues(context); y++)
        for (int x = 0; x < missing.width; x++) {
            size_t cell = change_cell(&glider->change, (x + 0.5) / missing.width, (y + 0.5) / missing.height);
            values[(size_t)y * missing.width + x] *=
                1e-6F + fmaxf(0, -change_surplus(&glider->change, passage->ink, cell));
        }
    missing.values = values;

    const fsot_problem problem = {.point_count = passage->site_count,
                                  .aspect = glider->densities.aspect,
                                  .densities = &missing,
                                  .density_count = 1};
    if (!start_points(context, &problem, glider->options.seed + passage->ink, passage->sites))
        return false;
    for (size_t i = 0; i < passage->site_count; i++)
        change_stir(&glider->change, passage->sites + 2 * i);
    return true;
}

/* More points must leave than may die, so those nearest to a site glide there. */
static bool send_gliders(Pool *scratch, const Glider *glider, Passage *passage, size_t count) {
    SpotList from = {pool_take(scratch, passage->leaving_count, sizeof(Vec2)), 0};
    SpotList to = {pool_take(scratch, passage->site_count, sizeof(Vec2)), passage->site_count};
    size_t *leavers = pool_take(scratch, passage->leaving_count, sizeof *leavers);
    if (!context_continues(scratch->context))
        return false;

    for (size_t i = 0; i < passage->count; i++)
        if (passage->leaves[i]) {
            from.spots[from.count] = spot_of(passage->points + 2 * i, glider->densities.aspect);
            leavers[from.count++] = i;
        }
    for (size_t i = 0; i < passage->site_count; i++)
        to.spots[i] = spot_of(passage->sites + 2 * i, glider->densities.aspect);

    size_t paired;
    const Pair *pairs = pair_closest(scratch, from, to, count, &paired);
    if (!pairs)
        return false;
    for (size_t i = 0; i < paired; i++) {
        size_t point = leavers[pairs[i].from];
        memcpy(passage->points + 2 * point, passage->sites + 2 * (size_t)pairs[i].to, 2 * sizeof(float));
        passage->leaves[point] = false;
        passage->site_taken[pairs[i].to] = true;
    }
    return true;
}

static void add_point(Points *points, int ink, const float *place, uint32_t id) {
    memcpy(points->coordinates + 2 * points->count, place, 2 * sizeof *place);
    points->groups[points->count] = (uint8_t)ink;
    points->ids[points->count++] = id;
}

/* The youngest `kept` of those that stay live on. The older ones expire, each leaving a gap that a new point
 * fills best by taking its very place. */
static void pass_on(Glider *glider, const Passage *passage, size_t kept) {
    size_t first_kept = passage->count;
    while (kept)
        kept -= !passage->leaves[--first_kept];
    for (size_t n = 0; n < passage->count; n++) {
        size_t i = (first_kept + n) % passage->count;
        if (!passage->leaves[i])
            add_point(&glider->after, passage->ink, passage->points + 2 * i,
                      i >= first_kept ? passage->ids[i] : glider->state.next_id++);
    }

    for (size_t i = 0; i < passage->site_count; i++)
        if (!passage->site_taken[i])
            add_point(&glider->after, passage->ink, passage->sites + 2 * i, glider->state.next_id++);
}

static bool carry_ink(Pool *scratch, Glider *glider, int64_t frame, int ink) {
    const Motion *motion = glider->motion;
    size_t first = frame ? ink_start(motion, frame - 1, ink) : 0, wanted = motion->counts[frame][ink];
    size_t kept = frame ? points_kept(motion, frame - 1, ink) : 0;
    Passage passage = {.ink = ink,
                       .count = frame ? motion->counts[frame - 1][ink] : 0,
                       .points = glider->before.coordinates + 2 * first,
                       .ids = glider->before.ids + first};
    if (!change_count_dots(&glider->change, ink, passage.points, passage.count) ||
        !choose_leavers(scratch, glider, &passage, wanted))
        return false;

    size_t staying = passage.count - passage.leaving_count;
    passage.site_count = wanted - staying;
    passage.sites = pool_take(scratch, passage.site_count, 2 * sizeof(float));
    passage.site_taken = pool_take(scratch, passage.site_count, sizeof(bool));
    if (passage.site_count && !choose_sites(scratch, glider, &passage))
        return false;

    /* No frame keeps more points than it has, so there are sites for those that must glide. */
    assert(kept <= wanted);
    if (kept > staying && !send_gliders(scratch, glider, &passage, kept - staying))
        return false;

    pass_on(glider, &passage, kept);
    return true;
}

static bool settle(Pool *scratch, Glider *glider, int64_t frame) {
    Points *points = &glider->after;
    float *mobility = pool_take(scratch, points->count, sizeof *mobility);
    if (!mobility || (frame && !fit_targets(&glider->change, points, &glider->densities)))
        return false;

    for (size_t i = 0; i < points->count; i++)
        mobility[i] =
            glider->change.stirred[change_cell(&glider->change, point_u(points, i), point_v(points, i))];

    /* The first frame gets a still's effort, since its dots may stay for the whole clip. */
    return settle_by_solver(glider->motion, &glider->densities, glider->options, frame ? mobility : NULL,
                            points);
}

static size_t shown_size(const Glider *glider) {
    return glider->change.cells * glider->change.ink_count * sizeof(float);
}

static bool store_state(Pool *scratch, const Glider *glider) {
    size_t size = sizeof(GlideState) + shown_size(glider);
    char *bytes = pool_take(scratch, size, 1);
    if (!bytes)
        return false;
    memcpy(bytes, &glider->state, sizeof(GlideState));
    memcpy(bytes + sizeof(GlideState), glider->change.shown, shown_size(glider));
    return work_store(scratch->context, glider->motion->clip->work, "state", bytes, size);
}

static bool resume(Glider *glider) {
    const Clip *clip = glider->motion->clip;
    Pool *pool = &glider->before_pool;
    Bytes bytes;
    if (!work_fetch(pool, clip->work, "state", &bytes) ||
        bytes.size != sizeof(GlideState) + shown_size(glider))
        return clip_points(pool, clip, 0, &glider->before);

    memcpy(&glider->state, bytes.data, sizeof(GlideState));
    memcpy(glider->change.shown, bytes.data + sizeof(GlideState), shown_size(glider));
    glider->motion->resumed = glider->state.frames_done;
    return clip_fetch_frame(pool, clip, glider->state.frames_done - 1, &glider->before);
}

static bool copy_densities(Pool *pool, Glider *glider, int64_t frame) {
    Pool holder = {.context = pool->context};
    const Densities *densities = frame_densities(&holder, glider->motion, frame);
    bool copied = densities && densities_copy(pool, densities, &glider->densities);
    pool_free(&holder);
    return copied;
}

static bool solve_frame(Pool *scratch, Glider *glider, int64_t frame) {
    const Motion *motion = glider->motion;
    glider->options.seed = hash_bytes(motion->solver.seed, &frame, sizeof frame);
    if (!copy_densities(scratch, glider, frame) ||
        !change_find(&glider->change, &glider->densities, motion->counts[frame]) ||
        !clip_points(&glider->after_pool, motion->clip, ink_start(motion, frame, motion->ink_count),
                     &glider->after))
        return false;

    glider->after.count = 0;
    for (int ink = 0; ink < motion->ink_count; ink++) {
        Pool passage_pool = {.context = motion->context};
        bool carried = carry_ink(&passage_pool, glider, frame, ink);
        pool_free(&passage_pool);
        if (!carried)
            return false;
    }

    glider->state.frames_done = frame + 1;
    return change_accept(&glider->change) && settle(scratch, glider, frame) &&
           clip_store_frame(motion->context, motion->clip, frame, &glider->after) &&
           store_state(scratch, glider);
}

bool solve_glide(Motion *motion) {
    const Clip *clip = motion->clip;
    const Pool empty = {.context = motion->context};
    Pool pool = empty;
    Glider glider = {.motion = motion, .before_pool = empty, .after_pool = empty, .options = motion->solver};
    size_t cells = (size_t)((double)motion->most_points * motion->crowding);
    bool solved =
        change_begin(&pool, &glider.change, cells, clip->aspect, motion->ink_count) && resume(&glider);

    for (int64_t frame = motion->resumed; solved && frame < clip->frame_count; frame++) {
        Pool scratch = empty;
        solved = solve_frame(&scratch, &glider, frame);
        pool_free(&scratch);

        pool_free(&glider.before_pool);
        glider.before = glider.after;
        glider.before_pool = glider.after_pool;
        glider.after_pool = empty;
        solved = solved && motion_progress(motion, frame + 1);
    }

    pool_free(&glider.before_pool);
    pool_free(&pool);
    return solved && (!clip->loop || close_loop(motion));
}
