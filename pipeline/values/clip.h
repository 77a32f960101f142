/* Animations. Solved frames wait in a work folder on disk, so memory does not grow with a clip's length and
 * a run that is stopped can resume. */
#ifndef DOTWORK_CLIP_H
#define DOTWORK_CLIP_H

#include "pipeline/picture/picture.h"
#include "pipeline/values/points.h"

typedef struct {
    const char **paths;
    long count;
    Adjustments adjustments;
} Frames;

typedef struct {
    double keep; /* the share of the points that lives on into the next frame */
    bool loop;
} Windows;

typedef struct {
    uint32_t from, to;
} Renaming;

typedef struct {
    Folder work;
    uint64_t key; /* of all that the solved frames depend on */
    long frame_count;
    double aspect, dot_area;
    bool loop;
    Renaming *renamings; /* in a loop, late points take the ids of those they run into; sorted by `from` */
    size_t renaming_count;
} Clip;

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size);

/* Files of the work folder. They are no release format: one with another key is ignored. */
bool clip_store(const Clip *clip, const char *name, const void *bytes, size_t size, Error *error);
/* False if there is no such file for this key. Free `data` in either case. */
bool clip_fetch(const Clip *clip, const char *name, Bytes *bytes);
/* A frame's points, group by group. */
bool clip_store_frame(const Clip *clip, long frame, const Points *points, Error *error);
bool clip_fetch_frame(const Clip *clip, long frame, Points *points, Error *error);
/* Removes the work folder. */
void clip_discard(const Clip *clip);

/* Room for a frame's points. */
Points clip_points(const Clip *clip, size_t count);
/* For qsort and bsearch on ids, and on structs that start with one. */
int compare_ids(const void *left, const void *right);

#endif
