#include "pipeline/recipe/parameter.h"

#include <math.h>
#include <string.h>

static bool means_unset(const char *text) {
    return same_name(text, "auto") || same_name(text, "none");
}

bool parameter_may_be_unset(const Parameter *parameter) {
    return parameter->fallback && parameter->type != CHOICE && means_unset(parameter->fallback);
}

static bool resolve(const Scope *scope, const Node **node, Error *error) {
    if ((*node)->kind != NODE_TEXT || (*node)->text[0] != '$' || !(*node)->line)
        return true;
    Suggestion suggestion = {.wrong = (*node)->text + 1};
    for (size_t i = 0; i < scope->variables->count; i += 2) {
        suggest(&suggestion, scope->variables->items[i]->text);
        if (same_name(scope->variables->items[i]->text, suggestion.wrong)) {
            scope->variable_used[i / 2] = true;
            *node = scope->variables->items[i + 1];
            return true;
        }
    }
    return *suggestion.best
               ? node_fail(*node, error, "unknown param '%s'; did you mean '$%s'?", (*node)->text,
                           suggestion.best)
               : node_fail(*node, error, "unknown param '%s'; declare it under params", (*node)->text);
}

/* Text as a list of at most `most` parts. */
static const Node *split(const Node *node, const char *separator, size_t most, Pool *pool) {
    Node *list = pool_adopt(pool, duplicate(node, 1, sizeof *node));
    list->kind = NODE_LIST;
    size_t parts = 1;
    for (const char *at = node->text; *at; at++)
        parts += *at == *separator;
    list->items = pool_take(pool, parts, sizeof(Node *));
    for (char *rest = pool_print(pool, "%s", node->text); rest;) {
        const char *part = strsep(&rest, list->count + 1 < most ? separator : "");
        list->items[list->count++] = node_from_text(part, node, pool);
    }
    return list;
}

static int find_choice(const char *choices, const char *text, Error *error) {
    char name[64];
    Suggestion suggestion = {.wrong = text};
    for (int i = 0; choice_name(choices, i, name, sizeof name); i++) {
        if (same_name(name, text))
            return i;
        suggest(&suggestion, name);
    }
    error_set(error, STATUS_MISUSE, "'%s' is not one of %s; did you mean '%s'?", text, choices,
              suggestion.best);
    return -1;
}

static bool read_number(const Parameter *parameter, const char *text, void *value, Error *error) {
    double number;
    if (!(parameter->type == COUNT    ? parse_count
          : parameter->type == LENGTH ? parse_length
                                      : parse_number)(text, &number, error))
        return false;
    const char *unit = parameter->type == LENGTH ? "mm" : "";
    if (number < parameter->least || number > parameter->most)
        return misuse(error, "%s is out of range; the limits are %.10g%s and %.10g%s", text, parameter->least,
                      unit, parameter->most, unit);
    if (parameter->type == COUNT)
        *(long *)value = (long)number;
    else
        *(double *)value = number;
    return true;
}

static bool read_path(const Parameter *parameter, const Node *node, const Scope *scope, const char **path,
                      Error *error) {
    *path = node->text;
    if (parameter->type == SPRITE && !strpbrk(*path, "./"))
        return find_choice(parameter->choices, *path, error) >= 0;
    if (node->folder && **path != '/' && strcmp(*path, "-") != 0)
        *path = pool_print(scope->pool, "%s/%s", node->folder, *path);
    if (parameter->type == PATH || folder_add_input(scope->folder, *path, error))
        return true;
    error->status = STATUS_MISUSE;
    return false;
}

static bool read_text(const Parameter *parameter, const Node *node, const Scope *scope, void *value,
                      Error *error) {
    if (node->kind != NODE_TEXT)
        return misuse(error, "one value is expected here, not a list or a map");
    switch (parameter->type) {
    case COUNT:
    case NUMBER:
    case LENGTH:
        return read_number(parameter, node->text, value, error);
    case SWITCH:
        return parse_switch(node->text, value, error);
    case CHOICE:
        return (*(int *)value = find_choice(parameter->choices, node->text, error)) >= 0;
    case COLOUR:
        return parse_colour(node->text, value, error);
    case PAGE:
        return parse_page(node->text, value, error);
    case TEXT:
        *(const char **)value = node->text;
        return is_utf8(node->text) || misuse(error, "the text is not UTF-8");
    default:
        return read_path(parameter, node, scope, value, error);
    }
}

static bool read_formats(const Parameter *parameter, const Node *list, const Scope *scope, unsigned *formats,
                         Error *error) {
    if (list->kind != NODE_LIST || !list->count)
        return node_fail(list, error, "formats: a list of some of %s is expected", scope->formats);
    for (size_t i = 0; i < list->count; i++) {
        const Node *item = list->items[i];
        if (!resolve(scope, &item, error))
            return false;
        if (find_choice(scope->formats, item->text, error) < 0) {
            error_prefix(error, "formats");
            node_locate(item, error);
            return false;
        }
        Error of_another_stage;
        int index = find_choice(parameter->choices, item->text, &of_another_stage);
        *formats |= index < 0 ? 0 : 1U << index;
    }
    return true;
}

static bool read_value(const Parameter *parameter, const Node *node, const Node *parent, const Scope *scope,
                       void *record, Error *error);

/* A record is a map, or its first fields in order: as a list, or as text joined by "=". */
static bool read_record(const Parameter *table, const Node *node, const Scope *scope, void *record,
                        Error *error) {
    if (!resolve(scope, &node, error))
        return false;
    if (node->kind == NODE_MAP)
        return parameters_read(table, node, scope, record, error);
    size_t fields = 0;
    while (table[fields].name)
        fields++;
    const Node *list = node->kind == NODE_TEXT ? split(node, "=", fields, scope->pool) : node;
    if (list->count > fields)
        return node_fail(node, error, "at most %zu values are expected here", fields);
    for (size_t i = 0; i < fields; i++)
        if (!read_value(&table[i], i < list->count ? list->items[i] : NULL, node, scope, record, error))
            return false;
    return true;
}

static bool read_list(const Parameter *parameter, const Node *node, const Scope *scope, List *list,
                      Error *error) {
    /* A map is one record if it has the first field's key, and otherwise gives two fields with each entry. */
    bool single = node->kind == NODE_MAP && node_find(node, parameter->fields->name);
    bool pairs = node->kind == NODE_MAP && !single;
    list->count = single ? 1 : pairs ? node->count / 2 : node->count;
    if ((double)list->count < parameter->least || (double)list->count > parameter->most)
        return node_fail(node, error, "%s: has %zu entries, but takes from %.0f to %.0f", parameter->name,
                         list->count, parameter->least, parameter->most);
    list->items = pool_take(scope->pool, list->count, parameter->record_size);
    for (size_t i = 0; i < list->count; i++) {
        Node pair = *node;
        pair.kind = NODE_LIST;
        pair.items += pairs ? 2 * i : 0;
        pair.count = 2;
        if (!read_record(parameter->fields,
                         single  ? node
                         : pairs ? &pair
                                 : node->items[i],
                         scope, (char *)list->items + i * parameter->record_size, error))
            return false;
    }
    return true;
}

static bool read_value(const Parameter *parameter, const Node *node, const Node *parent, const Scope *scope,
                       void *record, Error *error) {
    void *value = (char *)record + parameter->offset;
    if (node && !resolve(scope, &node, error))
        return false;
    if (!node || node_is_null(node)) {
        if (!parameter->fallback)
            return node_fail(node ? node : parent, error, "'%s' needs a value: %s", parameter->name,
                             parameter->help);
        node = node_from_text(parameter->fallback, parent, scope->pool);
    }
    if (parameter_may_be_unset(parameter) && node->kind == NODE_TEXT && means_unset(node->text)) {
        if (parameter->type == NUMBER || parameter->type == LENGTH)
            *(double *)value = NAN;
        else if (parameter->type == COLOUR)
            *(Colour *)value = (Colour){{NAN, NAN, NAN}};
        return true;
    }
    if (parameter->type == LIST || parameter->type == FORMATS) {
        node = node->kind == NODE_TEXT ? split(node, ",", MAX_RECIPE_NODES, scope->pool) : node;
        return parameter->type == LIST ? read_list(parameter, node, scope, value, error)
                                       : read_formats(parameter, node, scope, value, error);
    }
    if (read_text(parameter, node, scope, value, error))
        return true;
    if (node->line)
        error_prefix(error, "%s", parameter->name);
    node_locate(node, error);
    return false;
}

bool parameters_read(const Parameter *table, const Node *map, const Scope *scope, void *record,
                     Error *error) {
    if (map->kind != NODE_MAP && !node_is_null(map))
        return node_fail(map, error, "keys and values are expected here, as in {%s: ...}", table->name);
    for (size_t i = 0; i < map->count; i += 2) {
        Suggestion suggestion = {.wrong = map->items[i]->text};
        const Parameter *parameter = table;
        for (; parameter->name && !same_name(parameter->name, suggestion.wrong); parameter++)
            suggest(&suggestion, parameter->name);
        if (!parameter->name && strspn(suggestion.wrong, "0123456789"))
            return node_fail(map->items[i], error,
                             "a comma before '%s' splits a value in two; write numbers without commas",
                             suggestion.wrong);
        if (!parameter->name)
            return node_fail(map->items[i], error, "unknown key '%s'; did you mean '%s'?", suggestion.wrong,
                             suggestion.best);
    }
    for (const Parameter *parameter = table; parameter->name; parameter++)
        if (!read_value(parameter, node_find(map, parameter->name), map, scope, record, error))
            return false;
    return true;
}
