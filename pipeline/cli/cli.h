/* The command line's parts. */
#ifndef DOTWORK_CLI_H
#define DOTWORK_CLI_H

#include "pipeline/recipe/recipe.h"

#include <glob.h>

#define DOTWORK_VERSION "1.0.0"

/* The folder that holds recipes/ and samples/: found from where the program is. */
bool find_data_folder(Pool *pool, const char **folder, Error *error);
/* Free `paths` with globfree after success. */
bool list_shipped_recipes(Pool *pool, glob_t *paths, Error *error);
/* A file's name without its folder and extension. */
const char *stem_of(const char *path, Pool *pool);
/* `name` is a path, or the name of a shipped recipe. */
bool open_recipe(const char *name, Pool *pool, Recipe *recipe, Error *error);
bool command_new(int count, char **words, Pool *pool, Error *error);

typedef enum { RUN, CHECK, MEASURE } RunMode;
/* `words` are the recipe, or for MEASURE the points file, and the flags. */
bool command_run(RunMode mode, int count, char **words, Pool *pool, Error *error);

void print_usage(FILE *file);
void print_recipe_help(const Recipe *recipe);
void print_stage_help(const Stage *stage);
bool print_recipes(Pool *pool, Error *error);
bool print_reference(Pool *pool, Error *error);
void print_schema(void);

#endif
