/* What the words of a command line mean, where several commands must agree. */
#pragma once

#include "apps/cli/task.h"

/* For a command's own flag. Returns how many of the words it takes up, or 0 if they do not start with it. */
int match_flag(const char *name, int count, const char **words, const char **value);
/* Takes each use of that flag out of the words. Returns its last value, or NULL. */
const char *take_flag(const char *name, int *count, const char **words);
/* The recipe that --recipe asks for, or else `usual`. */
const char *recipe_for_pictures(int count, const char **words, const char *usual);

bool same_but_for_case(const char *a, const char *b);
/* Whether it looks like a path, rather than a name. */
bool is_path(const char *word);
bool is_shipped_name(Task *task, const char *name);
/* Whether a word without a command before it is a recipe, and not a picture. */
bool names_a_recipe(Task *task, const char *word);
/* Of an ordinary file. */
dotwork_content content_of(const char *path);

/* Its name, without its folder and extension. */
const char *file_stem_of(Task *task, const char *path);
/* So that it cannot pass for a list, the home folder, or nothing. */
const char *path_as_value(Task *task, const char *path);
/* Quoted if a shell needs that. */
const char *for_shell(Task *task, const char *word);

/* Of the task's recipe: the param that takes its picture or frames, or NULL. */
const char *param_for_picture(const Task *task);
/* Has a shipped recipe for frames write an MP4, unless a flag has chosen its formats. */
bool prefer_video(Task *task);
