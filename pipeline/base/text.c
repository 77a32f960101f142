#include "pipeline/base/text.h"

#include "pipeline/base/journal.h"
#include "pipeline/system/libc.h"
#include "pipeline/system/locale.h"

#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How many bytes follow this first one of a UTF-8 character; -1 if it cannot be the first. */
static int bytes_after(unsigned char first) {
    if (first < 0x80)
        return 0;
    if (first < 0xc2 || first >= 0xf5)
        return -1;
    return 1 + (first >= 0xe0) + (first >= 0xf0);
}

/* The length of the valid UTF-8 that starts `text`. */
static size_t valid_length(const Context *context, const char *text) {
    size_t length = 0;
    while (text[length] && context_continues(context)) {
        /* A line of ASCII at a time. */
        while (text[length] > '\n' && text[length] < 0x7f)
            length++;
        if (!text[length])
            break;

        int extra = bytes_after((unsigned char)text[length]);
        if (extra < 0)
            return length;
        for (int i = 1; i <= extra; i++)
            if ((text[length + i] & 0xc0) != 0x80)
                return length;
        length += extra + 1;
    }
    return length;
}

bool is_utf8(const char *text) {
    return !text[valid_length(&(Context){0}, text)];
}

static bool convert_from(Pool *pool, Bytes *bytes, const char *encoding) {
    char *text = pool_take(pool, 3 * bytes->size + 1, 1);
    if (!text)
        return false;
    const Converted converted = convert_to_utf8(encoding, bytes->data, &bytes->size, text);
    if (converted == UNKNOWN_ENCODING)
        return fail(pool->context, "this system cannot read %s; save the file as UTF-8", encoding);

    pool_drop(pool, bytes->data);
    bytes->data = text;
    return converted == CONVERTED ||
           fail(pool->context, "its %s is damaged or cut short; save the file as UTF-8", encoding);
}

/* Drops the byte-order mark too. */
static void make_line_feeds(const Context *context, Bytes *bytes) {
    char *text = bytes->data;
    size_t kept = 0, first = strncmp(text, "\xef\xbb\xbf", 3) ? 0 : 3;
    if (!first && !memchr(text, '\r', bytes->size))
        return;

    for (size_t i = first; i < bytes->size && context_continues(context); i++) {
        if (text[i] != '\r')
            text[kept++] = text[i];
        else if (text[i + 1] != '\n')
            text[kept++] = '\n';
    }
    text[kept] = 0;
    bytes->size = kept;
}

bool decode_text(Pool *pool, Bytes *bytes) {
    const unsigned char *start = (const unsigned char *)bytes->data;
    if (bytes->size >= 2) {
        bool little = (start[0] == 0xff && start[1] == 0xfe) || (start[0] && !start[1]);
        bool big = (start[0] == 0xfe && start[1] == 0xff) || (!start[0] && start[1]);
        if ((little || big) && !convert_from(pool, bytes, little ? "UTF-16LE" : "UTF-16BE"))
            return false;
    }
    make_line_feeds(pool->context, bytes);

    size_t valid = valid_length(pool->context, bytes->data), line = 1;
    if (!context_continues(pool->context))
        return false;
    if (valid == bytes->size)
        return true;
    for (size_t i = 0; i < valid; i++)
        line += bytes->data[i] == '\n';
    return fail(pool->context, "line %zu is not UTF-8 or UTF-16 text; save the file as UTF-8", line);
}

bool decode_spreadsheet_text(Pool *pool, Bytes *bytes) {
    const bool has_mark = !strncmp(bytes->data, "\xef\xbb\xbf", 3);
    if (has_mark || strlen(bytes->data) < bytes->size ||
        valid_length(pool->context, bytes->data) == bytes->size)
        return decode_text(pool, bytes);

    warn(pool->context,
         "a CSV is not UTF-8, so it is read as Windows-1252, as Excel saves it in western Europe and "
         "America; if names look wrong, save it as CSV UTF-8");
    return convert_from(pool, bytes, "WINDOWS-1252") && decode_text(pool, bytes);
}

char *trim(char *text) {
    while (isspace((unsigned char)*text) || !strncmp(text, "\xc2\xa0", 2))
        text += *text == '\xc2' ? 2 : 1;
    size_t length = strlen(text);
    while (length && (isspace((unsigned char)text[length - 1]) ||
                      (length > 1 && !strncmp(text + length - 2, "\xc2\xa0", 2))))
        length -= text[length - 1] == '\xa0' ? 2 : 1;
    text[length] = 0;
    return text;
}

void undo_percent_escapes(char *text) {
    char *to = text;
    for (const char *from = text; *from; from++) {
        if (*from == '%' && strspn(from + 1, "0123456789abcdefABCDEF") >= 2) {
            *to++ = (char)strtol((char[]){from[1], from[2], 0}, NULL, 16);
            from += 2;
        } else {
            *to++ = *from;
        }
    }
    *to = 0;
}

static int next_letter(const char **text) {
    int letter = tolower((unsigned char)**text);
    if (letter)
        *text += strncasecmp(*text, "our", 3) ? 1 : 2;
    return letter == '-' || letter == ' ' ? '_' : letter;
}

bool same_name(const char *a, const char *b) {
    while (*a && *b)
        if (next_letter(&a) != next_letter(&b))
            return false;
    return !*a && !*b;
}

static int least_of(int a, int b) {
    return a < b ? a : b;
}

/* Edit distance, where swapping two neighbours is one slip. */
void suggest(Suggestion *suggestion, const char *valid) {
    enum { LONGEST = sizeof suggestion->best - 1 };
    const char *wrong = suggestion->wrong;
    int costs[LONGEST + 1][LONGEST + 1] = {{0}}, rows = (int)strnlen(wrong, LONGEST),
                                     columns = (int)strnlen(valid, LONGEST);
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= columns; j++) {
            int cost = i + j;
            if (i && j)
                cost = least_of(1 + least_of(costs[i - 1][j], costs[i][j - 1]),
                                costs[i - 1][j - 1] + (strncasecmp(wrong + i - 1, valid + j - 1, 1) != 0));
            if (i > 1 && j > 1 && wrong[i - 1] == valid[j - 2] && wrong[i - 2] == valid[j - 1])
                cost = least_of(cost, costs[i - 2][j - 2] + 1);
            costs[i][j] = cost;
        }

    if (!suggestion->best[0] || costs[rows][columns] < suggestion->distance) {
        suggestion->distance = costs[rows][columns];
        snprintf(suggestion->best, sizeof suggestion->best, "%s", valid);
    }
}

int find_name(const char *const *names, Suggestion *suggestion) {
    for (int i = 0; names[i]; i++) {
        if (same_name(names[i], suggestion->wrong))
            return i;
        suggest(suggestion, names[i]);
    }
    return -1;
}

bool is_one_of(const char *name, const char *const *names) {
    return find_name(names, &(Suggestion){.wrong = name}) >= 0;
}

void put_xml(FILE *file, const char *text) {
    for (; *text; text++)
        if (strchr("<>&\"'", *text))
            fprintf(file, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' ? ' ' : *text, file);
}

void put_json(FILE *file, const char *text) {
    fputc('"', file);
    for (; *text; text++) {
        if ((unsigned char)*text < ' ')
            fprintf(file, "\\u%04x", *text);
        else if (*text == '"' || *text == '\\')
            fprintf(file, "\\%c", *text);
        else
            fputc(*text, file);
    }
    fputc('"', file);
}

void put_csv(FILE *file, const char *text) {
    /* A spreadsheet would run a field that starts like a formula; a leading apostrophe stops it. */
    bool formula = *text && strchr("=+-@'", *text), quoted = formula || strpbrk(text, ",;\"\t\n");
    fputs(formula ? "\"'" : quoted ? "\"" : "", file);
    for (; *text; text++)
        fprintf(file, *text == '"' ? "\"%c" : "%c", *text);
    fputs(quoted ? "\"" : "", file);
}

void plain_name(const char *text, char *name, size_t size) {
    size_t length = 0;
    for (; *text && length + 1 < size; text++)
        if (isalnum((unsigned char)*text))
            name[length++] = (char)tolower((unsigned char)*text);
        else if (length && name[length - 1] != '-')
            name[length++] = '-';
    name[length - (length && name[length - 1] == '-')] = 0;
}

/* Writes the last `count` digits, two for each division. Returns what is left. */
static unsigned long long print_last_digits(char *to, unsigned long long value, int count) {
    for (; count >= 2; count -= 2, value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        to[count - 2] = (char)('0' + pair / 10);
        to[count - 1] = (char)('0' + pair % 10);
    }
    if (!count)
        return value;
    *to = (char)('0' + value % 10);
    return value / 10;
}

static char *print_digits(char *to, long long value, int places) {
    if (value < 0)
        *to++ = '-';
    unsigned long long size = value < 0 ? -(unsigned long long)value : (unsigned long long)value;
    int digits = 1;
    for (unsigned long long limit = 10; size >= limit; limit *= 10)
        digits++;

    const int whole_digits = digits > places ? digits - places : 1;
    if (places) {
        to[whole_digits] = '.';
        size = print_last_digits(to + whole_digits + 1, size, places);
    }
    print_last_digits(to, size, whole_digits);
    return to + whole_digits + (places ? places + 1 : 0);
}

char *print_integer(char *to, long long value) {
    return print_digits(to, value, 0);
}

char *print_decimal(char *to, double value, int places) {
    static const double scales[MOST_DECIMAL_PLACES + 1] = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18};
    assert(places >= 0 && places <= MOST_DECIMAL_PLACES && fabs(value) < scales[MOST_DECIMAL_PLACES]);
    while (fabs(value) * scales[places] >= scales[MOST_DECIMAL_PLACES])
        places--;
    return print_digits(to, llrint(value * scales[places]), places);
}
