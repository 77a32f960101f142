/* Solves each frame from the last, with dots that ride on the picture. */
#include "stages/optimize/motion/follow_loop.h"

#include <math.h>
#include <string.h>

/* The dots follow it in the file. That is all that resuming needs. */
typedef struct {
    int64_t frames_done, next_id;
    Camera camera;
} FollowState;

static bool store_state(Pool *scratch, const Motion *motion, const Crowd *crowd, int64_t frames_done) {
    const size_t size = sizeof(FollowState) + crowd->count * sizeof(Dot);
    char *bytes = pool_take(scratch, size, 1);
    if (!bytes)
        return false;

    memcpy(bytes, &(FollowState){frames_done, crowd->next_id, crowd->camera}, sizeof(FollowState));
    if (crowd->count)
        memcpy(bytes + sizeof(FollowState), crowd->dots, crowd->count * sizeof(Dot));
    return work_store(motion->context, motion->clip->work, "state", bytes, size);
}

static bool resume(Motion *motion, Crowd *crowd) {
    Pool scratch = {.context = motion->context};
    Bytes bytes;
    if (work_fetch(&scratch, motion->clip->work, "state", &bytes) && bytes.size >= sizeof(FollowState)) {
        const FollowState *state = (const FollowState *)bytes.data;
        motion->resumed = state->frames_done;
        crowd->camera = state->camera;
        crowd->next_id = (uint32_t)state->next_id;
        crowd->count = crowd->capacity = (bytes.size - sizeof(FollowState)) / sizeof(Dot);
        crowd->dots = pool_copy(crowd->pool, state + 1, crowd->count, sizeof(Dot));
    }
    pool_free(&scratch);
    return context_continues(motion->context);
}

/* Each dot has its turn once a lifetime, and gives way to a new one in its very place. */
static void renew_expired(const Motion *motion, int64_t frame, Crowd *crowd) {
    const double turnover = 1 - motion->windows->keep;
    for (Dot *dot = crowd->dots; turnover > 0 && dot < crowd->dots + crowd->count; dot++)
        if (fmod(dot->id * 0.6180339887498949 + (double)frame * turnover, 1) < turnover)
            dot->shown_id = crowd->next_id++;
}

/* A census of a picture that has not changed would only find fault with the polishing. */
static bool is_at_rest(const FilmShot *before, const FilmShot *shot, const Crowd *crowd) {
    for (size_t i = 0; i < crowd->count; i++)
        if (crowd->dots[i].unrest)
            return false;
    const Densities *inks = shot->densities;
    return before->densities && !memcmp(before->densities->values, inks->values,
                                        densities_pixels(inks) * inks->palette.count * sizeof(float));
}

/* `before` has no densities at the start. */
static bool follow_into(const Motion *motion, const FilmShot *before, const FilmShot *shot, Crowd *crowd) {
    const int64_t frame = shot->frame;
    const bool is_guided = frame >= first_guided_frame(motion),
               is_fresh = !frame || motion->clip->is_cut[frame];
    if (is_fresh && !is_guided)
        return crowd_start(motion, shot, crowd) && (frame || store_guides(motion, shot, crowd));

    if (!is_fresh && !is_guided && is_at_rest(before, shot, crowd)) {
        renew_expired(motion, frame, crowd);
        return true;
    }

    if (is_fresh)
        crowd->count = 0;
    else if (!crowd_carry(motion, before, shot, crowd))
        return false;
    if ((is_guided && !take_guides(motion, shot, crowd)) || !crowd_mend(motion, shot, crowd))
        return false;

    renew_expired(motion, frame, crowd);
    return true;
}

static bool store_frame(const Motion *motion, const Crowd *crowd, int64_t frame) {
    Pool scratch = {.context = motion->context};
    Points points;
    const bool stored = crowd_points(&scratch, motion->clip, crowd, &points) &&
                        clip_store_frame(motion->context, motion->clip, frame, &points) &&
                        store_state(&scratch, motion, crowd, frame + 1);
    pool_free(&scratch);
    return stored;
}

bool solve_follow(Motion *motion) {
    const Clip *clip = motion->clip;
    Pool pool = {.context = motion->context};
    FilmShot before = {.pool = pool};
    Crowd crowd = {.pool = &pool, .dots = pool_take(&pool, 0, sizeof(Dot))};
    bool solved = crowd.dots && resume(motion, &crowd) &&
                  (!motion->resumed || shot_open(motion, motion->resumed - 1, &before));

    for (int64_t frame = motion->resumed; solved && frame < clip->frame_count; frame++) {
        FilmShot shot;
        solved = shot_open(motion, frame, &shot) && follow_into(motion, &before, &shot, &crowd) &&
                 store_frame(motion, &crowd, frame);
        pool_free(&before.pool);
        before = shot;
        solved = solved && motion_progress(motion, frame + 1);
    }

    pool_free(&before.pool);
    pool_free(&pool);
    return solved && (!clip->loop || motion->windows->keep == 1 || close_loop(motion));
}
