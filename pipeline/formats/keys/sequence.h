/* Lists the frames of an animation. */
#pragma once

#include "pipeline/formats/keys/parameter.h"

/* `path` is a folder, a glob or a %04d pattern. The list is of paths in natural order, and has at least one.
 */
bool sequence_list(Pool *pool, const char *path, List *list);
