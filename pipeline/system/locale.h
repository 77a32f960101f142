/* The system's locales and encodings. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef void *Locale;

/* Puts this thread in the "C" locale, whatever the host has set, until what it returns is restored. */
Locale locale_make_plain(void);
void locale_restore(Locale previous);

typedef enum { CONVERTED, NOT_CONVERTIBLE, UNKNOWN_ENCODING } Converted;

/* From UTF-16LE, UTF-16BE or WINDOWS-1252. `to` has room for three times `size`, which becomes the size of
 * what is written there. */
Converted convert_to_utf8(const char *encoding, char *from, size_t *size, char *to);
