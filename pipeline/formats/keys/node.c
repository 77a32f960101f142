#include "pipeline/formats/keys/node.h"

#include <string.h>

const char *node_place(const Node *node, char *place) {
    snprintf(place, PLACE_ROOM, ":%d:%d", node->line, node->column);
    return node->line > 0 ? place : "";
}

bool node_prefix_error(Context *context, const Node *node) {
    context->is_located = true;
    char place[PLACE_ROOM];
    return prefix_error(context, "%s%s", node->source, node_place(node, place));
}

const Node *node_from_text(Pool *pool, const char *text, const Node *origin) {
    static const Node empty = {.text = "", .weight = 1, .source = ""};
    Node *node = pool_take(pool, 1, sizeof *node);
    char *copy = pool_copy(pool, text, strlen(text) + 1, 1);
    if (!node || !copy)
        return &empty;

    *node = (Node){.text = trim(copy),
                   .weight = 1,
                   .source = origin->source,
                   .folder = origin->folder,
                   .line = origin->line,
                   .column = origin->column};
    return node;
}

const Node *node_find(const Node *map, const char *key) {
    for (size_t i = 0; map->kind == NODE_MAP && i < map->count; i += 2)
        if (same_name(map->items[i]->text, key))
            return map->items[i + 1];
    return NULL;
}

bool node_is_null(const Node *node) {
    return node->kind == NODE_TEXT &&
           (!*node->text || (!node->quoted && (same_name(node->text, "null") || !strcmp(node->text, "~"))));
}

bool node_check_colour(Context *context, const Node *node) {
    if (!node->lost_colour)
        return true;
    return node_fail(context, node, "an unquoted # starts a comment; write the colour in quotes, as \"%s\"",
                     node->lost_colour);
}
