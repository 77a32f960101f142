/* Commands that people try, and the ones that do what they meant. Each function is true if it has found such
 * a mistake, and has then left the advice as the context's error. */
#pragma once

#include "pipeline/api/flags.h"

/* For a flag that the recipe lacks. `value` may be NULL. */
bool hint_at_flag(const Recipe *recipe, const char *name, const char *value);
/* A file's name in place of a folder. */
bool hint_at_out(Pool *pool, const char *out);
/* Words that belong to no flag. */
bool hint_at_strays(const Recipe *recipe, const Flags *flags);
/* A picture in place of a recipe. */
bool hint_at_recipe(Pool *pool, const char *path);

/* Whether a picture waits on standard input while the recipe uses its own. It reads nothing away. */
bool picture_is_unread(const Recipe *recipe, int milliseconds);
