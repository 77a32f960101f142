/* Text as people type and editors save it. The engine works in the "C" locale. */
#pragma once

#include "pipeline/base/files.h"

/* Makes UTF-8 with plain line feeds out of UTF-8 or UTF-16, with or without a byte-order mark. The bytes are
 * from `pool`. */
bool decode_text(Pool *pool, Bytes *bytes);
/* The same, but what is neither is taken for Windows-1252, with a warning. */
bool decode_spreadsheet_text(Pool *pool, Bytes *bytes);
bool is_utf8(const char *text);

/* Strips white space, no-break spaces too, in place. */
char *trim(char *text);
/* As in an address: %20 becomes a space. */
void undo_percent_escapes(char *text);
/* Letter case, "-" against "_", and "colour" against "color" make no difference. */
bool same_name(const char *a, const char *b);

/* Finds the valid name nearest to a wrong one. */
typedef struct {
    const char *wrong;
    char best[64];
    int distance;
} Suggestion;

void suggest(Suggestion *suggestion, const char *valid);

/* `names` end with NULL, like every table of choices. Returns the index of the suggestion's `wrong` among
 * them; or -1, having suggested each. */
int find_name(const char *const *names, Suggestion *suggestion);
bool is_one_of(const char *name, const char *const *names);

/* Writers of text that must stay text. */
void put_xml(FILE *file, const char *text);
void put_json(FILE *file, const char *text);
void put_csv(FILE *file, const char *text);
/* Letters, digits and hyphens only, for a file name or an identifier. */
void plain_name(const char *text, char *name, size_t size);

enum { MOST_DECIMAL_PLACES = 18 };

/* Much faster than printf. Both write at most 21 bytes, and return the end of those. */
char *print_integer(char *to, long long value);
/* The value is under 10^18 in size. Places past the 18th figure are left out. */
char *print_decimal(char *to, double value, int places);
