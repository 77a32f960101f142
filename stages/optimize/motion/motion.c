#include "stages/optimize/motion/motion.h"

#include <math.h>

const Densities *frame_densities(Pool *pool, const Motion *motion, int64_t frame) {
    const Classes *classes = frames_make(&motion->windows->classes, frame);
    const Densities *densities = classes && pool_hold(pool, classes) ? classes->inks : NULL;
    value_release(classes);
    return densities;
}

size_t points_kept(const Motion *motion, int64_t frame, int ink) {
    size_t own = motion->counts[frame][ink],
           next = motion->counts[(frame + 1) % motion->clip->frame_count][ink];
    return (size_t)llround(motion->windows->keep * (double)(own < next ? own : next));
}

size_t ink_start(const Motion *motion, int64_t frame, int ink) {
    size_t start = 0;
    for (int before = 0; before < ink; before++)
        start += motion->counts[frame][before];
    return start;
}

bool motion_progress(const Motion *motion, int64_t frames_done) {
    return context_progress(motion->context, (double)(frames_done - motion->resumed) /
                                                 (double)(motion->clip->frame_count - motion->resumed));
}
