/* Closes a gliding loop. A late point can take an early one's id only if the two are never alive together. */
#include "stages/optimize/motion/motion.h"
#include "stages/optimize/motion/pairs.h"

#include "pipeline/base/sort.h"

typedef struct {
    uint32_t id;
    int64_t first, last; /* frames */
} Life;

/* The first frame, or the last. */
typedef struct {
    Points points;
    Life *lives; /* of those points, by id */
} LoopEnd;

/* The points of one ink at one end that are not alive throughout. */
typedef struct {
    SpotList places;
    const Life **lives;
    size_t lifelong; /* how many others there are */
} Candidates;

static bool read_end(Pool *pool, const Clip *clip, int64_t frame, LoopEnd *end) {
    if (!clip_fetch_frame(pool, clip, frame, &end->points))
        return false;
    end->lives = pool_take(pool, end->points.count, sizeof(Life));
    if (!end->lives)
        return false;

    for (size_t i = 0; i < end->points.count; i++)
        end->lives[i] = (Life){end->points.ids[i], -1, -1};
    return sort_items(pool->context, end->lives, end->points.count, sizeof(Life), compare_ids);
}

static Life *life_of(const LoopEnd *end, uint32_t id) {
    return bsearch(&id, end->lives, end->points.count, sizeof(Life), compare_ids);
}

static void note_alive(const Context *context, const LoopEnd *end, const Points *points, int64_t frame) {
    for (size_t i = 0; i < points->count && context_continues(context); i++) {
        Life *life = life_of(end, points->ids[i]);
        if (!life)
            continue;
        if (life->first < 0)
            life->first = frame;
        life->last = frame;
    }
}

static bool trace_lives(Context *context, const Clip *clip, const LoopEnd *early, const LoopEnd *late) {
    bool read = true;
    for (int64_t frame = 0; read && frame < clip->frame_count; frame++) {
        Pool scratch = {.context = context};
        Points points;
        read = clip_fetch_frame(&scratch, clip, frame, &points);
        if (read) {
            note_alive(context, early, &points, frame);
            note_alive(context, late, &points, frame);
        }
        pool_free(&scratch);
    }
    return read && context_continues(context);
}

static bool list_candidates(Pool *pool, const Clip *clip, const LoopEnd *end, int ink, Candidates *found) {
    const Points *points = &end->points;
    *found = (Candidates){.places.spots = pool_take(pool, points->count, sizeof(Vec2)),
                          .lives = pool_take(pool, points->count, sizeof(Life *))};

    for (size_t i = 0; i < points->count && context_continues(pool->context); i++) {
        if (points->groups[i] != ink)
            continue;
        const Life *life = life_of(end, points->ids[i]);
        if (life->last - life->first == clip->frame_count - 1) {
            found->lifelong++;
            continue;
        }
        found->lives[found->places.count] = life;
        found->places.spots[found->places.count++] = spot_of(points->coordinates + 2 * i, clip->aspect);
    }
    return context_continues(pool->context);
}

static bool join_ink(Pool *scratch, const Motion *motion, int ink, const LoopEnd *first,
                     const LoopEnd *last) {
    Clip *clip = motion->clip;
    Candidates early, late;
    if (!list_candidates(scratch, clip, first, ink, &early) ||
        !list_candidates(scratch, clip, last, ink, &late))
        return false;

    size_t paired;
    const Pair *pairs = pair_closest(scratch, late.places, early.places, late.places.count, &paired);
    if (!pairs)
        return false;

    size_t wanted = points_kept(motion, clip->frame_count - 1, ink), shared = late.lifelong;
    for (size_t i = 0; i < paired && shared < wanted; i++) {
        const Life *from = late.lives[pairs[i].from], *to = early.lives[pairs[i].to];
        if (from->first > to->last) {
            clip->renamings[clip->renaming_count++] = (Renaming){from->id, to->id};
            shared++;
        }
    }
    return true;
}

bool close_loop(const Motion *motion) {
    Context *context = motion->context;
    Clip *clip = motion->clip;
    Pool pool = {.context = context};
    LoopEnd first, last;
    bool done = read_end(&pool, clip, 0, &first) && read_end(&pool, clip, clip->frame_count - 1, &last) &&
                trace_lives(context, clip, &first, &last);
    if (done)
        clip->renamings = pool_take(value_pool(clip), last.points.count, sizeof(Renaming));

    for (int ink = 0; done && ink < motion->ink_count; ink++) {
        Pool scratch = {.context = context};
        done = join_ink(&scratch, motion, ink, &first, &last);
        pool_free(&scratch);
    }
    pool_free(&pool);
    return done && sort_items(context, clip->renamings, clip->renaming_count, sizeof(Renaming), compare_ids);
}
