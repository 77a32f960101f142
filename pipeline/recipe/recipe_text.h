/* A recipe as YAML again. */
#ifndef DOTWORK_RECIPE_TEXT_H
#define DOTWORK_RECIPE_TEXT_H

#include "pipeline/recipe/spelling.h"

/* What flags have set becomes its defaults, and its paths are absolute. Comments and anchors are not kept. */
bool recipe_write(const Recipe *recipe, const Spelling *spelling, FILE *file);

#endif
