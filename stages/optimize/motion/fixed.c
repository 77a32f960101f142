/* The paper's animation: one set of points that never move, and for each frame a window over their indices.
 *
 * It is solved a chunk of frames at a time. A chunk's problem holds every frame that shares points with it;
 * points of earlier chunks are pinned, and those of later ones are placed only for now. */
#include "stages/optimize/motion/motion.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Frames on either side of a chunk are sampled down to MOST_NEIGHBOURS. */
enum { MOST_OWN = 6, MOST_NEIGHBOURS = 6, MOST_FRAMES = MOST_OWN + 2 * MOST_NEIGHBOURS };

/* The height of a window at its ends, where points are in their first or last frame. */
#define WINDOW_FOOT 0.6

typedef struct {
    const Motion *motion;
    int64_t frame_count;
    int64_t (*starts)[MAX_INKS];
    int64_t period[MAX_INKS]; /* each ink's points in the whole clip; in a loop, indices repeat after it */
    Points first, previous;   /* the frames that hold a chunk's pinned points */
} Timeline;

typedef struct {
    int64_t first, end;          /* its own frames */
    int64_t frames[MOST_FRAMES]; /* in a loop these may lie before 0 or past the end */
    int frame_count;
    int64_t low[MAX_INKS];       /* each ink's first index */
    size_t offset[MAX_INKS + 1]; /* and where that is in the problem */
    float *points, *mobility;
} Chunk;

static int64_t wrapped(const Timeline *line, int64_t frame) {
    return (frame % line->frame_count + line->frame_count) % line->frame_count;
}

static int64_t window_start(const Timeline *line, int64_t frame, int ink) {
    int64_t own = wrapped(line, frame);
    return line->starts[own][ink] + (frame - own) / line->frame_count * line->period[ink];
}

static int64_t window_end(const Timeline *line, int64_t frame, int ink) {
    return window_start(line, frame, ink) + (int64_t)line->motion->counts[wrapped(line, frame)][ink];
}

static bool lay_windows(Pool *pool, const Motion *motion, Timeline *line) {
    *line = (Timeline){.motion = motion, .frame_count = motion->clip->frame_count};
    line->starts = pool_take(pool, line->frame_count, sizeof *line->starts);
    if (!line->starts)
        return false;

    for (int ink = 0; ink < motion->ink_count; ink++) {
        int64_t start = 0;
        for (int64_t frame = 0; frame < line->frame_count; frame++) {
            int64_t count = (int64_t)motion->counts[frame][ink];
            bool runs_on = frame + 1 < line->frame_count || motion->clip->loop;
            line->starts[frame][ink] = start;
            start += count - (runs_on ? (int64_t)points_kept(motion, frame, ink) : 0);
            /* A short loop cannot keep so many without a frame holding one point twice. */
            line->period[ink] =
                (int64_t)fmax((double)line->period[ink], (double)(start > count ? start : count));
        }
    }
    return true;
}

static bool share_points(const Timeline *line, int64_t a, int64_t b) {
    for (int ink = 0; ink < line->motion->ink_count; ink++)
        if (window_start(line, a > b ? a : b, ink) < window_end(line, a > b ? b : a, ink))
            return true;
    return false;
}

static void add_neighbours(const Timeline *line, Chunk *chunk, int64_t from, int64_t direction) {
    int64_t reach = 0;
    while (reach + 1 < line->frame_count) {
        int64_t next = from + direction * (reach + 1);
        bool exists = line->motion->clip->loop || next == wrapped(line, next);
        if (!exists || !share_points(line, from, next))
            break;
        reach++;
    }

    int64_t taken = reach < MOST_NEIGHBOURS ? reach : MOST_NEIGHBOURS;
    for (int64_t i = 1; i <= taken; i++)
        chunk->frames[chunk->frame_count++] = from + direction * (i * reach / taken);
}

static void outline_chunk(const Timeline *line, int64_t first, Chunk *chunk) {
    /* The solver's cost grows with the square of the runs of indices, so more inks mean fewer frames. A
     * loop's first frame goes alone, so that the last ones find its points fixed. */
    bool opens_loop = !first && line->motion->clip->loop;
    int64_t own = line->motion->ink_count == 1 && !opens_loop ? MOST_OWN : 1;
    *chunk =
        (Chunk){.first = first, .end = first + own < line->frame_count ? first + own : line->frame_count};
    for (int64_t frame = first; frame < chunk->end; frame++)
        chunk->frames[chunk->frame_count++] = frame;

    add_neighbours(line, chunk, chunk->end - 1, 1);
    if (!first)
        add_neighbours(line, chunk, 0, -1);
    for (int ink = 0; ink < line->motion->ink_count; ink++) {
        int64_t high = chunk->low[ink] = window_start(line, first, ink);
        for (int i = 0; i < chunk->frame_count; i++) {
            int64_t start = window_start(line, chunk->frames[i], ink),
                    end = window_end(line, chunk->frames[i], ink);
            chunk->low[ink] = start < chunk->low[ink] ? start : chunk->low[ink];
            high = end > high ? end : high;
        }
        chunk->offset[ink + 1] = chunk->offset[ink] + (high - chunk->low[ink]);
    }
}

static size_t place_in(const Chunk *chunk, int ink, int64_t index) {
    return chunk->offset[ink] + (index - chunk->low[ink]);
}

/* One mixture of one frame: a trapezoid over each of its inks' windows. */
static void add_mixture(Pool *pool, const Timeline *line, const Chunk *chunk, int slot, unsigned inks,
                        Classes *classes) {
    const Motion *motion = line->motion;
    fsot_knot knots[6 * MAX_INKS];
    fsot_term terms[MAX_INKS];
    int count = 0;
    for (int ink = 0; ink < motion->ink_count; ink++) {
        int64_t frame = chunk->frames[slot], start = window_start(line, frame, ink),
                end = window_end(line, frame, ink);
        if (!(inks >> ink & 1))
            continue;
        if (start == end)
            return;
        /* The slopes cover the points that die next, and those just born, so they add no runs of indices. */
        int64_t risen = window_start(line, frame + 1, ink), falling = window_end(line, frame - 1, ink);
        bool slopes = start <= risen && risen < falling && falling <= end;
        const int64_t corners[6] = {start, start, slopes ? risen : start, slopes ? falling : end, end, end};
        const double heights[6] = {0, WINDOW_FOOT, 1, 1, WINDOW_FOOT, 0};
        for (int c = 0; c < 6; c++)
            knots[6 * count + c] = (fsot_knot){(double)place_in(chunk, ink, corners[c]) /
                                                   (double)chunk->offset[motion->ink_count],
                                               heights[c]};
        terms[count++] = (fsot_term){slot * motion->ink_count + ink, (double)(end - start)};
    }
    classes_add(pool, classes, (fsot_class){knots, 6 * count, terms, count, .weight = motion->weights[inks]});
}

/* Where an earlier chunk put this point, or NULL. */
static const float *settled_place(const Timeline *line, const Chunk *chunk, int ink, int64_t index) {
    if (!chunk->first)
        return NULL;
    int64_t before = chunk->first - 1, into = index - window_start(line, before, ink),
            lapped = index - line->period[ink];
    if (into >= 0 && index < window_end(line, before, ink))
        return line->previous.coordinates + 2 * (ink_start(line->motion, before, ink) + into);
    if (line->motion->clip->loop && lapped >= 0 && lapped < window_end(line, 0, ink))
        return line->first.coordinates + 2 * (ink_start(line->motion, 0, ink) + lapped);
    return NULL;
}

static bool make_classes(Pool *pool, const Timeline *line, const Chunk *chunk, Classes *classes) {
    const Motion *motion = line->motion;
    *classes = (Classes){.aspect = motion->clip->aspect};
    for (int slot = 0; slot < chunk->frame_count; slot++) {
        const Densities *densities = frame_densities(pool, motion, wrapped(line, chunk->frames[slot]));
        if (!densities)
            return false;
        for (int ink = 0; ink < motion->ink_count; ink++)
            classes_add_density(pool, classes, densities->inks[ink]);
        for (unsigned inks = 1; inks < 1U << motion->ink_count; inks++)
            add_mixture(pool, line, chunk, slot, inks, classes);
    }
    return context_continues(motion->context);
}

static void pin_settled(const Timeline *line, const Chunk *chunk) {
    for (int ink = 0; ink < line->motion->ink_count; ink++)
        for (size_t i = chunk->offset[ink]; i < chunk->offset[ink + 1]; i++) {
            const float *place =
                settled_place(line, chunk, ink, chunk->low[ink] + (int64_t)(i - chunk->offset[ink]));
            chunk->mobility[i] = place ? 0 : 1;
            if (place)
                memcpy(chunk->points + 2 * i, place, 2 * sizeof *place);
        }
}

static bool solve_chunk(Pool *pool, const Timeline *line, Chunk *chunk) {
    const Motion *motion = line->motion;
    size_t count = chunk->offset[motion->ink_count];
    chunk->points = pool_take(pool, count, 2 * sizeof(float));
    chunk->mobility = pool_take(pool, count, sizeof(float));
    Classes classes;
    if (!make_classes(pool, line, chunk, &classes))
        return false;

    fsot_problem problem = classes_problem(&classes, count);
    fsot_options options = motion->solver;
    options.seed = hash_bytes(options.seed, &chunk->first, sizeof chunk->first);
    if (!start_points(motion->context, &problem, options.seed, chunk->points))
        return false;
    pin_settled(line, chunk);

    options.warm_start = true;
    options.mobility = chunk->mobility;
    if (options.quality == FSOT_NORMAL) {
        /* The errors of several inks hide those of fewer slices. */
        options.steps = 260;
        options.slices = motion->ink_count > 1 ? 12 : 32;
    }
    return solve_points(motion->context, &problem, &options, SOLVE_QUIETLY, chunk->points, NULL);
}

static bool store_frame(Pool *pool, const Timeline *line, const Chunk *chunk, int64_t frame) {
    const Motion *motion = line->motion;
    Points points;
    if (!clip_points(pool, motion->clip, ink_start(motion, frame, motion->ink_count), &points))
        return false;

    size_t at = 0;
    int64_t first_id = 0;
    for (int ink = 0; ink < motion->ink_count; ink++) {
        for (int64_t index = window_start(line, frame, ink); index < window_end(line, frame, ink); index++) {
            assert(line->period[ink] > 0);
            memcpy(points.coordinates + 2 * at, chunk->points + 2 * place_in(chunk, ink, index),
                   2 * sizeof(float));
            points.groups[at] = (uint8_t)ink;
            points.ids[at++] = (uint32_t)(first_id + index % line->period[ink]);
        }
        first_id += line->period[ink];
    }
    return clip_store_frame(motion->context, motion->clip, frame, &points);
}

/* Solves the chunk that starts at `*done`, and moves that on. */
static bool advance(Pool *pool, Timeline *line, int64_t *done) {
    const Clip *clip = line->motion->clip;
    if (*done && (!clip_fetch_frame(pool, clip, 0, &line->first) ||
                  !clip_fetch_frame(pool, clip, *done - 1, &line->previous)))
        return false;

    Chunk chunk;
    outline_chunk(line, *done, &chunk);
    if (!solve_chunk(pool, line, &chunk))
        return false;

    for (int64_t frame = chunk.first; frame < chunk.end; frame++)
        if (!store_frame(pool, line, &chunk, frame))
            return false;
    *done = chunk.end;
    return work_store(pool->context, clip->work, "state", done, sizeof *done);
}

bool check_fixed(const Motion *motion) {
    Pool pool = {.context = motion->context};
    Timeline line;
    bool fits = lay_windows(&pool, motion, &line);
    Chunk chunk = {0};
    while (fits && chunk.end < line.frame_count) {
        outline_chunk(&line, chunk.end, &chunk);
        size_t count = chunk.offset[motion->ink_count];
        fits =
            context_continues(motion->context) &&
            (count <= FSOT_MAX_POINTS ||
             misuse(motion->context,
                    "fixed motion would solve %zu points at once, over the limit of %d; use fewer, or glide",
                    count, FSOT_MAX_POINTS));
    }
    pool_free(&pool);
    return fits;
}

bool solve_fixed(Motion *motion) {
    Pool pool = {.context = motion->context};
    Timeline line;
    bool solved = lay_windows(&pool, motion, &line);
    Bytes state;
    if (work_fetch(&pool, motion->clip->work, "state", &state))
        memcpy(&motion->resumed, state.data, sizeof motion->resumed);

    int64_t done = motion->resumed;
    while (solved && done < line.frame_count) {
        Pool scratch = {.context = motion->context};
        solved = advance(&scratch, &line, &done);
        pool_free(&scratch);
        solved = solved && motion_progress(motion, done);
    }
    pool_free(&pool);
    return solved;
}
