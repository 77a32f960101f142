#include "pipeline/recipe/node.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

enum { MAX_ANCHORS = 1000, MAX_KEYS = 1000 };

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text;
    const Node *origin;
    Pool *pool;
    Error *error;
    struct {
        const char *name;
        const Node *node;
    } anchors[MAX_ANCHORS];
    int anchor_count;
} Reader;

void node_locate(const Node *node, Error *error) {
    if (node->line)
        error_prefix(error, "%s:%d:%d", node->source, node->line, node->column);
    else
        error_prefix(error, "%s", node->source);
}

static Node place_of(const Node *origin, size_t line, size_t column) {
    return (Node){.text = "",
                  .weight = 1,
                  .source = origin->source,
                  .folder = origin->folder,
                  .line = (int)line,
                  .column = (int)column};
}

const Node *node_from_text(const char *text, const Node *origin, Pool *pool) {
    Node *node = pool_take(pool, 1, sizeof *node);
    *node = place_of(origin, origin->line, origin->column);
    node->text = trim(pool_print(pool, "%s", text));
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

static const char *line_start(const char *text, size_t line) {
    for (; line && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text;
}

/* YAML reads `key: #ff0000` as a key with no value and a comment. */
static const char *bare_colour(const char *line) {
    for (const char *at = line; *at && *at != '\n'; at++) {
        if ((*at == '"' || *at == '\'') && (at == line || !isalnum((unsigned char)at[-1])))
            at += 1 + strcspn(at + 1, *at == '"' ? "\"\n" : "'\n");
        if (!*at || *at == '\n')
            break;
        if (*at != '#' || (at > line && isalnum((unsigned char)at[-1])) || (at > line && at[-1] == '='))
            continue;
        size_t digits = strspn(at + 1, "0123456789abcdefABCDEF");
        const char *before = at;
        while (before > line && before[-1] == ' ')
            before--;
        bool as_value = before > line && strchr(":,[-", before[-1]);
        return as_value && (digits == 3 || digits == 6) && !isalnum((unsigned char)at[digits + 1]) ? at
                                                                                                   : NULL;
    }
    return NULL;
}

static bool check_colours(const Reader *reader) {
    const char *line = reader->text;
    for (size_t number = 0;; number++, line = line_start(line, 1)) {
        const char *colour = bare_colour(line);
        if (colour) {
            Node place = place_of(reader->origin, number + 1, colour - line + 1);
            return node_fail(&place, reader->error,
                             "an unquoted # starts a comment; write the colour in quotes, as \"%.*s\"",
                             1 + (int)strspn(colour + 1, "0123456789abcdefABCDEF"), colour);
        }
        if (!strchr(line, '\n'))
            break;
    }
    return true;
}

static bool next_event(Reader *reader) {
    yaml_event_delete(&reader->event);
    if (yaml_parser_parse(&reader->parser, &reader->event))
        return true;
    if (reader->parser.error == YAML_MEMORY_ERROR)
        out_of_memory();
    yaml_mark_t mark = reader->parser.problem_mark;
    Node place = place_of(reader->origin, mark.line + 1, mark.column + 1);
    const char *line = line_start(reader->text, mark.line);
    if (line[strspn(line, " ")] == '\t')
        return node_fail(&place, reader->error, "this line is indented with a tab; YAML allows only spaces");
    const char *odd_space = strstr(reader->text, "\xc2\xa0");
    if (odd_space && odd_space < line + strcspn(line, "\n"))
        return node_fail(
            &place, reader->error,
            "%s; on or before this line is a no-break space, which YAML does not take for a space",
            reader->parser.problem);
    const char *context = reader->parser.context;
    return node_fail(&place, reader->error, "%s%s%s", reader->parser.problem, context ? ", " : "",
                     context ? context : "");
}

static bool check_key(const Node *map, const Node *key, Error *error) {
    if (key->kind != NODE_TEXT)
        return node_fail(key, error, "a key must be a plain name");
    if (map->count / 2 >= MAX_KEYS)
        return node_fail(key, error, "more than %d keys in one place", MAX_KEYS);
    return !node_find(map, key->text) || node_fail(key, error, "duplicate key '%s'", key->text);
}

static bool read_node(Reader *reader, int depth, const Node **result);

static bool read_items(Reader *reader, int depth, Node *node) {
    bool read;
    while ((read = next_event(reader)) && reader->event.type != YAML_SEQUENCE_END_EVENT &&
           reader->event.type != YAML_MAPPING_END_EVENT) {
        const Node *item;
        read = read_node(reader, depth + 1, &item) &&
               (node->kind == NODE_LIST || node->count % 2 || check_key(node, item, reader->error));
        if (!read)
            break;
        node->items = grow(node->items, node->count, sizeof(Node *));
        node->items[node->count++] = item;
        node->weight += item->weight;
        node->height = item->height < node->height ? node->height : item->height + 1;
        if (node->weight > MAX_RECIPE_NODES || node->height > MAX_RECIPE_DEPTH) {
            read = node_fail(node, reader->error,
                             "its aliases expand beyond the limit of %d values or %d levels",
                             MAX_RECIPE_NODES, MAX_RECIPE_DEPTH);
            break;
        }
    }
    if (node->items)
        pool_adopt(reader->pool, node->items);
    return read;
}

static bool read_node(Reader *reader, int depth, const Node **result) {
    const yaml_event_t *event = &reader->event;
    Node *node = pool_take(reader->pool, 1, sizeof *node);
    *node = place_of(reader->origin, event->start_mark.line + 1, event->start_mark.column + 1);
    *result = node;
    if (depth > MAX_RECIPE_DEPTH)
        return node_fail(node, reader->error, "nested deeper than the limit of %d levels", MAX_RECIPE_DEPTH);
    if (event->type == YAML_ALIAS_EVENT) {
        for (int i = reader->anchor_count; i--;)
            if (!strcmp(reader->anchors[i].name, (const char *)event->data.alias.anchor)) {
                *result = reader->anchors[i].node;
                return true;
            }
        return node_fail(node, reader->error, "no anchor '%s' is complete before this alias",
                         event->data.alias.anchor);
    }
    const yaml_char_t *anchor = event->type == YAML_SCALAR_EVENT           ? event->data.scalar.anchor
                                : event->type == YAML_SEQUENCE_START_EVENT ? event->data.sequence_start.anchor
                                                                           : event->data.mapping_start.anchor;
    const char *name = anchor ? pool_print(reader->pool, "%s", anchor) : NULL;
    if (event->type == YAML_SCALAR_EVENT) {
        node->text = trim(pool_print(reader->pool, "%s", event->data.scalar.value));
        node->quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    } else {
        node->kind = event->type == YAML_SEQUENCE_START_EVENT ? NODE_LIST : NODE_MAP;
        if (!read_items(reader, depth, node))
            return false;
    }
    if (name && reader->anchor_count == MAX_ANCHORS)
        return node_fail(node, reader->error, "more than %d anchors", MAX_ANCHORS);
    if (name) {
        reader->anchors[reader->anchor_count].name = name;
        reader->anchors[reader->anchor_count++].node = node;
    }
    return true;
}

static bool read_document(Reader *reader, const Node **root) {
    if (!next_event(reader)) /* the stream starts */
        return false;
    if (!next_event(reader))
        return false;
    if (reader->event.type != YAML_DOCUMENT_START_EVENT)
        return node_fail(reader->origin, reader->error, "it is empty");
    if (!next_event(reader) || !read_node(reader, 0, root) || !next_event(reader))
        return false;
    if (!next_event(reader))
        return false;
    Node place = place_of(reader->origin, reader->event.start_mark.line + 1, 1);
    return reader->event.type == YAML_STREAM_END_EVENT ||
           node_fail(&place, reader->error, "a second document starts here; a recipe is one document");
}

bool node_parse(const char *text, const Node *origin, Pool *pool, const Node **root, Error *error) {
    Reader reader = {.text = text, .origin = origin, .pool = pool, .error = error};
    if (!yaml_parser_initialize(&reader.parser))
        out_of_memory();
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));
    bool read = check_colours(&reader) && read_document(&reader, root);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return read;
}
