/* Text as people type and editors save it. The program never sets a locale, so numbers do not depend on one.
 */
#ifndef DOTWORK_TEXT_H
#define DOTWORK_TEXT_H

#include "pipeline/base/memory.h"

#include <stdio.h>

typedef struct {
    char *data; /* ends in a zero that `size` does not count */
    size_t size;
} Bytes;

/* Reads a whole file, or standard input for "-". Free `data` in either case. */
bool read_file(const char *path, size_t limit, Bytes *bytes, Error *error);
/* Makes UTF-8 with plain line feeds out of UTF-8 or UTF-16, with or without a byte-order mark. */
bool decode_text(Bytes *bytes, Error *error);
bool is_utf8(const char *text);

/* Strips white space, no-break spaces too, in place. */
char *trim(char *text);
/* Letter case, "-" against "_", and "colour" against "color" make no difference. */
bool same_name(const char *a, const char *b);

/* Finds the valid name nearest to a wrong one. */
typedef struct {
    const char *wrong;
    char best[64];
    int distance;
} Suggestion;

void suggest(Suggestion *suggestion, const char *valid);

/* Choices are written "one|two|three". Copies number `index`, or returns false past the end. */
bool choice_name(const char *choices, int index, char *name, size_t size);

/* Writers of text that must stay text. */
void put_xml(FILE *file, const char *text);
void put_json(FILE *file, const char *text);
void put_csv(FILE *file, const char *text);
/* Letters, digits and hyphens only, for a file name or an identifier. */
void plain_name(const char *text, char *name, size_t size);

/* A path as a glob pattern that matches it alone. */
const char *glob_escape(const char *path, Pool *pool);

/* Much faster than printf. Both return the end of what they wrote. */
char *print_integer(char *to, long long value);
char *print_decimal(char *to, double value, int places);

#endif
