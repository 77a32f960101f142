/* A recipe: its params, and the stages it chains. */
#ifndef DOTWORK_RECIPE_H
#define DOTWORK_RECIPE_H

#include "pipeline/stage.h"

/* The command line's own flags, which no param may take. */
#define OWN_FLAGS "set|out|seed|quality|threads|backend|simd|quiet|help"

typedef struct {
    const Stage *stage;
    const Node *place;
    Node settings;
    void *arguments; /* once checked */
} Use;

typedef struct {
    Pool *pool;
    const char *path, *about;
    const Node *params; /* as declared */
    Node variables;     /* each param's name and its value for this run */
    Use *uses;
    size_t use_count;
    bool has_overrides;
} Recipe;

/* Reads the recipe in `bytes`, which is changed. `path` is for messages and relative paths. */
bool recipe_parse(Recipe *recipe, Bytes *bytes, const char *path, Pool *pool, Error *error);
/* --NAME VALUE */
bool recipe_set_param(Recipe *recipe, const char *name, const char *value, Error *error);
/* --set STAGE.KEY=VALUE, for every use of that stage */
bool recipe_set_key(Recipe *recipe, const char *assignment, Error *error);

/* Checks keys, values, stage order and input files, and lets the stages plan the job. */
bool recipe_check(Recipe *recipe, Job *job, Error *error);
bool recipe_run(const Recipe *recipe, Job *job, Error *error);

#endif
