#include "kernels/space/overlaps.h"
#include "kernels/maths/elementary.h"

#include <stdlib.h>

enum { PATIENT_ROUNDS = 60, LARGE_JAM = 500 };

typedef struct {
    Overlaps *overlaps;
    BoxTree tree;
    int *moved; /* the last round in which each ball overlapped */
    int round;
    size_t meetings;
    size_t ball; /* whose neighbours are being met */
    Vec3 shift;  /* to its image beyond an edge */
} Parting;

static Bounds box_of_ball(const void *balls, size_t index) {
    const Ball *ball = (const Ball *)balls + index;
    return bounds_around(ball->at, ball->radius);
}

/* Whether it overlaps the ball in hand. */
static bool touches(const Parting *parting, size_t other, Vec3 *apart) {
    const Ball *balls = parting->overlaps->balls;
    const float reach = balls[parting->ball].radius + balls[other].radius;
    *apart = minus(minus(balls[other].at, balls[parting->ball].at), parting->shift);
    return other != parting->ball && dot(*apart, *apart) < reach * reach;
}

static void part_pair(void *user, size_t other) {
    Parting *parting = user;
    Overlaps *overlaps = parting->overlaps;
    const size_t own = parting->ball;
    Vec3 apart;
    if (!touches(parting, other, &apart))
        return;

    const float reach = overlaps->balls[own].radius + overlaps->balls[other].radius,
                distance = length_of(apart);
    overlaps->worst_depth = fmaxf(overlaps->worst_depth, reach - distance);
    overlaps->worst_ratio = fminf(overlaps->worst_ratio, distance / reach);
    parting->moved[own] = parting->moved[other] = parting->round;
    parting->meetings++;

    /* The smaller gives way more. */
    const float push = overlaps->rule.overshoot * (reach - distance) + overlaps->rule.room * reach,
                share = 0.2F + 0.6F * overlaps->balls[other].radius / reach;
    const Vec3 direction =
        distance > 0 ? unit(apart) : (Vec3){fsot_cosf((float)own), fsot_sinf((float)own), 0};
    overlaps->push(overlaps->user, own, scaled(direction, -1), share * push);
    overlaps->push(overlaps->user, other, direction, (1 - share) * push);
}

static void leave_out_later(void *user, size_t other) {
    const Parting *parting = user;
    bool *is_left_out = parting->overlaps->is_left_out;
    if (other < parting->ball && !is_left_out[other] && touches(parting, other, &(Vec3){0}))
        is_left_out[parting->ball] = true;
}

static void meet_neighbours(Parting *parting, size_t index, void (*meet)(void *user, size_t other)) {
    const Ball *ball = &parting->overlaps->balls[index];
    const Vec2 period = parting->overlaps->period;
    const int laps = period.x > 0;
    parting->ball = index;
    for (int down = -laps; down <= laps; down++)
        for (int across = -laps; across <= laps; across++) {
            parting->shift = (Vec3){(float)across * period.x, (float)down * period.y, 0};
            fsot_boxes_visit(&parting->tree, bounds_around(plus(ball->at, parting->shift), ball->radius),
                             meet, parting);
        }
}

/* A round with no overlap has moved nothing, so its tree was exact. */
static bool run_round(Parting *parting, Progress *progress) {
    parting->meetings = 0;
    parting->overlaps->worst_depth = 0;
    parting->overlaps->worst_ratio = 1;
    for (size_t i = 0; i < parting->tree.count && fsot_progress_lasts(progress, i); i++)
        if (parting->moved[parting->tree.order[i]] >= parting->round - 1)
            meet_neighbours(parting, parting->tree.order[i], part_pair);

    /* Each pair is met from both sides. */
    parting->overlaps->pairs = (parting->meetings + 1) / 2;
    return fsot_boxes_fit(&parting->tree, progress);
}

bool fsot_part_overlaps(Overlaps *overlaps, Progress *progress) {
    Parting parting = {overlaps,
                       {overlaps->count, box_of_ball, .subject = overlaps->balls},
                       .moved = calloc(overlaps->count + 1, sizeof(int))};
    bool goes_on = parting.moved && fsot_boxes_build(&parting.tree, progress);

    size_t pairs_earlier = SIZE_MAX;
    for (parting.round = 1; goes_on && parting.round <= overlaps->rule.most_rounds; parting.round++) {
        goes_on = run_round(&parting, progress);
        if (!overlaps->pairs)
            break;

        /* A large jam is not worth all the rounds. */
        if (parting.round % PATIENT_ROUNDS)
            continue;
        if (overlaps->pairs > LARGE_JAM && (double)overlaps->pairs > 0.95 * (double)pairs_earlier)
            break;
        pairs_earlier = overlaps->pairs;
    }

    for (size_t i = 0; goes_on && overlaps->is_left_out && overlaps->pairs && i < overlaps->count; i++) {
        meet_neighbours(&parting, i, leave_out_later);
        goes_on = fsot_progress_lasts(progress, i);
    }
    free(parting.moved);
    fsot_boxes_free(&parting.tree);
    return goes_on;
}
