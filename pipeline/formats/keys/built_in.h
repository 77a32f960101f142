/* The shipped recipes and plotter profiles, in a form that needs no reader of YAML. Names end with NULL. */
#pragma once

#include <stddef.h>

extern const char *const recipe_names[], *const *const recipe_documents[];
extern const char *const machine_names[], *const *const machine_documents[];
