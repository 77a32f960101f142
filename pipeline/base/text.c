#include "pipeline/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <math.h>
#include <string.h>
#include <strings.h>

bool read_file(const char *path, size_t limit, Bytes *bytes, Error *error) {
    *bytes = (Bytes){0};
    FILE *file = strcmp(path, "-") ? fopen(path, "rb") : stdin;
    if (!file)
        return fail(error, "cannot read %s: %s", path, strerror(errno));
    size_t capacity = 0;
    while (bytes->size == capacity && bytes->size <= limit) {
        capacity = 2 * capacity + 65536;
        bytes->data = reallocate(bytes->data, capacity + 1, 1);
        bytes->size += fread(bytes->data + bytes->size, 1, capacity - bytes->size, file);
        bytes->data[bytes->size] = 0;
    }
    int cause = ferror(file) ? errno : 0;
    if (file != stdin)
        fclose(file);
    if (cause)
        return fail(error, "cannot read %s: %s", path, strerror(cause));
    return bytes->size <= limit || fail(error, "%s is over the limit of %zu MB", path, limit >> 20);
}

/* The length of the valid UTF-8 that starts `text`. */
static size_t valid_length(const char *text) {
    const unsigned char *at = (const unsigned char *)text;
    while (*at) {
        int extra = *at < 0x80 ? 0 : *at < 0xc2 ? -1 : *at < 0xe0 ? 1 : *at < 0xf0 ? 2 : *at < 0xf5 ? 3 : -1;
        for (int i = 1; i <= extra; i++)
            extra = (at[i] & 0xc0) == 0x80 ? extra : -1;
        if (extra < 0)
            break;
        at += extra + 1;
    }
    return (const char *)at - text;
}

bool is_utf8(const char *text) {
    return !text[valid_length(text)];
}

static bool convert_utf16(Bytes *bytes, const char *encoding, Error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((ptrdiff_t)converter == -1)
        return fail(error, "this system cannot read UTF-16; save the file as UTF-8");
    size_t left = bytes->size, room = 2 * bytes->size;
    char *converted = allocate(room + 1, 1), *from = bytes->data, *to = converted;
    bool whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    free(bytes->data);
    *bytes = (Bytes){converted, to - converted};
    return whole || fail(error, "its UTF-16 is damaged or cut short");
}

bool decode_text(Bytes *bytes, Error *error) {
    const unsigned char *start = (const unsigned char *)bytes->data;
    if (bytes->size >= 2) {
        bool little = (start[0] == 0xff && start[1] == 0xfe) || (start[0] && !start[1]);
        bool big = (start[0] == 0xfe && start[1] == 0xff) || (!start[0] && start[1]);
        if ((little || big) && !convert_utf16(bytes, little ? "UTF-16LE" : "UTF-16BE", error))
            return false;
    }
    size_t kept = 0, line = 1;
    for (size_t i = strncmp(bytes->data, "\xef\xbb\xbf", 3) ? 0 : 3; i < bytes->size; i++)
        if (bytes->data[i] != '\r' || bytes->data[i + 1] != '\n')
            bytes->data[kept++] = (char)(bytes->data[i] == '\r' ? '\n' : bytes->data[i]);
    bytes->data[bytes->size = kept] = 0;
    size_t valid = valid_length(bytes->data);
    if (valid == bytes->size)
        return true;
    for (size_t i = 0; i < valid; i++)
        line += bytes->data[i] == '\n';
    return fail(error, "line %zu is not UTF-8 or UTF-16 text; save the file as UTF-8", line);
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

bool choice_name(const char *choices, int index, char *name, size_t size) {
    for (; index > 0; index--) {
        choices = strchr(choices, '|');
        if (!choices)
            return false;
        choices++;
    }
    snprintf(name, size, "%.*s", (int)strcspn(choices, "|"), choices);
    return true;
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
    for (; *text; text++)
        fprintf(file, (unsigned char)*text < ' ' ? "\\u%04x" : strchr("\"\\", *text) ? "\\%c" : "%c", *text);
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

const char *glob_escape(const char *path, Pool *pool) {
    char *pattern = pool_take(pool, 2 * strlen(path) + 1, 1);
    for (char *to = pattern; *path; *to++ = *path++)
        if (strchr("*?[\\", *path))
            *to++ = '\\';
    return pattern;
}

static char *print_digits(char *to, long long value, int places) {
    char digits[32];
    int count = 0;
    if (value < 0)
        *to++ = '-';
    for (unsigned long long left = llabs(value); left || count <= places; left /= 10)
        digits[count++] = (char)('0' + left % 10);
    while (count) {
        if (count == places)
            *to++ = '.';
        *to++ = digits[--count];
    }
    return to;
}

char *print_integer(char *to, long long value) {
    return print_digits(to, value, 0);
}

char *print_decimal(char *to, double value, int places) {
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    return print_digits(to, llrint(value * scales[places]), places);
}
