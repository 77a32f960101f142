/* Patterns for a file's name, where the system has no glob. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* As a shell has them: *, ? and sets such as [a-f] or [!0], none of which match a dot at the start. There are
 * no escapes or named sets, and the case of A to Z is ignored. Both texts are UTF-8, of any length; the time
 * is at most the product of their lengths, times the pattern's again if it has brackets that do not close. */
bool wildcards_match(const char *pattern, size_t length, const char *name);
