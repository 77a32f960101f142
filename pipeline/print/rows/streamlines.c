#include "pipeline/print/rows/streamlines.h"

#include "kernels/core/random.h"
#include "pipeline/values/map.h"

#include <math.h>

/* Of the spacing: the room that a line needs to start, and to go on. */
#define ROOM_TO_START 0.8F
#define ROOM_TO_GO_ON 0.58F
/* Of the distance at which lines should run from a barrier: at first, and to fill the nooks that are left. */
#define ROOM_BY_BARRIER 0.75F
#define ROOM_IN_NOOK 0.42F
/* The cosine of the sharpest turn in one step. */
#define SHARPEST_TURN 0.86F

enum { MOST_STEPS = 4000 };

typedef struct {
    const StreamPlan *plan;
    Lanes lanes;
    Pool *pool; /* of the lines */
    Polylines *lines;
    Vec2 *path; /* room for both ways from its middle */
    bool is_in_nooks;
} Streaming;

float stream_spacing_at(const StreamPlan *plan, Vec2 at) {
    const float height = (float)plan->grain->picture.height;
    if (at.x < 0 || at.x >= 1 || at.y < 0 || at.y >= height)
        return INFINITY;
    const float frequency = grid_blend_at(&plan->frequency, at.x * (float)plan->frequency.width,
                                          at.y / height * (float)plan->frequency.height);
    return frequency < plan->least_frequency ? INFINITY : 1 / frequency;
}

static Vec2 heading_at(const StreamPlan *plan, Vec2 at, Vec2 near) {
    const Vec2 along = grain_heading(plan->grain, at, near), turn = plan->turn;
    const Vec2 turned = {along.x * turn.x - along.y * turn.y, along.x * turn.y + along.y * turn.x};
    return vec2_dot(turned, near) < 0 ? (Vec2){-turned.x, -turned.y} : turned;
}

/* The other stands for a step of its line. Where two spacings meet, the closer one counts. */
static bool is_too_near(const Streaming *streaming, const LanePoint *own, const LanePoint *other,
                        float share) {
    const float step = streaming->plan->step,
                by_barrier = streaming->is_in_nooks ? ROOM_IN_NOOK : ROOM_BY_BARRIER;
    const Vec2 offset = {own->at.x - other->at.x, own->at.y - other->at.y};
    const float across = offset.y * other->heading.x - offset.x * other->heading.y,
                past = fabsf(vec2_dot(offset, other->heading)) - step / 2;
    const float wanted =
        other->line == BARRIER_LINE || other->spacing < own->spacing ? other->spacing : own->spacing;
    const float room = (other->line == BARRIER_LINE ? by_barrier : share) * wanted;
    if (across * across + (past > 0 ? past * past : 0) >= room * room)
        return false;
    return other->line != own->line || fabsf(other->run - own->run) > 2 * (own->spacing + step);
}

static bool has_room(const Streaming *streaming, const LanePoint *own, float share) {
    const Lanes *lanes = &streaming->lanes;
    const float step = streaming->plan->step;
    if (isinf(own->spacing))
        return false;
    const LaneWindow window = lanes_about(lanes, own->at, share * own->spacing + step / 3);
    for (int row = window.top; row < window.bottom; row++)
        for (int column = window.left; column < window.right; column++)
            for (uint32_t i = lanes->heads[(size_t)row * lanes->columns + column]; i;
                 i = lanes->points[i].next)
                if (is_too_near(streaming, own, &lanes->points[i], share))
                    return false;
    return true;
}

/* Fills the path from its middle, in steps of `way`, and returns how many. */
static int follow(Streaming *streaming, LanePoint point, ptrdiff_t way) {
    const StreamPlan *plan = streaming->plan;
    int steps = 0;
    while (steps + 1 < MOST_STEPS) {
        const Vec2 heading =
            heading_at(plan, ahead_of(point.at, point.heading, plan->step / 2), point.heading);
        if (vec2_dot(heading, point.heading) < SHARPEST_TURN)
            break;
        point.at = ahead_of(point.at, heading, plan->step);
        point.heading = heading;
        point.spacing = stream_spacing_at(plan, point.at);
        point.run += (float)way * plan->step;
        if (!has_room(streaming, &point, ROOM_TO_GO_ON) || !lanes_add(&streaming->lanes, point))
            break;
        streaming->path[MOST_STEPS + way * ++steps] = point.at;
    }
    return steps;
}

static void try_start(Streaming *streaming, Vec2 at) {
    const StreamPlan *plan = streaming->plan;
    const uint32_t before = streaming->lanes.count;
    LanePoint start = {at, .spacing = stream_spacing_at(plan, at),
                       .line = (uint32_t)streaming->lines->count + 1};
    if (!has_room(streaming, &start, ROOM_TO_START))
        return;
    start.heading = heading_at(plan, at, (Vec2){1, 0});
    if (!lanes_add(&streaming->lanes, start))
        return;

    streaming->path[MOST_STEPS] = at;
    const int forward = follow(streaming, start, 1);
    start.heading = (Vec2){-start.heading.x, -start.heading.y};
    int back = follow(streaming, start, -1);
    if (streaming->is_in_nooks && !forward && !back)
        streaming->path[MOST_STEPS - ++back] = ahead_of(at, start.heading, plan->step / 100);
    if (forward + back && stream_spacing_at(plan, streaming->path[MOST_STEPS - back]) < INFINITY &&
        (float)(forward + back) * plan->step >= plan->shortest)
        polylines_add(streaming->pool, streaming->lines,
                      (Polyline){streaming->path + MOST_STEPS - back, NULL, (size_t)forward + back + 1});
    else
        lanes_go_back(&streaming->lanes, before);
}

/* Beside each corner from `first` on, including those that this adds. Returns their end. */
static uint32_t spread_from(Streaming *streaming, uint32_t first) {
    const StreamPlan *plan = streaming->plan;
    for (; first < streaming->lanes.count && context_continues(streaming->pool->context); first++) {
        const LanePoint point = streaming->lanes.points[first];
        const float side = first % 2 ? 1 : -1;
        const float between =
            point.line == BARRIER_LINE
                ? point.spacing
                : stream_spacing_at(plan, beside(point.at, point.heading, side * point.spacing / 2));
        if (!isinf(between))
            try_start(streaming, beside(point.at, point.heading, side * between));
    }
    return first;
}

/* A barrier gets a corner at least every step. */
bool stream_lanes_begin(Pool *pool, const StreamPlan *plan, Lanes *lanes) {
    if (!lanes_begin(pool, (Vec2){1, (float)plan->grain->picture.height}, 1.5F * plan->step, lanes))
        return false;
    for (size_t index = 0; index < plan->barriers.count; index++) {
        const Polyline *line = &plan->barriers.list[index];
        for (size_t i = 1; i < line->count; i++) {
            const int pieces = (int)ceil(vec2_distance(line->corners[i - 1], line->corners[i]) / plan->step);
            for (int piece = 0; piece < pieces; piece++) {
                const Vec2 at = vec2_between(line->corners[i - 1], line->corners[i], (piece + 0.5) / pieces);
                const float spacing = stream_spacing_at(plan, at);
                if (!isinf(spacing) &&
                    !lanes_add(lanes, (LanePoint){at, polyline_heading(line, i),
                                                  .spacing = (spacing + line->widths[i]) / 2}))
                    return false;
            }
        }
    }
    return true;
}

/* What no line leads to is reached from places all over the picture, the first of them near its middle. */
static void fill_picture(Streaming *streaming) {
    const StreamPlan *plan = streaming->plan;
    const double height = plan->grain->picture.height, tries = height / (4.0 * plan->step * plan->step) + 1;
    FsotRandom random = fsot_random_stream(plan->seed, 0);
    const double start_u = fsot_random_between(&random, 0.45, 0.55),
                 start_v = fsot_random_between(&random, 0.45, 0.55);
    uint32_t done = spread_from(streaming, 1);
    for (size_t i = 0; (double)i < tries && context_continues(streaming->pool->context); i++) {
        /* The plastic number's powers spread places as the golden ratio spreads numbers. */
        const double u = start_u + (double)i * 0.7548776662466927,
                     v = start_v + (double)i * 0.5698402909980532;
        try_start(streaming, (Vec2){(float)(u - floor(u)), (float)(height * (v - floor(v)))});
        done = spread_from(streaming, done);
    }
}

/* Between barriers that lie close, there may be room for no more than a speck. */
static void fill_nooks(Streaming *streaming, uint32_t barriers_end) {
    streaming->is_in_nooks = true;
    for (uint32_t i = 2; i < 2 * barriers_end && context_continues(streaming->pool->context); i++) {
        const LanePoint barrier = streaming->lanes.points[i / 2];
        for (int thirds = 3; thirds >= 2; thirds--)
            try_start(streaming, beside(barrier.at, barrier.heading,
                                        (i % 2 ? 1.0F : -1.0F) * barrier.spacing * (float)thirds / 3.5F));
    }
}

bool streamlines_trace(Pool *pool, const StreamPlan *plan, Polylines *lines) {
    Pool scratch = {.context = pool->context};
    Streaming streaming = {plan, .pool = pool, .lines = lines,
                           .path = pool_take(&scratch, MOST_STEPS, 2 * sizeof(Vec2))};
    *lines = (Polylines){0};
    if (stream_lanes_begin(&scratch, plan, &streaming.lanes)) {
        const uint32_t barriers_end = streaming.lanes.count;
        fill_picture(&streaming);
        fill_nooks(&streaming, barriers_end);
    }
    pool_free(&scratch);
    return context_continues(pool->context);
}
