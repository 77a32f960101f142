/* The files that a run will write, so that none replaces an input or another result. */
#pragma once

#include "pipeline/engine/recipe.h"

typedef struct {
    const char *path;
    const Use *use;
} Claim;

typedef struct {
    Claim *list;
    size_t count;
} Claims;

/* Adds the files that a stage's journal names. Fails if one is an input. Those that it read join the inputs.
 */
bool claims_add(Pool *pool, Claims *claims, const Use *use, const Journal *journal, InputFiles *inputs);
/* Fails if two are one file. It sorts them. */
bool claims_check(Context *context, Claims *claims, const InputFiles *kept);
