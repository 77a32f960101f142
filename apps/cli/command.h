/* The whole command line, for the program and for the Python package. */
#pragma once

#include "pipeline/dotwork.h"

/* Takes main's arguments, in UTF-8, and returns its status. It may reorder them. `services` may be NULL, or
 * have what a host does in place of a library; those functions get a `user` that is not their own. Unlike the
 * library it takes signals, and ends the process by them. */
DOTWORK_API int dotwork_command(int count, const char **words, const dotwork_host *services);
