/* Closes a gliding loop. A late point can take an early one's id only if the two are never alive together. */
#include "stages/optimize/motion/motion.h"

typedef struct {
    uint32_t id;
    long first, last; /* frames */
} Life;

static Life *list_lives(const Points *points) {
    Life *lives = allocate(points->count, sizeof *lives);
    for (size_t i = 0; i < points->count; i++)
        lives[i] = (Life){points->ids[i], -1, -1};
    qsort(lives, points->count, sizeof *lives, compare_ids);
    return lives;
}

static Life *life_of(Life *lives, const Points *among, uint32_t id) {
    return bsearch(&id, lives, among->count, sizeof *lives, compare_ids);
}

/* `ends` are the first frame and the last. */
static bool trace_lives(const Clip *clip, const Points *ends, Life **lives, Error *error) {
    bool read = true;
    for (long frame = 0; read && frame < clip->frame_count; frame++) {
        Points points;
        read = clip_fetch_frame(clip, frame, &points, error);
        for (size_t i = 0; i < 2 * points.count; i++) {
            Life *life = life_of(lives[i % 2], &ends[i % 2], points.ids[i / 2]);
            if (life)
                *life = (Life){life->id, life->first < 0 ? frame : life->first, frame};
        }
        points_free(&points);
    }
    return read;
}

static void join_ink(const Motion *motion, int ink, const Points *ends, Life **lives) {
    Clip *clip = &motion->job->clip;
    Spot *spots[2];
    const Life **candidates[2];
    size_t counts[2] = {0, 0}, wanted = points_kept(motion, clip->frame_count - 1, ink);
    for (int end = 0; end < 2; end++) {
        spots[end] = allocate(ends[end].count, sizeof(Spot));
        candidates[end] = allocate(ends[end].count, sizeof(Life *));
        for (size_t i = 0; i < ends[end].count; i++) {
            const Life *life = life_of(lives[end], &ends[end], ends[end].ids[i]);
            bool lives_throughout = life->last - life->first == clip->frame_count - 1;
            if (ends[end].groups[i] == ink && lives_throughout && end && wanted)
                wanted--;
            if (ends[end].groups[i] != ink || lives_throughout)
                continue;
            spots[end][counts[end]] = spot_of(ends[end].coordinates + 2 * i, clip->aspect);
            candidates[end][counts[end]++] = life;
        }
    }
    Pair *pairs = allocate(counts[1], sizeof *pairs);
    size_t paired = pair_closest(spots[1], counts[1], spots[0], counts[0], counts[1], pairs);
    for (size_t i = 0; wanted && i < paired; i++) {
        const Life *late = candidates[1][pairs[i].from], *early = candidates[0][pairs[i].to];
        if (late->first > early->last) {
            clip->renamings[clip->renaming_count++] = (Renaming){late->id, early->id};
            wanted--;
        }
    }
    free(pairs);
    for (int end = 0; end < 2; end++) {
        free(spots[end]);
        free(candidates[end]);
    }
}

bool close_loop(const Motion *motion, Error *error) {
    Clip *clip = &motion->job->clip;
    Points ends[2] = {{0}, {0}};
    bool read = clip_fetch_frame(clip, 0, &ends[0], error) &&
                clip_fetch_frame(clip, clip->frame_count - 1, &ends[1], error);
    if (read) {
        Life *lives[2] = {list_lives(&ends[0]), list_lives(&ends[1])};
        read = trace_lives(clip, ends, lives, error);
        clip->renamings = pool_take(&motion->job->pool, ends[1].count, sizeof(Renaming));
        for (int ink = 0; read && ink < motion->ink_count; ink++)
            join_ink(motion, ink, ends, lives);
        qsort(clip->renamings, clip->renaming_count, sizeof(Renaming), compare_ids);
        free(lives[0]);
        free(lives[1]);
    }
    points_free(&ends[0]);
    points_free(&ends[1]);
    return read;
}
