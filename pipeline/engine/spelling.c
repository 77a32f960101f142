#include "pipeline/engine/spelling.h"

#include "pipeline/base/given.h"
#include "pipeline/engine/registry.h"
#include "pipeline/formats/keys/forms.h"

typedef struct {
    Pool *pool;
    const Node *variables;
    const char *current;
    const Stage *stage;
    Spelling *spelling;
} Speller;

static const Node *spell_value(const Speller *speller, const Parameter *key, const Node *node);

static void bind_param(const Speller *speller, const Parameter *key, const char *name) {
    const Node *variables = speller->variables;
    for (size_t i = 0; i < variables->count; i += 2) {
        Binding *binding = &speller->spelling->params[i / 2];
        if (binding->key || !same_name(variables->items[i]->text, name))
            continue;

        *binding = (Binding){speller->stage, key, variables->items[i + 1]};
        if (!is_reference(binding->value))
            binding->value = spell_value(speller, key, binding->value);
    }
}

static const Node *spell_path(const Speller *speller, const Parameter *key, const Node *node) {
    Pool *pool = speller->pool;
    Spelling *spelling = speller->spelling;
    if (given_named(pool->context, node->text))
        return node;

    const char *path = path_of(pool, node);
    if (!path_is_absolute(path))
        path = pool_print(pool, "%s/%s", speller->current, path);

    NamedPath *paths = pool_grow(pool, spelling->paths, spelling->path_count, sizeof *paths);
    if (paths) {
        spelling->paths = paths;
        paths[spelling->path_count++] = (NamedPath){path, key->type == SEQUENCE};
    }
    return node_from_text(pool, path, node);
}

/* A list or a map at the same place, whose items are yet to be added. NULL when memory runs out. */
static Node *empty_like(Pool *pool, const Node *place, NodeKind kind, size_t room) {
    Node *node = pool_copy(pool, node_from_text(pool, "", place), 1, sizeof *node);
    const Node **items = pool_take(pool, room, sizeof(Node *));
    if (!node || !items)
        return NULL;
    node->kind = kind;
    node->items = items;
    return node;
}

static const Node *spell_map(const Speller *speller, const Parameter *table, const Node *map) {
    Node *spelled = empty_like(speller->pool, map, NODE_MAP, map->count);
    for (size_t i = 0; spelled && i < map->count; i += 2) {
        const Node *name = map->items[i], *value = map->items[i + 1];
        const Parameter *key = table;
        while (key->name && !same_name(key->name, name->text))
            key++;

        spelled->items[spelled->count++] = key->name ? node_from_text(speller->pool, key->name, name) : name;
        spelled->items[spelled->count++] = key->name ? spell_value(speller, key, value) : value;
    }
    return spelled ? spelled : map;
}

static const Node *spell_record(const Speller *speller, const Parameter *table, const Node *node) {
    Pool *pool = speller->pool;
    const size_t fields = count_keys(table);
    const Node *map = node, *list = node;
    if (is_reference(node))
        return spell_value(speller, table, node);

    if (node->kind != NODE_MAP) {
        Node *named = empty_like(pool, node, NODE_MAP, 2 * fields);
        if (!named || !split_record(pool, &list, table) || list->count > fields)
            return node;
        for (size_t i = 0; i < list->count; i++) {
            named->items[named->count++] = node_from_text(pool, table[i].name, node);
            named->items[named->count++] = list->items[i];
        }
        map = named;
    }

    map = spell_map(speller, table, map);
    const Node *only = fields == 1 && map->count == 2 ? node_find(map, table->name) : NULL;
    return only ? only : map;
}

static const Node *spell_list(const Speller *speller, const Parameter *key, const Node *node) {
    Pool *pool = speller->pool;
    if (!split_text(pool, &node, ",", MAX_RECIPE_NODES) || (key->type == FORMATS && node->kind != NODE_LIST))
        return node;

    const size_t count = key->type == FORMATS ? node->count : count_records(key, node);
    Node *spelled = empty_like(pool, node, NODE_LIST, count);
    for (size_t i = 0; spelled && i < count; i++) {
        if (key->type == FORMATS && is_reference(node->items[i]))
            bind_param(speller, key, node->items[i]->text + 1);

        const Node written = record_in(key, node, i), *record = pool_copy(pool, &written, 1, sizeof written);
        if (!record)
            return node;
        spelled->items[spelled->count++] =
            key->type == FORMATS ? record : spell_record(speller, key->fields, record);
    }
    return spelled ? spelled : node;
}

static const Node *spell_value(const Speller *speller, const Parameter *key, const Node *node) {
    if (is_reference(node)) {
        bind_param(speller, key, node->text + 1);
        return node;
    }
    if (node_is_null(node) || leaves_unset(key, node))
        return node;
    if (key->type == LIST || key->type == FORMATS)
        return spell_list(speller, key, node);
    return node->kind == NODE_TEXT && is_path_key(key) && (key->type != SPRITE || names_a_file(node->text))
               ? spell_path(speller, key, node)
               : node;
}

bool recipe_spell_out(const Recipe *recipe, const char *current, Spelling *spelling) {
    Pool *pool = recipe->pool;
    *spelling = (Spelling){.params = pool_take(pool, recipe->variables.count / 2, sizeof(Binding)),
                           .settings = pool_take(pool, recipe->use_count, sizeof(Node *))};
    Speller speller = {pool, &recipe->variables, current, NULL, spelling};
    for (size_t i = 0; i < recipe->use_count && context_continues(pool->context); i++) {
        speller.stage = recipe->uses[i].stage;
        spelling->settings[i] = spell_map(&speller, speller.stage->parameters, &recipe->uses[i].settings);
    }
    return context_continues(pool->context);
}

const Node *spell_out_fallback(Pool *pool, const Parameter *key) {
    const Speller speller = {pool, &(Node){0}, "", NULL, &(Spelling){0}};
    if (!key->fallback)
        return NULL;
    return spell_value(&speller, key, node_from_text(pool, key->fallback, &(Node){.source = key->name}));
}
