#include "pipeline/formats/tables/table.h"

#include <math.h>
#include <string.h>

/* Unquotes one field in place, and returns the character that ended it; '"' if the quote never closes. */
static char take_field(Table *table, char **field) {
    char *from = table->rest;
    while (*from == ' ')
        from++;
    char *to = from;
    *field = from;
    bool quoted = *from == '"';
    if (quoted)
        from++;

    while (*from && (quoted || (*from != table->separator && *from != '\n'))) {
        char next = *from++;
        table->next_line += next == '\n';
        if (!quoted || next != '"')
            *to++ = next;
        else if (*from == '"')
            *to++ = *from++;
        else
            quoted = false;
    }

    char end = (char)(quoted ? '"' : *from);
    table->rest = from + (*from != 0);
    *to = 0;
    *field = trim(*field);
    return end;
}

bool table_next(Context *context, Table *table) {
    for (table->count = 0; *table->rest; table->count = 0) {
        table->line = table->next_line;
        bool blank = true;
        for (char end = table->separator; end == table->separator;) {
            if (table->count == MAX_FIELDS)
                return fail(context, "line %zu has more than %d fields", table->line, MAX_FIELDS);
            end = take_field(table, &table->fields[table->count]);
            if (end == '"')
                return fail(context, "line %zu has a quote that is never closed", table->line);
            blank &= !*table->fields[table->count++];
        }
        table->next_line++;
        if (!blank)
            return true;
    }
    return true;
}

static bool is_header(const char *line, char separator, const char *column) {
    char copy[8192];
    snprintf(copy, sizeof copy, "%.*s", (int)strcspn(line, "\n"), line);
    Table trial = {.rest = copy, .separator = separator};
    bool split = table_next(&(Context){0}, &trial) && trial.count > 1;
    for (int i = 0; split && i < trial.count; i++)
        if (same_name(trial.fields[i], column))
            return true;
    return false;
}

bool table_open(Context *context, Table *table, char *text, const char *column) {
    enum { MOST_TITLE_LINES = 20 };
    for (size_t line = 1; line <= MOST_TITLE_LINES && *text; line++) {
        for (const char *separator = ",;\t|"; *separator; separator++)
            if (is_header(text, *separator, column)) {
                *table = (Table){.rest = text, .separator = *separator, .next_line = line};
                return table_next(context, table);
            }
        text += strcspn(text, "\n");
        text += *text != 0;
    }
    return fail(context, "it has no header row with a column called '%s'", column);
}

/* Up to 15 digits and their power of ten are exact as doubles, so one division rounds as strtod does. */
static bool read_short_decimal(const char *text, double *number) {
    enum { MOST_DIGITS = 15 };
    long long whole = 0, scale = 1;
    int digits = 0;
    for (bool has_point = false; *text; text++) {
        if (*text == '.' && !has_point) {
            has_point = true;
            continue;
        }
        if (*text < '0' || *text > '9' || ++digits > MOST_DIGITS)
            return false;
        whole = 10 * whole + (*text - '0');
        scale *= has_point ? 10 : 1;
    }

    *number = (double)whole / (double)scale;
    return digits > 0;
}

bool table_number(const Table *table, int field, double *number) {
    if (read_short_decimal(table->fields[field], number))
        return true;

    char digits[64], *end;
    size_t length = strlen(table->fields[field]);
    if (length >= sizeof digits || strspn(table->fields[field], "0123456789+-.,eE") < length)
        return false;
    memcpy(digits, table->fields[field], length + 1);
    char *comma = strchr(digits, ',');
    if (comma)
        *comma = '.';
    *number = strtod(digits, &end);
    return end != digits && !*end && isfinite(*number);
}
