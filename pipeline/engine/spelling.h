/* A recipe's values in one plain form, for a front end that shows them or writes them out.
 *
 * A LIST is a list of maps, or of plain values if its records have one field. FORMATS are a list. Paths are
 * absolute. `$name` stays as it is, and so does whatever is malformed. Nothing is read from disk. */
#pragma once

#include "pipeline/engine/recipe.h"

/* A param, and the first key that it is given to. */
typedef struct {
    const Stage *stage;
    const Parameter *key; /* NULL if it is not used */
    const Node *value;
} Binding;

typedef struct {
    const char *path;
    bool is_sequence;
} NamedPath;

typedef struct {
    Binding *params;       /* in the recipe's order */
    const Node **settings; /* a map for each use of a stage */
    NamedPath *paths;      /* every one that is named */
    size_t path_count;
} Spelling;

/* It is from the recipe's pool. Paths that are relative to the current folder are put under `current`. */
bool recipe_spell_out(const Recipe *recipe, const char *current, Spelling *spelling);
/* The same form of a key's default. NULL if it has none. */
const Node *spell_out_fallback(Pool *pool, const Parameter *key);
