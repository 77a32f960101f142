/* A solved animation. Its frames wait on disk, so memory does not grow with its length. */
#pragma once

#include "pipeline/base/work_folder.h"
#include "pipeline/values/frames.h"
#include "pipeline/values/points.h"

enum { CLIP_BYTES_A_POINT = 2 * sizeof(float) + sizeof(uint32_t) + 1 };

typedef struct {
    uint32_t from, to;
} Renaming;

typedef struct {
    int64_t frame_count;
    Timing timing;
    Palette palette;
    double aspect, dot_area;
    bool loop;
    bool *is_cut; /* for each frame: whether it begins a new shot. For the first, whether it would after the
                     last */
    InkFigures fullest[MAX_INKS]; /* of that frame, with no diameters */

    /* An outline has none of these yet. */
    WorkFolder *work;
    Renaming *renamings; /* in a loop, late points take the ids of those they run into; sorted by `from` */
    size_t renaming_count;
} Clip;

/* What a host needs to share a film out. */
typedef struct {
    int64_t frame_count;
    double start, fps;
    double diameter; /* of its dots, in mm */
    const bool *is_cut;
} FilmPlan;

/* Room for a frame's points. */
bool clip_points(Pool *pool, const Clip *clip, size_t count, Points *points);
/* A frame's points, group by group. */
bool clip_store_frame(Context *context, const Clip *clip, int64_t frame, const Points *points);
bool clip_fetch_frame(Pool *pool, const Clip *clip, int64_t frame, Points *points);

/* For sorting and searching ids, and structs that start with one. */
int compare_ids(const void *left, const void *right);
