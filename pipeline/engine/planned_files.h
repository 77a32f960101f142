/* The files that a run will write, so that none replaces an input or another result. */
#pragma once

#include "pipeline/engine/recipe.h"

typedef struct {
    const char *path;
    const Use *use;
} PlannedFile;

typedef struct {
    PlannedFile *list;
    size_t count;
} PlannedFiles;

/* Adds the files that a stage's journal names. Fails if one is an input. Those that it read join the inputs.
 */
bool planned_files_add(Pool *pool, PlannedFiles *planned, const Use *use, const Journal *journal,
                       InputFiles *inputs);
/* Fails if two are one file. It sorts them. */
bool planned_files_check(Context *context, PlannedFiles *planned, const InputFiles *kept);
