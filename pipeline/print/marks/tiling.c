/* Cells and triangles as polygons. Each is the picture's rectangle, cut down by a line for every side. */
#include "pipeline/base/neighbours.h"
#include "pipeline/libraries/delaunay.h"
#include "pipeline/print/marks/joining.h"

#include <string.h>

typedef struct {
    Pool *pool, *scratch;
    Tessellation *tiling;
    Vec2 *polygon, *spare; /* each with room for the most corners */
    size_t corner_count;   /* of the polygon */
} Tiler;

static void begin_polygon(Tiler *tiler) {
    const Rectangle *picture = &tiler->tiling->picture;
    for (int c = 0; c < 4; c++)
        tiler->polygon[c] = (Vec2){(float)(picture->x + (c == 1 || c == 2) * picture->width),
                                   (float)(picture->y + (c >= 2) * picture->height)};
    tiler->corner_count = 4;
}

/* Keeps what lies behind a line, by half a joint. `outwards` is across the line. */
static void cut_polygon(Tiler *tiler, Vec2 through, Vec2 outwards) {
    const double length = vec2_distance(outwards, (Vec2){0, 0});
    const double limit =
        (double)through.x * outwards.x + (double)through.y * outwards.y - length * tiler->tiling->joint / 2;
    size_t kept = 0;
    for (size_t i = 0; i < tiler->corner_count; i++) {
        const Vec2 a = tiler->polygon[i], b = tiler->polygon[(i + 1) % tiler->corner_count];
        const double over_a = (double)a.x * outwards.x + (double)a.y * outwards.y - limit,
                     over_b = (double)b.x * outwards.x + (double)b.y * outwards.y - limit;
        if (over_a <= 0)
            tiler->spare[kept++] = a;
        if (over_a * over_b < 0 && kept <= tiler->corner_count)
            tiler->spare[kept++] = vec2_between(a, b, over_a / (over_a - over_b));
    }
    memcpy(tiler->polygon, tiler->spare, kept * sizeof(Vec2));
    tiler->corner_count = kept;
}

static bool keep_polygon(const Tiler *tiler) {
    Tessellation *tiling = tiler->tiling;
    if (tiler->corner_count < 3)
        return true;

    size_t count = tiling->firsts[tiling->count];
    for (size_t i = 0; i < tiler->corner_count; i++) {
        tiling->corners = pool_grow(tiler->pool, tiling->corners, count, sizeof(Vec2));
        if (!tiling->corners || !context_continues(tiler->pool->context))
            return false;
        tiling->corners[count++] = tiler->polygon[i];
    }
    tiling->firsts[++tiling->count] = count;
    return true;
}

static bool make_triangles(Tiler *tiler, const Delaunay *delaunay, const Vec2 *spots, size_t count) {
    for (const Triangle *triangle = delaunay->triangles; triangle < delaunay->triangles + delaunay->count;
         triangle++) {
        const uint32_t *corners = triangle->corners;
        if (corners[0] >= count || corners[1] >= count || corners[2] >= count)
            continue;

        const float handedness =
            vec2_orientation(spots[corners[0]], spots[corners[1]], spots[corners[2]]) > 0 ? 1 : -1;
        for (int c = 0; c < 3; c++)
            tiler->polygon[c] = spots[corners[c]];
        tiler->corner_count = 3;
        for (int c = 0; tiler->tiling->joint > 0 && c < 3; c++) {
            const Vec2 a = spots[corners[c]], b = spots[corners[(c + 1) % 3]];
            cut_polygon(tiler, a, (Vec2){handedness * (b.y - a.y), handedness * (a.x - b.x)});
        }
        if (!keep_polygon(tiler))
            return false;
    }
    return true;
}

/* Goes round a spot from triangle to triangle, and cuts at the bisector with each neighbour. */
static bool make_cell(Tiler *tiler, const Delaunay *delaunay, const Vec2 *spots, size_t count, uint32_t start,
                      int corner) {
    const uint32_t own = delaunay->triangles[start].corners[corner];
    uint32_t at = start, behind = delaunay->triangles[start].corners[(corner + 1) % 3];
    begin_polygon(tiler);
    do {
        const Triangle *triangle = &delaunay->triangles[at];
        uint32_t ahead = own;
        for (int c = 0; c < 3; c++) {
            if (triangle->corners[c] == behind)
                at = triangle->beyond[c];
            else if (triangle->corners[c] != own)
                ahead = triangle->corners[c];
        }

        if (ahead < count)
            cut_polygon(tiler, vec2_between(spots[own], spots[ahead], 0.5),
                        (Vec2){spots[ahead].x - spots[own].x, spots[ahead].y - spots[own].y});
        behind = ahead;
    } while (at != start && at != NO_TRIANGLE);
    return keep_polygon(tiler);
}

static bool make_cells(Tiler *tiler, const Delaunay *delaunay, const Vec2 *spots, size_t count) {
    bool *is_made = pool_take(tiler->scratch, count + 1, sizeof *is_made);
    for (uint32_t t = 0; is_made && t < delaunay->count; t++)
        for (int c = 0; c < 3; c++) {
            const uint32_t spot = delaunay->triangles[t].corners[c];
            if (spot >= count || is_made[spot])
                continue;
            is_made[spot] = true;
            if (!make_cell(tiler, delaunay, spots, count, t, c))
                return false;
        }
    return is_made;
}

/* Adds the corners, and moves the spots that are near the border onto it. NULL on failure. */
static const Vec2 *add_border(Pool *pool, const Vec2 *spots, size_t *count, Rectangle picture) {
    const double low[] = {picture.x, picture.y},
                 high[] = {picture.x + picture.width, picture.y + picture.height};
    Neighbours tree;
    Vec2 *all = pool_take(pool, *count + 4, sizeof *all);
    if (!all || !neighbours_build(pool, &tree, spots, *count))
        return NULL;

    size_t made = 0;
    for (int c = 0; c < 4; c++)
        all[made++] = (Vec2){(float)(c % 2 ? high : low)[0], (float)(c / 2 ? high : low)[1]};
    for (size_t i = 0; i < *count && context_continues(pool->context); i++) {
        Found found[2];
        const float spacing = found[neighbours_find(&tree, spots[i], 2, found) - 1].distance;
        Vec2 moved = spots[i];
        for (int side = 0; side < 4; side++) {
            float *along = side % 2 ? &moved.y : &moved.x;
            const double edge = (side / 2 ? high : low)[side % 2];
            if (fabs(*along - edge) < 0.7 * spacing)
                *along = (float)edge;
        }
        all[made++] = moved;
    }
    *count = made;
    return all;
}

bool tiling_make(Pool *pool, const Vec2 *spots, size_t count, Rectangle picture, bool is_delaunay,
                 double joint, Tessellation *tiling) {
    Pool scratch = {.context = pool->context};
    Delaunay delaunay;
    if (is_delaunay)
        spots = add_border(&scratch, spots, &count, picture);

    bool is_made = spots && delaunay_make(&scratch, spots, count, picture, &delaunay);
    if (is_made) {
        *tiling = (Tessellation){.firsts = pool_take(pool, delaunay.count + 1, sizeof(size_t)),
                                 .picture = picture,
                                 .joint = joint};
        Tiler tiler = {pool, &scratch, tiling, pool_take(&scratch, count + 16, sizeof(Vec2)),
                       .spare = pool_take(&scratch, count + 16, sizeof(Vec2))};
        is_made = context_continues(pool->context) &&
                  (is_delaunay ? make_triangles : make_cells)(&tiler, &delaunay, spots, count);
    }
    pool_free(&scratch);
    return is_made;
}
