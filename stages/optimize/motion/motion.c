#include "stages/optimize/motion/motion.h"

#include <malloc.h>
#include <math.h>

bool frame_densities(Job *job, long frame, Densities *densities, Error *error) {
    Picture picture;
    *densities = (Densities){0};
    bool done = picture_load(job->frames.paths[frame], &job->frames.adjustments,
                             fmax(1e5, 10 * job_expected_points(job)), &picture, error) &&
                separation_apply(&job->separation, &picture, job_expected_points(job), densities, error);
    picture_free(&picture);
    return done;
}

size_t points_kept(const Motion *motion, long frame, int ink) {
    size_t own = motion->counts[frame][ink],
           next = motion->counts[(frame + 1) % motion->job->frames.count][ink];
    return (size_t)llround(motion->job->windows.keep * (double)(own < next ? own : next));
}

size_t ink_start(const Motion *motion, long frame, int ink) {
    size_t start = 0;
    while (ink--)
        start += motion->counts[frame][ink];
    return start;
}

void motion_progress(const Motion *motion, long frames_done) {
#ifdef __GLIBC__
    /* Every frame frees blocks of new sizes. Kept, the gaps would add up over a long clip. */
    malloc_trim(0);
#endif
    progress_update(&motion->job->progress, (double)(frames_done - motion->resumed) /
                                                (double)(motion->job->frames.count - motion->resumed));
}

static void sift_down(Pair *heap, size_t count, size_t at) {
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].distance < heap[child].distance;
        if (heap[at].distance <= heap[child].distance)
            return;
        Pair held = heap[at];
        heap[at] = heap[child];
        heap[child] = held;
    }
}

/* The heap holds each point's last known distance to a free partner. Those only grow, so the top is the
 * closest pair once it is up to date. A point that was outbid often takes the nearest that is left. */
size_t pair_closest(const Spot *from, size_t from_count, const Spot *to, size_t to_count, size_t wanted,
                    Pair *pairs) {
    enum { PATIENCE = 24 };
    Neighbours tree;
    neighbours_build(&tree, to, to_count);
    Pair *heap = allocate(from_count, sizeof *heap);
    uint8_t *tries = allocate(from_count, 1);
    for (size_t i = 0; i < from_count; i++)
        heap[i] = (Pair){(uint32_t)i, UINT32_MAX, -1};
    size_t paired = 0;
    for (Found found; paired < wanted && from_count && neighbours_find(&tree, from[heap->from], 1, &found);) {
        bool current = found.index == heap->to || ++tries[heap->from] > PATIENCE;
        *heap = (Pair){heap->from, found.index, found.distance};
        if (current) {
            pairs[paired++] = *heap;
            neighbours_take(&tree, found.index);
            *heap = heap[--from_count];
        }
        sift_down(heap, from_count, 0);
    }
    neighbours_free(&tree);
    free(heap);
    free(tries);
    return paired;
}
