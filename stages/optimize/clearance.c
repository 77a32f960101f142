#include "stages/optimize/clearance.h"

#include <math.h>
#include <string.h>

enum { MOST_ROUNDS = 600 };

/* Footprints count as this much larger, so that rounding in the exports cannot make them touch. */
#define SAFETY 1.002
/* Pairs are pushed this far, to leave room for the pushes that follow. */
#define OVERSHOOT 1.015

typedef struct {
    const Context *context;
    const World *world;
    const fsot_density *densities;
    int wave;
    Points *points;
    int side[2];       /* of a grid whose cells are as wide as the largest footprint */
    int *heads, *next; /* the points in each cell, as linked lists */
    size_t overlaps;
    double worst_depth, worst_ratio;
} Crowd;

static double footprint_of(const Crowd *crowd, size_t point) {
    return crowd->world->kinds[crowd->points->groups[point]].footprint;
}

/* Moves by a number of metres; along one axis alone if the ground there is barred. */
static void nudge(const Crowd *crowd, size_t point, double dx, double dy) {
    float *place = crowd->points->coordinates + 2 * point;
    for (int attempt = 0; attempt < 3; attempt++) {
        double to[2] = {place[0] + (attempt == 2 ? 0 : dx / crowd->world->width),
                        place[1] + (attempt == 1 ? 0 : dy / crowd->world->depth)};
        bool allowed = true;
        for (int axis = 0; axis < 2; axis++)
            to[axis] = (float)fmax(
                0, fmin(1 - 1e-6, crowd->world->tileable ? to[axis] - floor(to[axis]) : to[axis]));
        for (int corner = 0; crowd->densities && corner < 4; corner++)
            allowed &= grid_at(&crowd->densities[crowd->points->groups[point]],
                               to[0] + (corner % 2 ? 5e-7 : -5e-7), to[1] + (corner / 2 ? 5e-7 : -5e-7)) > 0;
        if (allowed) {
            place[0] = (float)to[0];
            place[1] = (float)to[1];
            return;
        }
    }
}

static void separate(Crowd *crowd, size_t a, size_t b) {
    double du = point_u(crowd->points, b) - point_u(crowd->points, a),
           dv = point_v(crowd->points, b) - point_v(crowd->points, a);
    double dx = (du - (crowd->world->tileable ? round(du) : 0)) * crowd->world->width;
    double dy = (dv - (crowd->world->tileable ? round(dv) : 0)) * crowd->world->depth;
    double own = footprint_of(crowd, a), other = footprint_of(crowd, b), reach = own + other,
           distance = sqrt(dx * dx + dy * dy);
    if (distance >= SAFETY * reach)
        return;

    crowd->overlaps++;
    crowd->worst_depth = fmax(crowd->worst_depth, reach - distance);
    crowd->worst_ratio = fmin(crowd->worst_ratio, distance / reach);
    double angle = distance > 0 ? atan2(dy, dx) : (double)a, push = OVERSHOOT * reach - distance;

    /* The smaller gives way more. */
    double share = 0.2 + 0.6 * other / reach;
    nudge(crowd, a, -share * push * cos(angle), -share * push * sin(angle));
    nudge(crowd, b, (1 - share) * push * cos(angle), (1 - share) * push * sin(angle));
}

/* Each point meets those before it, then joins the grid. A round with no overlap has moved nothing, so its
 * grid was exact. */
static void run_round(Crowd *crowd) {
    const int *side = crowd->side;
    memset(crowd->heads, -1, (size_t)side[0] * side[1] * sizeof *crowd->heads);
    crowd->overlaps = 0;
    crowd->worst_depth = 0;
    crowd->worst_ratio = 1;
    for (size_t i = 0; i < crowd->points->count && context_continues(crowd->context); i++) {
        if (crowd->world->kinds[crowd->points->groups[i]].wave != crowd->wave)
            continue;
        int column = (int)(point_u(crowd->points, i) * side[0]),
            row = (int)(point_v(crowd->points, i) * side[1]);
        for (int dy = 0; dy < 3 && dy < side[1]; dy++)
            for (int dx = 0; dx < 3 && dx < side[0]; dx++) {
                int cell =
                    (row + dy - 1 + side[1]) % side[1] * side[0] + (column + dx - 1 + side[0]) % side[0];
                for (int other = crowd->heads[cell]; other >= 0; other = crowd->next[other])
                    separate(crowd, i, other);
            }
        crowd->next[i] = crowd->heads[row * side[0] + column];
        crowd->heads[row * side[0] + column] = (int)i;
    }
}

double footprints_share(const Points *points) {
    const World *world = points->origin.classes->world;
    double area = 0;
    for (size_t i = 0; i < points->count; i++)
        area += M_PI * pow(world->kinds[points->groups[i]].footprint, 2);
    return area / (world->width * world->depth);
}

bool enforce_clearance(Pool *scratch, Points *points, const fsot_density *densities, int wave) {
    Context *context = scratch->context;
    const World *world = points->origin.classes->world;
    Crowd crowd = {
        .context = context, .world = world, .densities = densities, .wave = wave, .points = points};
    double largest = 0;
    for (size_t i = 0; i < points->count; i++)
        largest = fmax(largest, footprint_of(&crowd, i));

    const double sides[2] = {world->width, world->depth};
    for (int axis = 0; axis < 2; axis++)
        crowd.side[axis] =
            (int)fmax(1, fmin(sqrt((double)points->count), sides[axis] / (2 * SAFETY * largest)));
    crowd.heads = pool_take(scratch, (size_t)crowd.side[0] * crowd.side[1], sizeof(int));
    crowd.next = pool_take(scratch, points->count, sizeof(int));

    for (int round = 0; round < MOST_ROUNDS && context_continues(context); round++) {
        run_round(&crowd);
        if (!crowd.overlaps)
            return context_continues(context);
    }

    double ratio = fmax(0.3, crowd.worst_ratio) / OVERSHOOT;
    return fail(context,
                "%zu pairs of footprints still overlap, by up to %.2f m; try about %.0f objects, or "
                "footprints %.0f%% smaller, or more room where they crowd",
                crowd.overlaps, crowd.worst_depth, floor((double)points->count * ratio * ratio),
                ceil(100 - 100 * ratio));
}
