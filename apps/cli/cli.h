/* The command line's parts. */
#pragma once

#include "pipeline/engine/engine.h"

#include <glob.h>


/* Whatever takes a pool leaves its error in the pool's context. */

/* The folder that holds recipes/ and samples/, found from where the program is; or NULL. */
const char *find_data_folder(Pool *pool);
/* What a shell must be told to run this program. */
const char *own_command(Pool *pool);
/* The list lasts as long as the pool. */
const glob_t *list_shipped_recipes(Pool *pool);
/* A file's name without its folder and extension. */
const char *stem_of(Pool *pool, const char *path);
/* Whether a shipped recipe has this name. */
bool names_shipped_recipe(Pool *pool, const char *name);
/* Whether a word without a command before it is a recipe, and not a picture. */
bool names_a_recipe(Pool *pool, const char *word);
bool is_shipped(const Recipe *recipe);
/* `name` is a path, or the name of a shipped recipe. */
bool open_recipe(Pool *pool, const char *name, Recipe *recipe);

/* The recipe that the words of the short command ask for, or else `usual`. */
const char *recipe_for_pictures(int count, char **words, const char *usual);
/* The name of the param that takes a recipe's picture or frames, or NULL. */
const char *picture_param(const Recipe *recipe);
/* So that it cannot pass for a list, the home folder, or nothing. */
const char *path_as_value(Pool *pool, const char *path);
/* Has a shipped recipe for frames write an MP4, unless a flag has chosen its formats. */
bool prefer_video(Recipe *recipe);
bool is_picture_file(const char *path);
/* Quoted if a shell needs that. */
const char *shell_word(Pool *pool, const char *word);

/* Each takes the words after the command's name. */
bool command_run(Pool *pool, int count, char **words);
bool command_check(Pool *pool, int count, char **words);
bool command_measure(Pool *pool, int count, char **words);
bool command_new(Pool *pool, int count, char **words);
bool command_inks(Pool *pool, int count, char **words);
bool command_split(Pool *pool, int count, char **words);
bool command_join(Pool *pool, int count, char **words);
bool command_studio(Pool *pool, int count, char **words);
/* Takes all the words. */
bool command_pictures(Pool *pool, int count, char **words);

void print_usage(FILE *file);
void print_recipe_help(const Recipe *recipe);
/* With no name, a line for each stage. */
bool print_stages(Context *context, const char *name);
bool print_recipes(Pool *pool);
bool print_reference(Pool *pool);
bool print_samples_folder(Pool *pool);
void print_schema(void);
