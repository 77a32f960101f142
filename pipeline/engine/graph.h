/* The steps of a run: each is a stage with its arguments, its request and its inputs, and a key that sums
 * them up. */
#pragma once

#include "pipeline/engine/engine.h"

typedef struct {
    const Use *use;
    const void *arguments;
    Request request;
    int inputs[VALUE_TYPE_COUNT]; /* by type: an earlier step, or -1 */
    Folder folder;                /* with no path unless the stage may write */
    fsot_options solver;

    Effort effort;
    bool has_view;

    bool is_per_frame;
    bool is_wanted;     /* for its own sake: it writes files or has a view, or no step reads it */
    bool is_repeatable; /* false if it comes from a pipe */
    Digest key;
    Digest cache_key; /* also says if there is a view, which makes no difference to later steps */
} GraphStep;

typedef struct {
    GraphStep *steps; /* each after its inputs */
    int count;
    InputFiles inputs;
} Graph;

bool graph_build(Pool *pool, const Recipe *recipe, const Settings *settings, Graph *graph);
