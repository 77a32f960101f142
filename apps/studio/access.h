/* What the studio may read: whatever is in a few folders, and the files that its command line led to. */
#pragma once

#include "pipeline/engine/engine.h"

typedef struct {
    const char *samples, *uploads;
    const char **named; /* sorted */
    size_t named_count;
} Access;

bool access_add_path(Pool *pool, Access *access, const char *path);
/* Adds the files that a recipe names as it is now. */
bool access_add_recipe(Pool *pool, Access *access, const Spelling *spelling);
/* The error is the same whether or not the file exists. */
bool access_allows(const Access *access, Context *context, const char *path);
