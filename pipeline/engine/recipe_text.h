/* A recipe as YAML again. */
#pragma once

#include "pipeline/engine/spelling.h"

/* What flags have set becomes its defaults, and its paths are absolute. Comments and anchors are not kept. */
bool recipe_write(const Recipe *recipe, const Spelling *spelling, FILE *file);
