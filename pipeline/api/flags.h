/* The words after a command, as a recipe's params and the program's own flags. */
#pragma once

#include "pipeline/engine/engine.h"

extern const char *const qualities[];

typedef struct {
    const char *out, *name, *recipe;
    long seed, threads;
    int quality, backend, simd;
    bool quiet, help;

    /* The words that are neither flags nor their values, and the flag before the first of them, or NULL. */
    char **strays;
    int stray_count;
    const char *before_strays;
} Flags;

/* Sets the recipe's params and keys as it goes. */
bool read_flags(Recipe *recipe, int count, char **words, Flags *flags);
/* Results are named after the recipe, unless the flags say otherwise. */
Settings settings_of(const Recipe *recipe, const Flags *flags);
/* For a command's own flag. Returns how many of the words it takes up, or 0 if they do not start with it. */
int match_flag(const char *name, int count, char **words, const char **value);
