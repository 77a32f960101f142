/* Every outside library may be left out of a build. absent.c then stands in for it, and says what is lacking.
 */
#pragma once

#include "pipeline/base/context.h"

/* `name` is as the Makefile has it. NULL if the library is built in, and otherwise a message that lasts. */
const char *library_absence(const char *name);

static inline bool library_require(Context *context, const char *name) {
    return !library_absence(name) || fail(context, "%s", library_absence(name));
}
