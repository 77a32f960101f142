/* Libraries that few jobs need, and that are slow to start or optional, are loaded when first used. */
#pragma once

#include <stdbool.h>

/* For a list of a library's functions, written as X(name) for each: the fields of a struct, and their names.
 */
#define AS_FUNCTION_FIELD(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
#define AS_FUNCTION_NAME(name) #name,

/* Fills a struct of function pointers from the first of `files` that there is. Both lists end with NULL. The
 * library stays loaded. */
bool library_load(const char *const *files, const char *const *names, void *functions);
