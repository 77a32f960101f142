/* What the studio may read: whatever is in a few folders, and the files that its command line led to. */
#pragma once

#include "apps/cli/task.h"

typedef struct {
    const char *samples, *uploads;
    Words named; /* sorted */
} Access;

/* Adds the task's recipe, and the files that it names as it is now. */
bool access_add_recipe(Task *task, Access *access);
bool access_allows(const Access *access, const char *path);
