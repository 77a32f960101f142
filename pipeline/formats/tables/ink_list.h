/* Lists of inks to name or choose from: a built-in one, or the user's own file. */
#pragma once

#include "pipeline/base/colour_names.h"
#include "pipeline/values/palette.h"

enum { MAX_LISTED_INKS = 1000, MAX_INK_FILE_BYTES = 1 << 20 };

/* A CSV with the columns name and color, and perhaps opaque. */
bool ink_list_read(Pool *pool, const char *path, InkList *list);
/* The same from bytes of that pool, which are changed and must stay. */
bool ink_list_parse(Pool *pool, Bytes *bytes, InkList *list);
bool ink_list_of(Pool *pool, const ColourList *colours, InkList *list);
