/* Writes JSON. `key` is NULL within a list, and at the top. */
#pragma once

#include "pipeline/base/units.h"

#include <stdio.h>

/* Starts as {.file = file}. */
typedef struct {
    FILE *file;
    bool needs_comma;
} JsonWriter;

void open_map(JsonWriter *json, const char *key);
void close_map(JsonWriter *json);
void open_list(JsonWriter *json, const char *key);
void close_list(JsonWriter *json);

/* NULL gives null. In text that is not UTF-8, "?" stands for all that is not ASCII. */
void add_text(JsonWriter *json, const char *key, const char *text);
/* What is not finite gives null. */
void add_number(JsonWriter *json, const char *key, double number);
void add_switch(JsonWriter *json, const char *key, bool is_on);
/* As "#rrggbb". */
void add_colour(JsonWriter *json, const char *key, Colour colour);
void add_numbers(JsonWriter *json, const char *key, const double *numbers, int count);
/* `names` end with NULL, or are NULL. */
void add_names(JsonWriter *json, const char *key, const char *const *names);
