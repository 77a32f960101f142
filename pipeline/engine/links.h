/* A recipe's stages with their arguments read, each linked to the stages that give its inputs. */
#pragma once

#include "pipeline/engine/recipe.h"

typedef struct Link {
    const Use *use;
    void *arguments;
    struct Link *inputs[VALUE_TYPE_COUNT]; /* by type; NULL where it has none */
    bool is_per_frame, has_readers;
} Link;

/* Returns a link for each use, having checked keys, values, stage order and that input files exist. It opens
 * none of them. */
Link *links_make(Pool *pool, const Recipe *recipe, InputFiles *inputs);
