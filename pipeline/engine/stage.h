/* What a stage is: a function of its arguments, its declared inputs and its request. */
#pragma once

#include "pipeline/base/output.h"
#include "pipeline/base/value.h"
#include "pipeline/engine/cache.h"
#include "pipeline/engine/effort.h"
#include "pipeline/engine/request.h"
#include "pipeline/engine/shared_keys.h"
#include "pipeline/values/clip.h"
#include "pipeline/values/frames.h"
#include "pipeline/values/picture.h"
#include "pipeline/values/pixel_tile.h"
#include "pipeline/values/scene.h"
#include "pipeline/values/view.h"

/* The types of value: a stage's word for it, its struct, its field in a call, and the manual's words. */
/* clang-format off */
#define EACH_VALUE_TYPE(X) \
    X(PICTURE, Picture, picture, "a picture") \
    X(FRAMES, Frames, frames, "frames") \
    X(MESH, Mesh, mesh, "a mesh") \
    X(DENSITIES, Densities, densities, "densities") \
    X(CLASSES, Classes, classes, "classes") \
    X(WINDOWS, Windows, windows, "windows") \
    X(POINTS, Points, points, "points") \
    X(CLIP, Clip, clip, "a clip") \
    X(SCENE, Scene, scene, "a scene") \
    X(PIXEL_TILE, PixelTile, tile, "a pixel tile") \
    X(SHEET, Sheet, sheet, "a sheet")

#define AS_INDEX(name, type, field, words) name##_INDEX,
#define AS_BIT(name, type, field, words) name = 1 << name##_INDEX,
#define AS_INPUT(name, type, field, words) const type *field;
#define AS_OUTPUT(name, type, field, words) type *field; /* NOLINT(bugprone-macro-parentheses) */

enum { EACH_VALUE_TYPE(AS_INDEX) VALUE_TYPE_COUNT };
enum { EACH_VALUE_TYPE(AS_BIT) };

typedef union { struct { EACH_VALUE_TYPE(AS_INPUT) }; const void *all[VALUE_TYPE_COUNT]; } Inputs;
typedef union { struct { EACH_VALUE_TYPE(AS_OUTPUT) }; void *all[VALUE_TYPE_COUNT]; } Outputs;
/* clang-format on */

/* All that one use of a stage can reach. What it has not declared is NULL or zero. */
typedef struct {
    Context *context;
    const void *arguments;
    Request request;
    Inputs in;
    Outputs out; /* zeroed values, for the stage to fill in from their own pools */

    Pool *scratch; /* freed when the stage is done, or else with its view if that keeps it */
    void *state;   /* zeroed at first, and kept from `prepare` to `run`, or from frame to frame */

    const Folder *folder; /* if it has formats, or is KEEPING_WORK. Its `suffix` key is in the name */
    fsot_options solver;  /* if it is SEEDED: the seed, quality, back end and instruction set */
    View *view;    /* if it is SHOWING and the host wants views: a zeroed value to fill in, or to leave */
    Effort effort; /* full, unless it is SKETCHING */
    Cache *cache;  /* for work that outlasts a change of its arguments; or NULL */
    int64_t frame; /* if it is run for each frame */
    int64_t frame_count; /* these two are set by the stage that gives frames */
    Timing timing;
} Call;

/* Traits. */
enum {
    SEEDED = 1 << 0,
    /* Where its input comes from frames, `prepare` is called for each frame that a later stage asks for. */
    PER_FRAME = 1 << 1,
    KEEPING_WORK = 1 << 2, /* in the output folder */
    SHOWING = 1 << 3,
    SKETCHING = 1 << 4,
    VIEW_KEEPS_ALL = 1 << 5 /* its view draws from its scratch, its state or its inputs */
};

typedef struct {
    const char *name, *about;
    const char *heading; /* for its controls, in an artist's word; NULL: the name */
    const Parameter *parameters;
    size_t argument_size, state_size;

    /* An input is the latest earlier value of its type. A stage that needs FRAMES gets its other input
     * through them, a frame at a time. */
    unsigned needs, may_use, gives;
    unsigned traits;

    /* Optional. `upstream` holds what later stages ask, and what is left in it goes on to the inputs. `own`
     * becomes call->request, and is part of the cache's key, so it should keep only what matters. */
    void (*request)(const void *arguments, Request *upstream, Request *own);

    /* Every stage prepares before any runs, and `check` stops there. So this does all the quick work, fails
     * wherever `run` would, and plans the files that `run` will write. With a `run` to follow it leaves its
     * outputs as outlines: whole but for the places of points and marks. Its inputs may be outlines too. */
    bool (*prepare)(Call *call);
    /* Optional: the long work, on whole inputs. */
    bool (*run)(Call *call);
    /* Optional: hears that the whole recipe has run. */
    void (*after_success)(const Inputs *outputs);
} Stage;

/* For a `prepare` that cannot tell from outlines whether `run` would fail: makes its inputs whole now. */
bool call_finish_inputs(Call *call);
/* Plans a file for each chosen format, whose name is its extension. */
bool call_plan_formats(Call *call, unsigned formats, const char *const *names);
