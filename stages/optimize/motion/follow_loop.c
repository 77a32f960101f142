#include "stages/optimize/motion/follow_loop.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/sort.h"

#include <inttypes.h>
#include <math.h>

enum { MOST_GUIDED_FRAMES = 24 };

/* After a cut the dots are new anyway, so guides that reach back to one take over there at once. */
int64_t first_guided_frame(const Motion *motion) {
    const Clip *clip = motion->clip;
    if (!clip->loop || clip->is_cut[0])
        return clip->frame_count;

    int64_t first = clip->frame_count;
    while (first > clip->frame_count - MOST_GUIDED_FRAMES && first > (clip->frame_count + 1) / 2)
        if (clip->is_cut[--first])
            break;
    return first;
}

static const char *guides_name(Pool *pool, int64_t frame) {
    return pool_print(pool, "guides-%" PRId64, frame);
}

bool store_guides(const Motion *motion, const FilmShot *first, Crowd *crowd) {
    Pool pool = {.context = motion->context};
    Crowd guides = *crowd;
    guides.pool = &pool;
    guides.dots = pool_copy(&pool, crowd->dots, crowd->capacity, sizeof(Dot));

    FilmShot later = *first;
    later.pool = (Pool){.context = motion->context};
    bool done = guides.dots;
    for (int64_t frame = motion->clip->frame_count - 1; done && frame >= first_guided_frame(motion);
         frame--) {
        FilmShot shot;
        done = shot_open(motion, frame, &shot) && crowd_carry(motion, &later, &shot, &guides) &&
               crowd_mend(motion, &shot, &guides) &&
               work_store(motion->context, motion->clip->work, guides_name(&pool, frame), guides.dots,
                          guides.count * sizeof(Dot)) &&
               context_progress(motion->context, 0);
        pool_free(&later.pool);
        later = shot;
    }

    crowd->next_id = guides.next_id;
    pool_free(&later.pool);
    pool_free(&pool);
    return done;
}

/* A guide's id, and where it is in its list. */
typedef struct {
    uint32_t id, index;
} LoopEntry;

/* A dot that is its own guide, in the same place, becomes it unnoticed. */
static void meet_guide(Dot *dot, Dot *guide, double spacing, Crowd *crowd) {
    const bool is_there =
        !dot->is_dead && fsot_hypotf(dot->at[0] - guide->at[0], dot->at[1] - guide->at[1]) < 0.02 * spacing;
    if (!dot->is_guided && !is_there) {
        /* Two dots have come from one. */
        if (dot->shown_id == dot->id)
            dot->shown_id = crowd->next_id;
        dot->id = crowd->next_id++;
        return;
    }

    const uint32_t shown_id = dot->shown_id;
    *dot = *guide;
    dot->shown_id = shown_id;
    dot->is_guided = guide->is_guided = true;
    dot->mobility = 0;
}

static bool merge_guides(Pool *scratch, const Motion *motion, Dot *guides, size_t count, float line,
                         Crowd *crowd) {
    LoopEntry *entries = pool_take(scratch, count, sizeof *entries);
    for (size_t i = 0; entries && i < count; i++)
        entries[i] = (LoopEntry){guides[i].id, (uint32_t)i};
    if (!entries || !sort_items(scratch->context, entries, count, sizeof *entries, compare_ids))
        return false;

    const double spacing = 1 / sqrt((double)motion->most_points + 1);
    for (Dot *dot = crowd->dots; dot < crowd->dots + crowd->count; dot++) {
        const LoopEntry *entry = bsearch(&dot->id, entries, count, sizeof *entries, compare_ids);
        if (entry && (dot->is_guided || guides[entry->index].at[0] < line))
            meet_guide(dot, &guides[entry->index], spacing, crowd);
        else if (dot->is_guided)
            dot->is_dead = true;
        dot->is_dead |= !dot->is_guided && dot->at[0] < line;
    }

    for (Dot *guide = guides; guide < guides + count; guide++) {
        if (guide->is_guided || guide->at[0] >= line)
            continue;
        guide->is_guided = true;
        guide->mobility = 1;
        if (!crowd_add(crowd, *guide))
            return false;
    }
    return true;
}

bool take_guides(const Motion *motion, const FilmShot *shot, Crowd *crowd) {
    const Clip *clip = motion->clip;
    const int64_t first = first_guided_frame(motion);
    const float line =
        clip->is_cut[first] ? 1 : (float)(shot->frame - first + 1) / (float)(clip->frame_count - first);
    Pool scratch = {.context = motion->context};
    Bytes bytes;
    const bool done =
        work_require(&scratch, clip->work, guides_name(&scratch, shot->frame), &bytes) &&
        merge_guides(&scratch, motion, (Dot *)bytes.data, bytes.size / sizeof(Dot), line, crowd);
    pool_free(&scratch);
    crowd->is_all_guided = line == 1;
    return done;
}
