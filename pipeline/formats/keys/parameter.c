/* Reads values from nodes, as a table of parameters describes them. */
#include "pipeline/formats/keys/parameter.h"

#include "pipeline/base/given.h"
#include "pipeline/formats/keys/forms.h"
#include "pipeline/formats/keys/sequence.h"

#include <math.h>
#include <string.h>

/* Replaces $name by that param's value. */
static bool resolve(const Scope *scope, const Node **node) {
    const Node *use = *node, *variables = scope->variables;
    if (!is_reference(use))
        return true;

    Suggestion suggestion = {.wrong = use->text + 1};
    for (size_t i = 0; i < variables->count; i += 2) {
        if (same_name(variables->items[i]->text, suggestion.wrong)) {
            scope->variable_used[i / 2] = true;
            *node = variables->items[i + 1];
            return true;
        }
        suggest(&suggestion, variables->items[i]->text);
    }

    Context *context = scope->pool->context;
    if (!*suggestion.best)
        return node_fail(context, use, "unknown param '%s'; declare it under params", use->text);
    return node_fail(context, use, "unknown param '%s'; did you mean '$%s'?", use->text, suggestion.best);
}

static const char *join_choices(Pool *pool, const char *const *choices) {
    const char *joined = *choices ? *choices : "";
    for (int i = 1; *choices && choices[i]; i++)
        joined = pool_print(pool, "%s|%s", joined, choices[i]);
    return joined;
}

static bool read_choice(Pool *pool, const char *const *choices, const char *text, int *index) {
    Suggestion suggestion = {.wrong = text};
    *index = find_name(choices, &suggestion);
    return *index >= 0 || misuse(pool->context, "'%s' is not one of %s; did you mean '%s'?", text,
                                 join_choices(pool, choices), suggestion.best);
}

static bool read_number(Context *context, const Parameter *parameter, const char *text, void *value) {
    static bool (*const parsers[])(Context *, const char *, double *) = {
        [COUNT] = parse_count, [NUMBER] = parse_number, [LENGTH] = parse_length, [TIME] = parse_time};
    double number;
    if (!parsers[parameter->type](context, text, &number))
        return false;

    const char *unit = parameter->type == LENGTH ? "mm" : "";
    if (number < parameter->least || number > parameter->most)
        return misuse(context, "%s is out of range; the limits are %.10g%s and %.10g%s", text,
                      parameter->least, unit, parameter->most, unit);
    if (parameter->type == COUNT)
        *(int64_t *)value = (int64_t)number;
    else
        *(double *)value = number;
    return true;
}

/* A file that the recipe names and that is not there is the recipe's fault. */
static bool add_input(const Scope *scope, const char *path) {
    if (given_named(scope->pool->context, path))
        return true;
    if (context_may_read(scope->pool->context, path) && input_files_add(scope->pool, scope->inputs, path))
        return true;
    scope->pool->context->status = DOTWORK_MISUSE;
    return false;
}

static bool read_path(const Scope *scope, const Parameter *parameter, const Node *node, const char **path) {
    if (parameter->type == SPRITE && !names_a_file(node->text)) {
        *path = node->text;
        return read_choice(scope->pool, parameter->choices, node->text, &(int){0});
    }
    *path = path_of(scope->pool, node);
    return parameter->type == PATH || add_input(scope, *path);
}

static bool read_sequence(const Scope *scope, const Node *node, List *list) {
    const char *pattern = path_of(scope->pool, node);
    if (given_named(scope->pool->context, pattern)) {
        *list = (List){.items = pool_copy(scope->pool, &pattern, 1, sizeof pattern), .count = 1};
        return list->items;
    }

    if (!context_may_read(scope->pool->context, pattern) || !sequence_list(scope->pool, pattern, list))
        return false;
    for (size_t i = 0; i < list->count; i++)
        if (!add_input(scope, ((const char *const *)list->items)[i]))
            return false;
    return true;
}

static bool read_text(const Scope *scope, const Parameter *parameter, const Node *node, void *value) {
    Context *context = scope->pool->context;
    if (node->kind != NODE_TEXT)
        return misuse(context, "one value is expected here, not a list or a map");

    switch (parameter->type) {
    case COUNT:
    case NUMBER:
    case LENGTH:
    case TIME:
        return read_number(context, parameter, node->text, value);
    case SWITCH:
        return parse_switch(context, node->text, value);
    case CHOICE:
        return read_choice(scope->pool, parameter->choices, node->text, value);
    case COLOUR:
        return parse_colour(context, node->text, value);
    case PAGE:
        return parse_page(context, node->text, value);
    case TEXT:
        *(const char **)value = node->text;
        return is_utf8(node->text) || misuse(context, "the text is not UTF-8");
    case SEQUENCE:
        return read_sequence(scope, node, value);
    default:
        return read_path(scope, parameter, node, value);
    }
}

static bool read_formats(const Scope *scope, const Parameter *parameter, const Node *list,
                         unsigned *formats) {
    Context *context = scope->pool->context;
    if (list->kind != NODE_LIST || !list->count)
        return node_fail(context, list, "formats: a list of some of %s is expected",
                         join_choices(scope->pool, scope->formats));

    for (size_t i = 0; i < list->count; i++) {
        const Node *item = list->items[i];
        if (!resolve(scope, &item))
            return false;
        if (!read_choice(scope->pool, scope->formats, item->text, &(int){0})) {
            context_prefix(context, "formats");
            return node_prefix_error(context, item);
        }

        int own = find_name(parameter->choices, &(Suggestion){.wrong = item->text});
        if (own >= 0)
            *formats |= 1U << own;
    }
    return true;
}

static bool read_value(const Scope *scope, const Parameter *parameter, const Node *node, const Node *parent,
                       void *record);

/* A record is a map, or its first fields in order: as a list, or as text joined by "=". */
static bool read_record(const Scope *scope, const Parameter *table, const Node *node, void *record) {
    Context *context = scope->pool->context;
    if (!resolve(scope, &node) || !node_check_colour(context, node))
        return false;
    if (node->kind == NODE_MAP)
        return parameters_read(scope, table, node, record);

    const size_t fields = count_keys(table);
    const Node *list = node;
    if (!split_record(scope->pool, &list, table))
        return false;
    if (list->count > fields)
        return node_fail(context, node, "at most %zu values are expected here", fields);

    for (size_t i = 0; i < fields; i++)
        if (!read_value(scope, &table[i], i < list->count ? list->items[i] : NULL, node, record))
            return false;
    return true;
}

static bool read_list(const Scope *scope, const Parameter *parameter, const Node *node, List *list) {
    const size_t count = count_records(parameter, node);
    if ((double)count < parameter->least || (double)count > parameter->most)
        return node_fail(scope->pool->context, node, "%s: has %zu entries, but takes from %.0f to %.0f",
                         parameter->name, count, parameter->least, parameter->most);

    char *items = pool_take(scope->pool, count, parameter->record_size);
    if (!items)
        return false;
    for (size_t i = 0; i < count; i++) {
        Node record = record_in(parameter, node, i);
        if (!read_record(scope, parameter->fields, &record, items + i * parameter->record_size))
            return false;
    }
    *list = (List){items, count, node};
    return true;
}

static void leave_unset(const Parameter *parameter, void *value) {
    if (parameter->type == NUMBER || parameter->type == LENGTH || parameter->type == TIME)
        *(double *)value = NAN;
    else if (parameter->type == COLOUR)
        *(Colour *)value = (Colour){{NAN, NAN, NAN}};
}

/* `node` is NULL where the parent does not mention the parameter. */
static bool read_value(const Scope *scope, const Parameter *parameter, const Node *node, const Node *parent,
                       void *record) {
    Context *context = scope->pool->context;
    void *value = (char *)record + parameter->offset;
    bool takes_colours = parameter->type == COLOUR || parameter->type == LIST;
    if (node && (!resolve(scope, &node) || (takes_colours && !node_check_colour(context, node))))
        return false;

    if (!node || node_is_null(node)) {
        if (!parameter->fallback)
            return node_fail(context, node ? node : parent, "'%s' needs a value: %s", parameter->name,
                             parameter->help);
        node = node_from_text(scope->pool, parameter->fallback, parent);
    }
    if (parameter->automatic && node->kind == NODE_TEXT && same_name(node->text, "auto"))
        node = node_from_text(scope->pool, parameter->automatic, node);
    if (leaves_unset(parameter, node)) {
        leave_unset(parameter, value);
        return true;
    }

    if (parameter->type == LIST)
        return split_text(scope->pool, &node, ",", MAX_RECIPE_NODES) &&
               read_list(scope, parameter, node, value);
    if (parameter->type == FORMATS)
        return split_text(scope->pool, &node, ",", MAX_RECIPE_NODES) &&
               read_formats(scope, parameter, node, value);
    if (read_text(scope, parameter, node, value))
        return true;

    if (node->line)
        context_prefix(context, "%s", parameter->name);
    return node_prefix_error(context, node);
}

static bool check_key(Context *context, const Parameter *table, const Node *key) {
    Suggestion suggestion = {.wrong = key->text};
    for (const Parameter *parameter = table; parameter->name; parameter++) {
        if (same_name(parameter->name, key->text))
            return true;
        suggest(&suggestion, parameter->name);
    }

    if (strspn(key->text, "0123456789"))
        return node_fail(context, key,
                         "a comma before '%s' splits a value in two; write numbers without commas",
                         key->text);
    return node_fail(context, key, "unknown key '%s'; did you mean '%s'?", key->text, suggestion.best);
}

bool parameters_read(const Scope *scope, const Parameter *table, const Node *map, void *record) {
    Context *context = scope->pool->context;
    if (map->kind != NODE_MAP && !node_is_null(map))
        return node_fail(context, map, "keys and values are expected here, as in {%s: ...}", table->name);
    for (size_t i = 0; i < map->count; i += 2)
        if (!check_key(context, table, map->items[i]))
            return false;

    for (const Parameter *parameter = table; parameter->name; parameter++)
        if (!read_value(scope, parameter, node_find(map, parameter->name), map, record))
            return false;
    return context_continues(context);
}
