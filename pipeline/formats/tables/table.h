/* Splits CSV text into rows and fields, however a spreadsheet saved it. */
#pragma once

#include "pipeline/base/text.h"

enum { MAX_FIELDS = 256 };

typedef struct {
    char *rest;
    char separator;
    size_t line, next_line; /* where the current row starts, and the next */
    char *fields[MAX_FIELDS];
    int count; /* of fields; 0 at the end */
} Table;

/* Goes to the first row that has a field called `column`, passing over any title above it. */
bool table_open(Context *context, Table *table, char *text, const char *column);
/* Goes to the next row that is not blank. */
bool table_next(Context *context, Table *table);
/* A field as a number, with a decimal point or a decimal comma. */
bool table_number(const Table *table, int field, double *number);
