/* A recipe: its params, and the stages it chains. */
#pragma once

#include "pipeline/engine/stage.h"

/* The command line's own flags, which no param may take. */
extern const char *const own_flags[];

/* One mention of a stage. */
typedef struct {
    const Stage *stage;
    const Node *place;
    Node settings;
} Use;

typedef struct {
    Pool *pool; /* holds all of it. Its context hears of mistakes in reading and setting */
    const char *path, *about;
    const Node *params; /* as declared */
    Node variables;     /* each param's name and its value for this run */
    Node flags;         /* a map of dotwork's own flags. The recipe may have defaults for seed and quality */
    Use *uses;
    size_t use_count;
    bool has_overrides;
} Recipe;

bool recipe_open(Pool *pool, const char *path, Recipe *recipe);
/* The same from `size` bytes in memory. `path` is for messages and relative paths. */
bool recipe_parse(Pool *pool, const char *text, size_t size, const char *path, Recipe *recipe);
/* The same in two steps, for a tree. The first leaves a recipe with no stages, and returns the tree's origin.
 */
Node recipe_begin(Pool *pool, const char *path, Recipe *recipe);
bool recipe_read(Recipe *recipe, const Node *root);

/* --NAME VALUE */
bool recipe_set_param(Recipe *recipe, const char *name, const char *value);
/* The same for one of dotwork's own flags. */
bool recipe_set_flag(Recipe *recipe, const char *name, const Node *value);
/* --set STAGE.KEY=VALUE, for every use of that stage */
bool recipe_set_key(Recipe *recipe, const char *assignment);
