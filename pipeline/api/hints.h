/* Commands that people try, and the ones that do what they meant. Each function is true if it has found such
 * a mistake, and has then left the advice as the context's error. */
#pragma once

#include "pipeline/engine/recipe.h"

/* For a flag that the recipe lacks. `value` may be NULL. */
bool hint_at_flag(const Recipe *recipe, const char *name, const char *value);
/* A file's name in place of a folder. */
bool hint_at_out(Pool *pool, const char *out);
/* For `count` words that belong to no flag: the first, and the flag before it or "". `called` names the
 * recipe. */
bool hint_at_strays(const Recipe *recipe, const char *called, const char *word, int count, const char *flag);
/* A picture in place of a recipe. */
bool hint_at_recipe(Pool *pool, const char *path);

/* Quoted if a shell needs that. */
const char *shell_word(Pool *pool, const char *word);
