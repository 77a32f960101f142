/* The shipped recipes: the files in the data folder, or else the copies that are built in. */
#pragma once

#include "pipeline/engine/recipe.h"

typedef struct {
    Pool *pool;
    const char *data; /* the folder that holds recipes/ and samples/; NULL if there is none */
    Paths names;
    bool is_built_in;
} Shelf;

bool shelf_list(Pool *pool, Shelf *shelf);
/* Its index; or -1, with the nearest name in the error. */
int shelf_find(const Shelf *shelf, const char *name);
bool shelf_open(const Shelf *shelf, int index, Recipe *recipe);
/* Fails unless there is a data folder. */
bool shelf_require_data(const Shelf *shelf);
/* With its comments, to be kept in another folder. */
bool shelf_write_copy(const Shelf *shelf, int index, FILE *file);
