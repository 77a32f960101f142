/* A JSON Schema for recipes, made from the stage tables, so that editors can complete and check keys. */
#include "pipeline/api/topics.h"

static void print_record(FILE *file, const Parameter *table);

static void print_choices(FILE *file, const char *const *choices) {
    fputs("{\"enum\": [", file);
    for (int i = 0; choices[i]; i++)
        fprintf(file, "%s\"%s\"", i ? ", " : "", choices[i]);
    fputs("]}", file);
}

static void print_forms(FILE *file, const Parameter *parameter) {
    switch (parameter->type) {
    case COUNT:
    case NUMBER:
        fprintf(file,
                "{\"type\": \"%s\", \"minimum\": %.10g, \"maximum\": %.10g}, {\"type\": \"string\", "
                "\"pattern\": \"^([-+.0-9]|auto$|none$)\"}",
                parameter->type == COUNT ? "integer" : "number", parameter->least, parameter->most);
        break;
    case LENGTH:
        fputs("{\"const\": 0}, {\"type\": \"string\", \"pattern\": \"^([-+.0-9]|auto$|none$)\"}", file);
        break;
    case SWITCH:
        fputs("{\"type\": \"boolean\"}", file);
        break;
    case CHOICE:
        print_choices(file, parameter->choices);
        break;
    case FORMATS:
        fputs(
            "{\"type\": \"string\"}, {\"type\": \"array\", \"items\": {\"anyOf\": [{\"type\": \"string\"}, ",
            file);
        print_choices(file, parameter->choices);
        fputs("]}}", file);
        break;
    case LIST:
        fputs("{\"type\": [\"string\", \"number\", \"object\"]}, {\"type\": \"array\", \"items\": "
              "{\"anyOf\": [{\"type\": [\"string\", \"number\", \"array\"]}, ",
              file);
        print_record(file, parameter->fields);
        fputs("]}}", file);
        break;
    default:
        fputs("{\"type\": [\"string\", \"number\"]}", file);
    }
}

static void print_record(FILE *file, const Parameter *table) {
    fputs("{\"type\": [\"object\", \"null\"], \"additionalProperties\": false, \"required\": [", file);
    int required = 0;
    for (const Parameter *parameter = table; parameter->name; parameter++)
        if (!parameter->fallback)
            fprintf(file, "%s\"%s\"", required++ ? ", " : "", parameter->name);
    fputs("], \"properties\": {", file);
    for (const Parameter *parameter = table; parameter->name; parameter++) {
        fprintf(file, "%s\n    \"%s\": {\"description\": ", parameter == table ? "" : ",", parameter->name);
        put_json(file, parameter->help);
        fputs(", \"anyOf\": [{\"$ref\": \"#/definitions/param\"}, ", file);
        print_forms(file, parameter);
        fputs("]}", file);
    }
    fputs("}}", file);
}

bool describe_schema(const Question *question) {
    FILE *file = question->file;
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
        file);
    for (const Stage *const *stage = all_stages; *stage; stage++) {
        fprintf(file, "%s\n  \"%s\": {\"description\": ", stage == all_stages ? "" : ",", (*stage)->name);
        put_json(file, (*stage)->about);
        fputs(", \"allOf\": [", file);
        print_record(file, (*stage)->parameters);
        fputs("]}", file);
    }
    fputs("}}}}}\n", file);
    return true;
}
