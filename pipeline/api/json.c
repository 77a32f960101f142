#include "pipeline/api/json.h"

#include "pipeline/base/text.h"

#include <math.h>

static void put_string(FILE *file, const char *text) {
    if (is_utf8(text)) {
        put_json(file, text);
        return;
    }
    fputc('"', file);
    for (; *text; text++)
        fputc(*text & 128 || *text < ' ' || *text == '"' || *text == '\\' ? '?' : *text, file);
    fputc('"', file);
}

static void begin_value(JsonWriter *json, const char *key) {
    if (json->needs_comma)
        fputc(',', json->file);
    json->needs_comma = true;
    if (!key)
        return;
    put_string(json->file, key);
    fputc(':', json->file);
}

static void open_bracket(JsonWriter *json, const char *key, char bracket) {
    begin_value(json, key);
    fputc(bracket, json->file);
    json->needs_comma = false;
}

static void close_bracket(JsonWriter *json, char bracket) {
    fputc(bracket, json->file);
    json->needs_comma = true;
}

void open_map(JsonWriter *json, const char *key) {
    open_bracket(json, key, '{');
}

void close_map(JsonWriter *json) {
    close_bracket(json, '}');
}

void open_list(JsonWriter *json, const char *key) {
    open_bracket(json, key, '[');
}

void close_list(JsonWriter *json) {
    close_bracket(json, ']');
}

void add_text(JsonWriter *json, const char *key, const char *text) {
    begin_value(json, key);
    if (text)
        put_string(json->file, text);
    else
        fputs("null", json->file);
}

void add_number(JsonWriter *json, const char *key, double number) {
    begin_value(json, key);
    if (isfinite(number))
        fprintf(json->file, number == floor(number) && fabs(number) < 1e16 ? "%.0f" : "%.15g", number);
    else
        fputs("null", json->file);
}

void add_switch(JsonWriter *json, const char *key, bool is_on) {
    begin_value(json, key);
    fputs(is_on ? "true" : "false", json->file);
}

void add_colour(JsonWriter *json, const char *key, Colour colour) {
    begin_value(json, key);
    fprintf(json->file, "\"#%06x\"", colour_to_hex(colour));
}

void add_numbers(JsonWriter *json, const char *key, const double *numbers, int count) {
    open_list(json, key);
    for (int i = 0; i < count; i++)
        add_number(json, NULL, numbers[i]);
    close_list(json);
}

void add_names(JsonWriter *json, const char *key, const char *const *names) {
    open_list(json, key);
    for (; names && *names; names++)
        add_text(json, NULL, *names);
    close_list(json);
}
