/* Builds nodes from YAML's events, and explains its errors. */
#include "pipeline/libraries/yaml.h"
#include "pipeline/formats/keys/node.h"
#include "pipeline/libraries/optional.h"

#include <ctype.h>
#include <string.h>

enum { MAX_ANCHORS = 1000, MAX_KEYS = 1000, MAX_MERGED_KEYS = 100000 };

#define HEX_DIGITS "0123456789abcdefABCDEF"

/* One line of the text. */
typedef struct {
    size_t number; /* from 0 */
    const char *start;
    const char *colour; /* a comment where a value belongs, if it begins like a colour; else NULL */
} TextLine;

typedef struct {
    Context *context;
    Pool *pool;
    const YamlEvent *event, *end; /* the one in hand, and past the last */
    const char *text;
    const Node *origin;
    TextLine line; /* no later than the event */
    struct {
        const char *name;
        const Node *node;
    } anchors[MAX_ANCHORS];
    int anchor_count;
    size_t merged_keys;
} TreeBuilder;

static Node place_of(const TreeBuilder *reader, size_t line, size_t column) {
    return (Node){.text = "",
                  .weight = 1,
                  .source = reader->origin->source,
                  .folder = reader->origin->folder,
                  .line = (int)line + 1,
                  .column = (int)column + 1};
}

static const char *find_comment(const char *line) {
    for (const char *at = line; *at && *at != '\n'; at++) {
        bool in_word = at > line && (isalnum((unsigned char)at[-1]) || at[-1] == '=');
        if (*at == '#' && !in_word)
            return at;
        if ((*at != '"' && *at != '\'') || in_word)
            continue;
        at += 1 + strcspn(at + 1, *at == '"' ? "\"\n" : "'\n");
        if (!*at || *at == '\n')
            return NULL;
    }
    return NULL;
}

/* The last character before a place on a line that is not a space; 0 if there is none. */
static char mark_before(const char *line, const char *at) {
    while (at > line && at[-1] == ' ')
        at--;
    return (char)(at > line ? at[-1] : 0);
}

static TextLine line_at(const char *start, size_t number) {
    TextLine line = {number, start, NULL};
    const char *comment = find_comment(start);
    if (!comment)
        return line;

    size_t digits = strspn(comment + 1, HEX_DIGITS);
    char before = mark_before(start, comment);
    if (before && strchr(":,[-", before) && (digits == 3 || digits == 6) &&
        !isalnum((unsigned char)comment[digits + 1]))
        line.colour = comment;
    return line;
}

/* False at the end of the text. */
static bool next_line(TextLine *line) {
    const char *end = strchr(line->start, '\n');
    if (end)
        *line = line_at(end + 1, line->number + 1);
    return end;
}

static void go_to_line(TextLine *line, size_t number) {
    while (line->number < number)
        if (!next_line(line))
            return;
}

static Node colour_on(const TreeBuilder *reader, const TextLine *line) {
    Node place = place_of(reader, line->number, line->colour - line->start);
    place.lost_colour =
        pool_print(reader->pool, "%.*s", 1 + (int)strspn(line->colour + 1, HEX_DIGITS), line->colour);
    return place;
}

/* Within brackets, a colour that YAML takes for a comment leaves no null behind to be found later: the list
 * is just shorter, or its end is lost and the text does not parse. */
static bool check_colours_in_brackets(const TreeBuilder *reader, bool is_broken) {
    TextLine line = line_at(reader->text, 0);
    do {
        if (!line.colour)
            continue;
        const char *after = line.colour + 1 + strspn(line.colour + 1, HEX_DIGITS);
        after += strspn(after, " ");
        bool in_list = strchr(",[", mark_before(line.start, line.colour)) && strchr(",]\n", *after);
        if (in_list || (is_broken && *after && strchr(",]}", *after))) {
            Node place = colour_on(reader, &line);
            return node_check_colour(reader->context, &place);
        }
    } while (next_line(&line));
    return true;
}

/* What has no line comes from no flag, and that is all that is known of it. */
static Node place_of_event(const TreeBuilder *reader) {
    Node place = place_of(reader, 0, 0);
    place.line = reader->event->line > 0 ? reader->event->line : -1;
    place.column = reader->event->column;
    return place;
}

static bool explain_fault(const TreeBuilder *reader) {
    const char *problem = reader->event->text;
    const Node place = place_of_event(reader);
    if (!check_colours_in_brackets(reader, true))
        return false;

    TextLine line = line_at(reader->text, 0);
    go_to_line(&line, place.line - 1);
    if (line.start[strspn(line.start, " ")] == '\t')
        return node_fail(reader->context, &place,
                         "this line is indented with a tab; YAML allows only spaces");
    const char *odd_space = strstr(reader->text, "\xc2\xa0");
    if (odd_space && odd_space < line.start + strcspn(line.start, "\n"))
        return node_fail(
            reader->context, &place,
            "%s; on or before this line is a no-break space, which YAML does not take for a space", problem);
    return node_fail(reader->context, &place, "%s", problem);
}

/* Events end only after the root does, or with a fault, or deeper than they are read. */
static bool next_event(TreeBuilder *reader) {
    return (++reader->event)->kind != EVENT_FAULT || explain_fault(reader);
}

static bool check_key(Context *context, const Node *map, const Node *key) {
    if (key->kind != NODE_TEXT)
        return node_fail(context, key, "a key must be a plain name");
    if (map->count / 2 >= MAX_KEYS)
        return node_fail(context, key, "more than %d keys in one place", MAX_KEYS);
    return !node_find(map, key->text) || node_fail(context, key, "duplicate key '%s'", key->text);
}

static bool add_item(TreeBuilder *reader, Node *node, const Node *item) {
    if (node->kind == NODE_MAP && node->count % 2 == 0 && !check_key(reader->context, node, item))
        return false;
    node->items = pool_grow(reader->pool, node->items, node->count, sizeof(Node *));
    if (!node->items)
        return false;
    node->items[node->count++] = item;

    node->weight += item->weight;
    if (item->height >= node->height)
        node->height = item->height + 1;
    if (node->weight > MAX_RECIPE_NODES || node->height > MAX_RECIPE_DEPTH)
        return node_fail(reader->context, node,
                         "its aliases expand beyond the limit of %d values or %d levels", MAX_RECIPE_NODES,
                         MAX_RECIPE_DEPTH);
    return true;
}

/* The map's own keys win over merged ones, and earlier maps over later. */
static bool merge_into(TreeBuilder *reader, Node *map, const Node *merged) {
    bool is_list = merged->kind == NODE_LIST;
    for (size_t m = 0; m < (is_list ? merged->count : 1); m++) {
        const Node *from = is_list ? merged->items[m] : merged;
        if (from->kind != NODE_MAP)
            return node_fail(reader->context, from, "<< takes a map, or a list of maps");

        /* Keys that are passed over cost time too, so they count towards the limit. */
        reader->merged_keys += from->count / 2;
        if (reader->merged_keys > MAX_MERGED_KEYS)
            return node_fail(reader->context, map, "more than %d keys are merged", MAX_MERGED_KEYS);
        for (size_t i = 0; i < from->count; i += 2) {
            if (node_find(map, from->items[i]->text))
                continue;
            if (!add_item(reader, map, from->items[i]) || !add_item(reader, map, from->items[i + 1]))
                return false;
        }
    }
    return true;
}

static bool read_node(TreeBuilder *reader, int depth, const Node **result);

static bool read_items(TreeBuilder *reader, int depth, Node *node) {
    const Node *merged = NULL;
    while (next_event(reader)) {
        if (reader->event->kind == EVENT_END)
            return !merged || merge_into(reader, node, merged);

        const Node *item;
        if (!read_node(reader, depth + 1, &item))
            return false;
        bool is_key = node->kind == NODE_MAP && node->count % 2 == 0;
        if (!is_key || item->quoted || strcmp(item->text, "<<") != 0) {
            if (!add_item(reader, node, item))
                return false;
        } else if (merged) {
            return node_fail(reader->context, item, "duplicate key '<<'; merge several maps as <<: [*a, *b]");
        } else if (!next_event(reader) || !read_node(reader, depth + 1, &merged)) {
            return false;
        }
    }
    return false;
}

static bool read_alias(const TreeBuilder *reader, const Node *place, const Node **result) {
    const char *name = reader->event->text;
    for (int i = reader->anchor_count - 1; i >= 0; i--)
        if (!strcmp(reader->anchors[i].name, name)) {
            *result = reader->anchors[i].node;
            return true;
        }
    return node_fail(reader->context, place, "no anchor '%s' is complete before this alias", name);
}

static void read_scalar(TreeBuilder *reader, Node *node) {
    const YamlEvent *event = reader->event;
    go_to_line(&reader->line, event->line > 0 ? event->line - 1 : 0);
    node->quoted = event->is_quoted;
    if (!*event->text && !node->quoted && reader->line.colour)
        *node = colour_on(reader, &reader->line);
    else
        node->text = node_from_text(reader->pool, event->text, node)->text;
}

static bool read_node(TreeBuilder *reader, int depth, const Node **result) {
    const YamlEvent *event = reader->event;
    Node *node = pool_take(reader->pool, 1, sizeof *node);
    if (!node)
        return false;
    *node = place_of_event(reader);
    *result = node;
    if (depth > MAX_RECIPE_DEPTH)
        return node_fail(reader->context, node, "nested deeper than the limit of %d levels",
                         MAX_RECIPE_DEPTH);
    if (event->kind == EVENT_ALIAS)
        return read_alias(reader, node, result);

    const char *anchor = event->anchor;
    if (event->kind == EVENT_TEXT) {
        read_scalar(reader, node);
    } else {
        node->kind = event->kind == EVENT_LIST ? NODE_LIST : NODE_MAP;
        if (!read_items(reader, depth, node))
            return false;
    }
    if (!anchor)
        return true;

    if (reader->anchor_count == MAX_ANCHORS)
        return node_fail(reader->context, node, "more than %d anchors", MAX_ANCHORS);
    reader->anchors[reader->anchor_count].name = anchor;
    reader->anchors[reader->anchor_count++].node = node;
    return true;
}

static bool read_document(TreeBuilder *reader, const Node **root) {
    if (reader->event == reader->end)
        return node_fail(reader->context, reader->origin, "it is empty");
    if (reader->event->kind == EVENT_FAULT)
        return explain_fault(reader);
    if (!read_node(reader, 0, root))
        return false;
    if (reader->event + 1 == reader->end)
        return true;
    if (!next_event(reader))
        return false;

    const Node place = place_of(reader, reader->event->line - 1, 0);
    return node_fail(reader->context, &place, "a second document starts here; a recipe is one document");
}

/* `text` is what the events came from, or is empty. */
static bool build_nodes(Pool *pool, const YamlEvents *events, const char *text, const Node *origin,
                        const Node **root) {
    TreeBuilder reader = {.context = pool->context,
                          .pool = pool,
                          .event = events->list,
                          .end = events->count ? events->list + events->count : NULL,
                          .text = text,
                          .origin = origin,
                          .line = line_at(text, 0)};
    return context_continues(pool->context) && check_colours_in_brackets(&reader, false) &&
           read_document(&reader, root) && context_continues(pool->context);
}

/* A host's tree may share nodes, or lead back into itself. */
static bool flatten(YamlEvents *events, const dotwork_node *node, int depth) {
    Context *context = events->pool->context;
    if (depth > MAX_RECIPE_DEPTH || events->count > 2 * (size_t)MAX_RECIPE_NODES)
        return misuse(context, "it is beyond the limit of %d values or %d levels", MAX_RECIPE_NODES,
                      MAX_RECIPE_DEPTH);

    YamlEvent event = {EVENT_TEXT, node->text ? node->text : "", .line = node->line, .column = node->column,
                       .is_quoted = node->kind == DOTWORK_QUOTED_TEXT};
    if (node->kind != DOTWORK_LIST && node->kind != DOTWORK_MAP)
        return yaml_add(events, event);
    if ((node->count && !node->items) || (node->kind == DOTWORK_MAP && node->count % 2))
        return misuse(context, "a list lacks its items, or a map a value");

    event.kind = node->kind == DOTWORK_MAP ? EVENT_MAP : EVENT_LIST;
    bool is_whole = yaml_add(events, event);
    for (size_t i = 0; is_whole && i < node->count; i++)
        is_whole = flatten(events, &node->items[i], depth + 1);
    return is_whole && yaml_add(events, (YamlEvent){.kind = EVENT_END});
}

/* Text pasted from Markdown has its YAML between two lines that start with ```. All else becomes blank lines,
 * so that errors keep their line numbers. */
static const char *without_fences(Pool *pool, const char *text) {
    const char *whole = pool_print(pool, "\n%s", text);
    const char *first = strstr(whole, "\n```"), *second = first ? strstr(first + 1, "\n```") : NULL;
    if (!first)
        return text;

    const char *after_first = first + 1 + strcspn(first + 1, "\n");
    const bool only_closes = !second && !after_first[strspn(after_first, " \n")];
    const char *start = only_closes ? whole : after_first, *end = only_closes ? first : second;
    char *kept = (char *)pool_print(pool, "%.*s\n", end ? (int)(end - whole) : (int)strlen(whole), whole);
    for (size_t i = 0; *kept && i < (size_t)(start - whole); i++)
        kept[i] = kept[i] == '\n' ? '\n' : ' ';
    return *kept ? kept + 1 : kept;
}

static bool read_tree(Pool *pool, const dotwork_node *tree, const char *text, const Node *origin,
                      const Node **root) {
    Pool scratch = {.context = pool->context};
    YamlEvents events = {.pool = &scratch};
    const bool is_read = (flatten(&events, tree, 0) || node_prefix_error(pool->context, origin)) &&
                         build_nodes(pool, &events, text, origin, root);
    pool_free(&scratch);
    return is_read;
}

bool node_parse(Pool *pool, const char *text, const Node *origin, const Node **root) {
    const dotwork_host *host = &pool->context->host;
    text = without_fences(pool, text);
    if (library_absence("yaml") && host->parse_yaml) {
        dotwork_node tree = {0};
        const char *fault = host->parse_yaml(host->user, text, &tree);
        if (!fault)
            return read_tree(pool, &tree, text, origin, root);
        YamlEvent event = {EVENT_FAULT, fault, .line = tree.line > 0 ? tree.line : 1, .column = tree.column};
        return build_nodes(pool, &(YamlEvents){.list = &event, .count = 1}, text, origin, root);
    }

    Pool scratch = {.context = pool->context};
    YamlEvents events;
    const bool is_read = (yaml_read_events(&scratch, text, MAX_RECIPE_DEPTH + 1, &events) ||
                          node_prefix_error(pool->context, origin)) &&
                         build_nodes(pool, &events, text, origin, root);
    pool_free(&scratch);
    return is_read;
}

bool node_from_tree(Pool *pool, const dotwork_node *tree, const Node *origin, const Node **root) {
    return read_tree(pool, tree, "", origin, root);
}

bool node_from_words(Pool *pool, const char *const *words, const Node *origin, const Node **root) {
    static const YamlEventKind kinds[] = {
        ['='] = EVENT_TEXT, ['\''] = EVENT_TEXT, ['['] = EVENT_LIST, ['{'] = EVENT_MAP, ['.'] = EVENT_END};
    Pool scratch = {.context = pool->context};
    YamlEvents events = {.pool = &scratch};
    for (; *words; words++)
        yaml_add(&events, (YamlEvent){kinds[(uint8_t) * *words], *words + 1, .is_quoted = **words == '\''});
    const bool is_read = build_nodes(pool, &events, "", origin, root);
    pool_free(&scratch);
    return is_read;
}
