/* A JSON Schema for recipes, made from the stage tables, so that editors can complete and check keys. */
#include "apps/cli/cli.h"

static void print_record(const Parameter *table);

static void print_choices(const char *const *choices) {
    fputs("{\"enum\": [", stdout);
    for (int i = 0; choices[i]; i++)
        printf("%s\"%s\"", i ? ", " : "", choices[i]);
    fputs("]}", stdout);
}

static void print_forms(const Parameter *parameter) {
    switch (parameter->type) {
    case COUNT:
    case NUMBER:
        printf("{\"type\": \"%s\", \"minimum\": %.10g, \"maximum\": %.10g}, {\"type\": \"string\", "
               "\"pattern\": \"^([-+.0-9]|auto$|none$)\"}",
               parameter->type == COUNT ? "integer" : "number", parameter->least, parameter->most);
        break;
    case LENGTH:
        fputs("{\"const\": 0}, {\"type\": \"string\", \"pattern\": \"^([-+.0-9]|auto$|none$)\"}", stdout);
        break;
    case SWITCH:
        fputs("{\"type\": \"boolean\"}", stdout);
        break;
    case CHOICE:
        print_choices(parameter->choices);
        break;
    case FORMATS:
        fputs(
            "{\"type\": \"string\"}, {\"type\": \"array\", \"items\": {\"anyOf\": [{\"type\": \"string\"}, ",
            stdout);
        print_choices(parameter->choices);
        fputs("]}}", stdout);
        break;
    case LIST:
        fputs("{\"type\": [\"string\", \"number\", \"object\"]}, {\"type\": \"array\", \"items\": "
              "{\"anyOf\": [{\"type\": [\"string\", \"number\", \"array\"]}, ",
              stdout);
        print_record(parameter->fields);
        fputs("]}}", stdout);
        break;
    default:
        fputs("{\"type\": [\"string\", \"number\"]}", stdout);
    }
}

static void print_record(const Parameter *table) {
    fputs("{\"type\": [\"object\", \"null\"], \"additionalProperties\": false, \"required\": [", stdout);
    int required = 0;
    for (const Parameter *parameter = table; parameter->name; parameter++)
        if (!parameter->fallback)
            printf("%s\"%s\"", required++ ? ", " : "", parameter->name);
    fputs("], \"properties\": {", stdout);
    for (const Parameter *parameter = table; parameter->name; parameter++) {
        printf("%s\n    \"%s\": {\"description\": ", parameter == table ? "" : ",", parameter->name);
        put_json(stdout, parameter->help);
        fputs(", \"anyOf\": [{\"$ref\": \"#/definitions/param\"}, ", stdout);
        print_forms(parameter);
        fputs("]}", stdout);
    }
    fputs("}}", stdout);
}

void print_schema(void) {
    fputs(
        "{\"$schema\": \"http://json-schema.org/draft-07/schema#\", \"title\": \"dotwork recipe\",\n"
        "\"type\": \"object\", \"additionalProperties\": false, \"required\": [\"stages\"],\n"
        "\"definitions\": {\"param\": {\"type\": [\"string\", \"null\"], \"pattern\": \"^\\\\$\"}},\n"
        "\"properties\": {\"about\": {\"type\": \"string\"},\n"
        "\"seed\": {\"type\": \"integer\", \"minimum\": 0}, \"quality\": {\"enum\": [\"draft\", \"normal\", "
        "\"best\"]},\n"
        "\"params\": {\"type\": \"object\", \"additionalProperties\": {\"additionalProperties\": false, "
        "\"properties\": {\"default\": {}, \"help\": {\"type\": \"string\"}}}},\n"
        "\"stages\": {\"type\": \"array\", \"minItems\": 1, \"items\": {\"type\": [\"object\", \"string\"], "
        "\"minProperties\": 1, \"maxProperties\": 1, \"additionalProperties\": false, \"properties\": {",
        stdout);
    for (const Stage *const *stage = all_stages; *stage; stage++) {
        printf("%s\n  \"%s\": {\"description\": ", stage == all_stages ? "" : ",", (*stage)->name);
        put_json(stdout, (*stage)->about);
        fputs(", \"allOf\": [", stdout);
        print_record((*stage)->parameters);
        fputs("]}", stdout);
    }
    puts("}}}}}");
}
