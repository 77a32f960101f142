#include "pipeline/formats/keys/forms.h"
#include "pipeline/system/libc.h"

bool is_reference(const Node *node) {
    return node->kind == NODE_TEXT && node->text[0] == '$' && node->line;
}

static bool means_unset(const char *text) {
    return same_name(text, "auto") || same_name(text, "none");
}

bool parameter_may_be_unset(const Parameter *parameter) {
    return parameter->fallback && parameter->type != CHOICE && means_unset(parameter->fallback);
}

bool leaves_unset(const Parameter *parameter, const Node *node) {
    return parameter_may_be_unset(parameter) && node->kind == NODE_TEXT && means_unset(node->text);
}

bool split_text(Pool *pool, const Node **node, const char *separator, size_t most) {
    const Node *text = *node;
    if (text->kind != NODE_TEXT)
        return true;

    size_t parts = 1;
    for (const char *at = text->text; *at; at++)
        parts += *at == *separator;
    Node *list = pool_copy(pool, text, 1, sizeof *text);
    const Node **items = pool_take(pool, parts, sizeof(Node *));
    char *rest = pool_copy(pool, text->text, strlen(text->text) + 1, 1);
    if (!list || !items || !rest)
        return false;

    list->kind = NODE_LIST;
    list->items = items;
    while (rest) {
        const char *part = strsep(&rest, list->count + 1 < most ? separator : "");
        items[list->count++] = node_from_text(pool, part, text);
    }
    *node = list;
    return true;
}

bool split_record(Pool *pool, const Node **node, const Parameter *fields) {
    const bool has_own_joiner =
        fields->joiner && (*node)->kind == NODE_TEXT && strstr((*node)->text, fields->joiner);
    return split_text(pool, node, has_own_joiner ? fields->joiner : "=", count_keys(fields));
}

size_t count_records(const Parameter *parameter, const Node *node) {
    if (node->kind != NODE_MAP)
        return node->count;
    return node_find(node, parameter->fields->name) ? 1 : node->count / 2;
}

Node record_in(const Parameter *parameter, const Node *node, size_t index) {
    if (node->kind == NODE_LIST)
        return *node->items[index];
    if (node_find(node, parameter->fields->name))
        return *node;

    Node pair = *node;
    pair.kind = NODE_LIST;
    pair.items += 2 * index;
    pair.count = 2;
    return pair;
}

size_t count_keys(const Parameter *table) {
    size_t count = 0;
    while (table[count].name)
        count++;
    return count;
}

const char *path_of(Pool *pool, const Node *node) {
    char home[PATH_SIZE];
    const char *addressed = path_of_address(pool, node->text);
    if (addressed != node->text)
        return addressed;
    if (node->text[0] == '~' && (path_is_separator(node->text[1]) || !node->text[1]) && path_of_home(home))
        return pool_print(pool, "%s%s", home, node->text + 1);
    if (!node->folder || path_is_absolute(node->text) || !strcmp(node->text, "-"))
        return node->text;
    return pool_print(pool, "%s/%s", node->folder, node->text);
}
