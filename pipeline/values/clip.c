#include "pipeline/values/clip.h"
#include "pipeline/system/libc.h"

#include <inttypes.h>
#include <string.h>

int compare_ids(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

bool clip_points(Pool *pool, const Clip *clip, size_t count, Points *points) {
    *points = (Points){.count = count,
                       .palette = &clip->palette,
                       .dot_area = clip->dot_area,
                       .dimensions = 2,
                       .aspect = clip->aspect,
                       .coordinates = pool_take(pool, count, 2 * sizeof(float)),
                       .groups = pool_take(pool, count, 1),
                       .ids = pool_take(pool, count, sizeof(uint32_t))};
    return context_continues(pool->context);
}

bool clip_store_frame(Context *context, const Clip *clip, int64_t frame, const Points *points) {
    Pool scratch = {.context = context};
    char *bytes = pool_take(&scratch, points->count, CLIP_BYTES_A_POINT);
    if (!bytes)
        return false;

    char *at = mempcpy(bytes, points->coordinates, points->count * 2 * sizeof(float));
    at = mempcpy(at, points->ids, points->count * sizeof(uint32_t));
    memcpy(at, points->groups, points->count);

    bool stored = work_store(context, clip->work, pool_print(&scratch, "frame-%" PRId64, frame), bytes,
                             points->count * CLIP_BYTES_A_POINT);
    pool_free(&scratch);
    return stored;
}

bool clip_fetch_frame(Pool *pool, const Clip *clip, int64_t frame, Points *points) {
    Bytes bytes;
    if (!work_require(pool, clip->work, pool_print(pool, "frame-%" PRId64, frame), &bytes))
        return false;

    size_t count = bytes.size / CLIP_BYTES_A_POINT;
    if (!clip_points(pool, clip, count, points))
        return false;
    memcpy(points->coordinates, bytes.data, count * 2 * sizeof(float));
    memcpy(points->ids, bytes.data + count * 2 * sizeof(float), count * sizeof(uint32_t));
    memcpy(points->groups, bytes.data + count * (CLIP_BYTES_A_POINT - 1), count);
    pool_drop(pool, bytes.data);

    for (size_t i = 0; clip->renaming_count && i < count; i++) {
        const Renaming *renaming =
            bsearch(&points->ids[i], clip->renamings, clip->renaming_count, sizeof *renaming, compare_ids);
        if (renaming)
            points->ids[i] = renaming->to;
    }
    return true;
}
