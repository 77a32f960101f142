/* Files that may hold several frames, each painted over part of the last: GIF, WebP and animated PNG. */
#pragma once

#include "pipeline/values/decoded.h"

/* What becomes of a cel's place before the next is painted. */
typedef enum { CEL_STAYS, CEL_CLEARS, CEL_UNDOES } Disposal;

/* What one frame adds. */
typedef struct {
    Decoded pixels;
    int left, top;
    bool blends; /* else it replaces what is there */
    Disposal disposal;
} Cel;

typedef struct Flipbook {
    Pool *pool;
    Bytes file;
    Decoded canvas; /* in RGBA, with no samples until a frame is asked for */
    int64_t frame_count;
    size_t *starts; /* of each frame in the file, if the format needs them */
    double *ends;   /* the time at which each frame gives way, in seconds */
    void *reader;   /* the format's own */
    bool (*read_cel)(const struct Flipbook *book, Pool *scratch, int64_t frame, Cel *cel);

    int64_t painted; /* so many frames */
    Cel last;        /* without its samples */
    uint8_t *saved;  /* the canvas before it */
} Flipbook;

/* The samples are from `pool`. Going back costs all the frames before. */
bool flipbook_frame(Flipbook *book, int64_t frame, Pool *pool, Decoded *decoded);
/* For the formats. The first gives the canvas a still's size and colour space, and drops its samples. */
void flipbook_begin_like(Flipbook *book, const Decoded *still);
bool flipbook_add_frame(Flipbook *book, size_t start, double seconds);
