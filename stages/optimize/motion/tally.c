#include "stages/optimize/motion/tally.h"

#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

Vec2 tally_place(const Tally *tally, const Dot *dot) {
    return (Vec2){dot->at[0] * (float)tally->wanted.width, dot->at[1] * (float)tally->wanted.height};
}

static int cell_along(float place, int cells) {
    return (int)clamped(place, 0, (float)cells - 1);
}

static bool enlist(Tally *tally, size_t index) {
    if (index >= tally->room) {
        tally->room = 2 * index + 64;
        tally->nexts = pool_resize(tally->pool, tally->nexts, tally->room, sizeof *tally->nexts);
        if (!tally->nexts)
            return false;
    }

    const Vec2 at = tally_place(tally, &tally->crowd->dots[index]);
    const Plane *grid = &tally->wanted;
    int32_t *first =
        &tally->firsts[(size_t)cell_along(at.y, grid->height) * grid->width + cell_along(at.x, grid->width)];
    tally->nexts[index] = *first;
    *first = (int32_t)index;
    tally->count++;
    return true;
}

bool tally_open(Pool *pool, Tally *tally, Crowd *crowd, int ink, const fsot_density *density, const int *size,
                size_t wanted) {
    *tally = (Tally){
        crowd,        ink,
        density,      plane_reduce(pool, density->values, 1, (int[]){density->width, density->height}, size),
        .pool = pool, .room = crowd->count};
    const size_t cells = plane_size(tally->wanted);
    tally->firsts = pool_take(pool, cells, sizeof *tally->firsts);
    tally->nexts = pool_take(pool, tally->room, sizeof *tally->nexts);
    if (!context_continues(pool->context))
        return false;

    memset(tally->firsts, -1, cells * sizeof *tally->firsts);
    double sum = 1e-20;
    for (size_t cell = 0; cell < cells; cell++)
        sum += tally->wanted.values[cell];
    for (size_t cell = 0; cell < cells; cell++)
        tally->wanted.values[cell] *= (float)((double)wanted / sum);

    for (size_t i = 0; i < crowd->count; i++)
        if (crowd->dots[i].ink == ink && !crowd->dots[i].is_dead)
            enlist(tally, i);
    return true;
}

Plane tally_surplus(Pool *pool, const Tally *tally) {
    const Plane surplus = plane_new(pool, tally->wanted.width, tally->wanted.height);
    if (!surplus.values)
        return surplus;
    for (size_t cell = 0; cell < plane_size(surplus); cell++)
        surplus.values[cell] = -tally->wanted.values[cell];

    /* Each dot is shared among the four cells about it. */
    for (const Dot *dot = tally->crowd->dots; dot < tally->crowd->dots + tally->crowd->count; dot++) {
        if (dot->ink != tally->ink || dot->is_dead)
            continue;
        const Vec2 at = tally_place(tally, dot);
        const float across = at.x + 0.5F - (float)(int)(at.x + 0.5F),
                    down = at.y + 0.5F - (float)(int)(at.y + 0.5F);
        for (int corner = 0; corner < 4; corner++) {
            const bool is_right = corner % 2, is_low = corner / 2;
            const size_t row = cell_along(at.y + (is_low ? 0.5F : -0.5F), surplus.height);
            surplus
                .values[row * surplus.width + cell_along(at.x + (is_right ? 0.5F : -0.5F), surplus.width)] +=
                (is_right ? across : 1 - across) * (is_low ? down : 1 - down);
        }
    }
    return surplus;
}

float tally_spacing(const Tally *tally, Vec2 at) {
    const float widest = 10;
    return 1 / sqrtf(plane_at(tally->wanted, at.x - 0.5F, at.y - 0.5F) + 1 / (widest * widest));
}

/* The cells within a reach of a place. */
typedef struct {
    int left, top, right, bottom;
} TallyBlock;

static TallyBlock block_around(const Tally *tally, Vec2 at, float reach) {
    const Plane *grid = &tally->wanted;
    return (TallyBlock){cell_along(at.x - reach, grid->width), cell_along(at.y - reach, grid->height),
                        cell_along(at.x + reach, grid->width), cell_along(at.y + reach, grid->height)};
}

/* How near other dots are, against the usual spacing there. The frame's edge counts as a dot's mirror image.
 */
static float crowding_at(const Tally *tally, Vec2 at, int32_t itself) {
    const float reach = 1.25F * tally_spacing(tally, at), scale = 1 / (reach * reach);
    const float to_edge = 2 * fminf(fminf(at.x, (float)tally->wanted.width - at.x),
                                    fminf(at.y, (float)tally->wanted.height - at.y));
    const float mirrored = clamped(1 - to_edge * to_edge * scale, 0, 1);
    float crowding = mirrored * mirrored * mirrored;

    const TallyBlock block = block_around(tally, at, reach);
    for (int y = block.top; y <= block.bottom; y++)
        for (int x = block.left; x <= block.right; x++)
            for (int32_t i = tally->firsts[(size_t)y * tally->wanted.width + x]; i >= 0;
                 i = tally->nexts[i]) {
                const Dot *dot = &tally->crowd->dots[i];
                const Vec2 other = tally_place(tally, dot);
                const float near =
                    1 - ((other.x - at.x) * (other.x - at.x) + (other.y - at.y) * (other.y - at.y)) * scale;
                if (near > 0 && i != itself && !dot->is_dead)
                    crowding += near * near * near;
            }
    return crowding;
}

float tally_clearance(const Tally *tally, size_t index) {
    const Vec2 at = tally_place(tally, &tally->crowd->dots[index]);
    const float usual = tally_spacing(tally, at);
    float least = usual * usual;
    const TallyBlock block = block_around(tally, at, usual);
    for (int y = block.top; y <= block.bottom; y++)
        for (int x = block.left; x <= block.right; x++)
            for (int32_t i = tally->firsts[(size_t)y * tally->wanted.width + x]; i >= 0;
                 i = tally->nexts[i]) {
                const Vec2 other = tally_place(tally, &tally->crowd->dots[i]);
                if ((size_t)i != index && !tally->crowd->dots[i].is_dead)
                    least = clamped((other.x - at.x) * (other.x - at.x) + (other.y - at.y) * (other.y - at.y),
                                    0, least);
            }
    return sqrtf(least) / usual;
}

bool tally_add_near(Tally *tally, FsotRandom *random, float reach, Vec2 *at) {
    enum { WIDE_TRIES = 28, CLOSE_TRIES = 10 };
    const Vec2 middle = *at, size = {(float)tally->wanted.width, (float)tally->wanted.height};
    const float usual = tally_spacing(tally, middle);
    float least = INFINITY;
    for (int attempt = 0; attempt < WIDE_TRIES + CLOSE_TRIES; attempt++) {
        const bool is_wide = attempt < WIDE_TRIES;
        const float spread = is_wide ? reach : 0.3F * tally_spacing(tally, *at);
        Vec2 place = is_wide ? middle : *at;
        place.x += spread * (float)(2 * fsot_random_unit(random) - 1);
        place.y += spread * (float)(2 * fsot_random_unit(random) - 1);
        const float u = place.x / size.x, v = place.y / size.y;
        if (u < 0 || v < 0 || u >= 1 || v >= 1 || grid_at(tally->density, u, v) <= 0)
            continue;

        /* A gap in a much lighter part beside this one is not what was lacking. */
        const float crowding =
            crowding_at(tally, place, -1) + 0.1F * fmaxf(0, tally_spacing(tally, place) / usual - 1.5F);
        if (crowding < least) {
            least = crowding;
            *at = place;
        }
    }
    return least < INFINITY &&
           crowd_bear(tally->crowd, tally->ink, (float[]){at->x / size.x, at->y / size.y}) &&
           enlist(tally, tally->crowd->count - 1);
}

bool tally_take_near(Tally *tally, float reach, Vec2 *at) {
    const TallyBlock block = block_around(tally, *at, reach);
    Dot *chosen = NULL;
    float most = -1;
    for (int y = block.top; y <= block.bottom; y++)
        for (int x = block.left; x <= block.right; x++)
            for (int32_t i = tally->firsts[(size_t)y * tally->wanted.width + x]; i >= 0;
                 i = tally->nexts[i]) {
                Dot *dot = &tally->crowd->dots[i];
                const float crowding =
                    dot->is_dead || dot->is_guided ? -1 : crowding_at(tally, tally_place(tally, dot), i);
                if (crowding > most) {
                    most = crowding;
                    chosen = dot;
                }
            }
    if (!chosen)
        return false;

    chosen->is_dead = true;
    tally->count--;
    *at = tally_place(tally, chosen);
    return true;
}
