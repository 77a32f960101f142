/* Solves each frame from the last. Dots leave where ink has gone and arrive where it has come; then those
 * near a change settle by a short solve, while all others stay exactly where they are. */
#include "stages/optimize/motion/change.h"
#include "stages/optimize/motion/motion.h"

#include <math.h>
#include <string.h>

/* With the `shown` grid, all that resuming needs beside the last frame. */
typedef struct {
    long frames_done;
    uint32_t next_id;
} State;

typedef struct {
    Motion *motion;
    State state;
    Change change;
    Densities densities;
    Points before, after; /* each ink's points are in order of age */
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
static void choose_leavers(Glider *glider, Passage *passage, size_t wanted_count) {
    Ranked *order = allocate(passage->count, sizeof *order);
    double total = 0, count = (double)passage->count;
    for (size_t i = 0; i < passage->count; i++) {
        order[i] = (Ranked){hilbert_key(passage->points + 2 * i), (uint32_t)i};
        total += surplus_at(glider, passage, i);
    }
    qsort(order, passage->count, sizeof *order, compare_ids);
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
    free(order);
}

static bool choose_sites(Glider *glider, Passage *passage, Error *error) {
    fsot_density missing = glider->densities.inks[passage->ink];
    float *values = duplicate(missing.values, (size_t)missing.width * missing.height, sizeof *values);
    for (int y = 0; y < missing.height; y++)
        for (int x = 0; x < missing.width; x++) {
            size_t cell = change_cell(&glider->change, (x + 0.5) / missing.width, (y + 0.5) / missing.height);
            values[(size_t)y * missing.width + x] *=
                1e-6F + fmaxf(0, -change_surplus(&glider->change, passage->ink, cell));
        }
    missing.values = values;
    fsot_problem problem = {.point_count = passage->site_count,
                            .aspect = glider->densities.aspect,
                            .densities = &missing,
                            .density_count = 1};
    fsot_report report;
    bool placed =
        fsot_start(&problem, glider->options.seed + passage->ink, passage->sites, &report) == FSOT_OK;
    for (size_t i = 0; placed && i < passage->site_count; i++)
        change_stir(&glider->change, passage->sites + 2 * i);
    free(values);
    return placed || fail(error, "%s", report.message);
}

/* More points must leave than may die, so those nearest to a site glide there. */
static void send_gliders(const Glider *glider, Passage *passage, size_t count) {
    Spot *from = allocate(passage->leaving_count, sizeof *from),
         *to = allocate(passage->site_count, sizeof *to);
    size_t *leavers = allocate(passage->leaving_count, sizeof *leavers), found = 0;
    Pair *pairs = allocate(count, sizeof *pairs);
    for (size_t i = 0; i < passage->count; i++)
        if (passage->leaves[i]) {
            from[found] = spot_of(passage->points + 2 * i, glider->densities.aspect);
            leavers[found++] = i;
        }
    for (size_t i = 0; i < passage->site_count; i++)
        to[i] = spot_of(passage->sites + 2 * i, glider->densities.aspect);
    for (size_t i = pair_closest(from, found, to, passage->site_count, count, pairs); i--;) {
        size_t point = leavers[pairs[i].from];
        memcpy(passage->points + 2 * point, passage->sites + 2 * (size_t)pairs[i].to, 2 * sizeof(float));
        passage->leaves[point] = false;
        passage->site_taken[pairs[i].to] = true;
    }
    free(from);
    free(to);
    free(leavers);
    free(pairs);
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

static bool carry_ink(Glider *glider, long frame, int ink, Error *error) {
    const Motion *motion = glider->motion;
    size_t first = frame ? ink_start(motion, frame - 1, ink) : 0, wanted = motion->counts[frame][ink];
    size_t kept = frame ? points_kept(motion, frame - 1, ink) : 0;
    Passage passage = {.ink = ink,
                       .count = frame ? motion->counts[frame - 1][ink] : 0,
                       .points = glider->before.coordinates + 2 * first,
                       .ids = glider->before.ids + first};
    passage.leaves = allocate(passage.count, sizeof(bool));
    change_count_dots(&glider->change, ink, passage.points, passage.count);
    choose_leavers(glider, &passage, wanted);
    size_t staying = passage.count - passage.leaving_count;
    passage.site_count = wanted - staying;
    passage.sites = allocate(passage.site_count, 2 * sizeof(float));
    passage.site_taken = allocate(passage.site_count, sizeof(bool));
    bool placed = !passage.site_count || choose_sites(glider, &passage, error);
    if (placed && kept > staying)
        send_gliders(glider, &passage, kept - staying);
    if (placed)
        pass_on(glider, &passage, kept);
    free(passage.leaves);
    free(passage.sites);
    free(passage.site_taken);
    return placed;
}

/* Pinned dots wall in the free ones. If those were a few short, the solver would push the lack to the wall
 * and leave a crack. So the target is scaled, smoothly, to the dots that are there; later frames make up the
 * lack. */
static void fit_targets(Glider *glider, long frame) {
    const Change *change = &glider->change;
    Densities *densities = &glider->densities;
    size_t width = densities->inks->width, height = densities->inks->height;
    for (int ink = 0; ink < densities->count; ink++) {
        change_count_dots(change, ink, glider->after.coordinates + 2 * ink_start(glider->motion, frame, ink),
                          glider->motion->counts[frame][ink]);
        float *values = densities->values + ink * width * height;
#pragma omp parallel for
        for (size_t y = 0; y < height; y++)
            for (size_t x = 0; x < width; x++)
                values[y * width + x] *= change->fullness[change_cell(
                    change, ((double)x + 0.5) / (double)width, ((double)y + 0.5) / (double)height)];
    }
}

static bool settle(Glider *glider, long frame, Error *error) {
    static const int steps[] = {[FSOT_DRAFT] = 90, [FSOT_NORMAL] = 260, [FSOT_BEST] = 800};
    Points *points = &glider->after;
    float *mobility = allocate(points->count, sizeof *mobility);
    for (size_t i = 0; i < points->count; i++)
        mobility[i] =
            glider->change.stirred[change_cell(&glider->change, point_u(points, i), point_v(points, i))];
    if (frame)
        fit_targets(glider, frame);
    double shares[MAX_INKS];
    for (int ink = 0; ink < glider->motion->ink_count; ink++)
        shares[ink] = (double)glider->motion->counts[frame][ink];
    Classes classes = {0};
    classes_from_inks(&classes, &glider->densities, shares, glider->motion->job->mixture_weights);
    fsot_problem problem = classes_problem(&classes, points->count);
    fsot_options options = glider->options;
    options.warm_start = frame > 0;
    options.mobility = frame ? mobility : NULL;
    /* The first frame gets a still's effort, since its dots may stay for the whole clip. */
    options.steps = frame ? steps[options.quality] : 0;
    options.slices = frame && options.quality != FSOT_BEST ? 32 : 0;
    bool solved = solve_points(&problem, &options, points->coordinates, NULL, error);
    classes_free(&classes);
    free(mobility);
    return solved;
}

static bool store_state(const Glider *glider, Error *error) {
    size_t size = glider->change.cells * glider->change.ink_count * sizeof(float);
    char *bytes = allocate(sizeof(State) + size, 1);
    memcpy(mempcpy(bytes, &glider->state, sizeof(State)), glider->change.shown, size);
    bool stored = clip_store(&glider->motion->job->clip, "state", bytes, sizeof(State) + size, error);
    free(bytes);
    return stored;
}

static bool resume(Glider *glider, Error *error) {
    const Clip *clip = &glider->motion->job->clip;
    Bytes bytes;
    if (clip_fetch(clip, "state", &bytes)) {
        memcpy(&glider->state, bytes.data, sizeof(State));
        memcpy(glider->change.shown, bytes.data + sizeof(State), bytes.size - sizeof(State));
    }
    free(bytes.data);
    glider->motion->resumed = glider->state.frames_done;
    if (glider->state.frames_done)
        return clip_fetch_frame(clip, glider->state.frames_done - 1, &glider->before, error);
    glider->before = clip_points(clip, 0);
    return true;
}

static bool solve_frame(Glider *glider, long frame, Error *error) {
    Motion *motion = glider->motion;
    const Clip *clip = &motion->job->clip;
    if (!frame_densities(motion->job, frame, &glider->densities, error))
        return false;
    glider->options.seed = hash_bytes(motion->job->solver.seed, &frame, sizeof frame);
    change_find(&glider->change, &glider->densities, motion->counts[frame]);
    glider->after = clip_points(clip, ink_start(motion, frame, motion->ink_count));
    glider->after.count = 0;
    bool solved = true;
    for (int ink = 0; solved && ink < motion->ink_count; ink++)
        solved = carry_ink(glider, frame, ink, error);
    change_accept(&glider->change);
    glider->state.frames_done = frame + 1;
    solved = solved && settle(glider, frame, error) && clip_store_frame(clip, frame, &glider->after, error) &&
             store_state(glider, error);
    densities_free(&glider->densities);
    points_free(&glider->before);
    glider->before = glider->after;
    return solved;
}

bool solve_glide(Motion *motion, Error *error) {
    const Clip *clip = &motion->job->clip;
    Glider glider = {.motion = motion, .options = motion->job->solver};
    change_begin(&glider.change, (size_t)((double)motion->most_points * motion->crowding), clip->aspect,
                 motion->ink_count);
    bool solved = resume(&glider, error);
    for (long frame = motion->resumed; solved && frame < clip->frame_count; frame++) {
        solved = solve_frame(&glider, frame, error);
        motion_progress(motion, frame + 1);
    }
    change_end(&glider.change);
    points_free(&glider.before);
    return solved && (!clip->loop || close_loop(motion, error));
}
