/* Colours by name. */
#pragma once

#include "pipeline/base/text.h"

typedef struct {
    const char *name;
    unsigned hex;
} NamedColour;

typedef struct {
    const char *name, *about;
    const NamedColour *colours;
    int count;
} ColourList;

/* In the order that they are searched. */
enum { BASIC_COLOURS, RISO_COLOURS, CSS_COLOURS, COLOUR_LIST_COUNT };
extern const ColourList colour_lists[COLOUR_LIST_COUNT];

/* NULL if no list has that name. */
const ColourList *find_colour_list(const char *name);
/* Letter case, spaces, hyphens, and "grey" against "gray" make no difference. */
bool same_colour_name(const char *a, const char *b);
/* The suggestion's `wrong` is a name, or LIST:NAME. NULL, having suggested each name, if there is none such.
 */
const NamedColour *find_colour(Suggestion *suggestion);
