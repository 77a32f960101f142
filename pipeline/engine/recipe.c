/* Reads a recipe's structure, and applies the command line to it. */
#include "pipeline/engine/recipe.h"

#include "pipeline/engine/registry.h"
#include "pipeline/system/libc.h"
#include "pipeline/system/locale.h"

#include <string.h>

const char *const own_flags[] = {"set",     "out",  "seed",  "quality", "threads",
                                 "backend", "simd", "quiet", "help",    NULL};

static bool only_keys(Context *context, const Node *map, const char *const *keys) {
    for (size_t i = 0; i < map->count; i += 2) {
        Suggestion suggestion = {.wrong = map->items[i]->text};
        if (find_name(keys, &suggestion) < 0)
            return node_fail(
                context, map->items[i],
                "unknown key '%s'; did you mean '%s'? (Text with a comma needs quotes inside braces.)",
                suggestion.wrong, suggestion.best);
    }
    return true;
}

/* A copy that may be changed, with room for one more entry. */
static bool copy_map(Pool *pool, const Node *map, Node *copy) {
    const Node **items = pool_take(pool, map->count + 2, sizeof(Node *));
    if (!items)
        return false;
    for (size_t i = 0; i < map->count; i++)
        items[i] = map->items[i];

    *copy = *map;
    copy->kind = NODE_MAP;
    copy->items = items;
    return true;
}

static bool set_in_map(Pool *pool, Node *map, const Node *key, const Node *value) {
    if (!copy_map(pool, map, map))
        return false;

    size_t at = 0;
    while (at < map->count && !same_name(map->items[at]->text, key->text))
        at += 2;
    if (at == map->count)
        map->count += 2;
    map->items[at] = key;
    map->items[at + 1] = value;
    return true;
}

static bool read_params(Recipe *recipe, const Node *params) {
    static const char *const keys[] = {"default", "help", NULL};
    Pool *pool = recipe->pool;
    if (params->kind != NODE_MAP && !node_is_null(params))
        return node_fail(pool->context, params,
                         "params must be a map, as in 'points: {default: 1000, help: Number of dots}'");

    recipe->params = params;
    if (!copy_map(pool, params, &recipe->variables))
        return false;

    for (size_t i = 0; i < params->count; i += 2) {
        const Node *name = params->items[i], *declared = params->items[i + 1];
        int taken = find_name(own_flags, &(Suggestion){.wrong = name->text});
        if (taken >= 0)
            return node_fail(pool->context, name,
                             "--%s is one of dotwork's own flags; give this param another name",
                             own_flags[taken]);
        if (declared->kind != NODE_MAP)
            continue;
        if (!only_keys(pool->context, declared, keys))
            return false;

        const Node *value = node_find(declared, "default");
        Node flag = {.source = pool_print(pool, "--%s", name->text)};
        recipe->variables.items[i + 1] = value ? value : node_from_text(pool, "", &flag);
    }
    return true;
}

static bool read_use(Pool *pool, const Node *entry, Use *use) {
    Context *context = pool->context;
    if (entry->kind == NODE_LIST || (entry->kind == NODE_MAP && entry->count != 2))
        return node_fail(context, entry,
                         "write each stage as '- name: {key: value}', or indent its keys beneath its name");

    use->place = entry->kind == NODE_MAP ? entry->items[0] : entry;
    use->stage = stage_find(context, use->place->text);
    if (!use->stage)
        return node_prefix_error(context, use->place);

    const Node *settings = entry->kind == NODE_MAP ? entry->items[1] : node_from_text(pool, "", entry);
    if (settings->kind != NODE_MAP && !node_is_null(settings))
        return node_fail(context, settings, "keys and values are expected here, as in {%s: ...}",
                         use->stage->parameters->name);
    return copy_map(pool, settings, &use->settings);
}

bool recipe_read(Recipe *recipe, const Node *root) {
    static const char *const keys[] = {"about", "seed", "quality", "params", "stages", NULL};
    Pool *pool = recipe->pool;
    if (root->kind == NODE_MAP && !only_keys(pool->context, root, keys))
        return false;

    const Node *about = node_find(root, "about"), *params = node_find(root, "params");
    const Node *stages = node_find(root, "stages");
    if (!stages || stages->kind != NODE_LIST || !stages->count)
        return node_fail(pool->context, stages ? stages : root,
                         "a recipe needs 'stages:' with a list of stages beneath it");

    recipe->about = about ? about->text : "";
    if (!read_params(recipe, params ? params : node_from_text(pool, "", root)))
        return false;

    for (size_t i = 0; i < root->count; i += 2) {
        const bool is_flag = find_name(own_flags, &(Suggestion){.wrong = root->items[i]->text}) >= 0;
        if (is_flag && !set_in_map(pool, &recipe->flags, root->items[i], root->items[i + 1]))
            return false;
    }

    recipe->uses = pool_take(pool, stages->count, sizeof(Use));
    if (!recipe->uses)
        return false;
    for (size_t i = 0; i < stages->count; i++)
        if (!read_use(pool, stages->items[i], &recipe->uses[i]))
            return false;
    recipe->use_count = stages->count;
    return true;
}

Node recipe_begin(Pool *pool, const char *path, Recipe *recipe) {
    *recipe = (Recipe){.pool = pool,
                       .path = pool_print(pool, "%s", path),
                       .about = "",
                       .flags = {.kind = NODE_MAP, .text = ""}};
    const char *name = path_file_name(path);
    const int folder_length = (int)(name - path) - (name > path && path_is_separator(name[-1]));
    return (Node){.source = recipe->path,
                  .folder = name > path ? pool_print(pool, "%.*s", folder_length, path) : NULL};
}

bool recipe_parse(Pool *pool, const char *text, size_t size, const char *path, Recipe *recipe) {
    const Node origin = recipe_begin(pool, path, recipe), *root;
    Bytes bytes = {pool_take(pool, size + 1, 1), size};
    if (!bytes.data)
        return false;
    memcpy(bytes.data, text, size);
    if (!decode_text(pool, &bytes))
        return prefix_error(pool->context, "%s", path);
    return node_parse(pool, bytes.data, &origin, &root) && recipe_read(recipe, root);
}

bool recipe_open(Pool *pool, const char *path, Recipe *recipe) {
    Bytes bytes;
    return read_file(pool, path, MAX_RECIPE_BYTES, &bytes) &&
           recipe_parse(pool, bytes.data, bytes.size, path, recipe);
}

/* A value that starts like a YAML list or map is read as one. Any other is plain text, whatever is in it. */
static bool read_flag(Pool *pool, const char *flag, const char *text, const Node **value) {
    Node origin = {.source = flag};
    size_t length = strlen(text);
    const Node *read = node_from_text(pool, text, &origin);
    if (length && ((*text == '[' && text[length - 1] == ']') || (*text == '{' && text[length - 1] == '}'))) {
        if (!node_parse(pool, text, &origin, &read))
            return false;
    } else if (!*read->text) {
        return misuse(pool->context, "%s needs a value", flag);
    }
    *value = read;
    return true;
}

bool recipe_set_param(Recipe *recipe, const char *name, const char *value) {
    Pool *pool = recipe->pool;
    Suggestion suggestion = {.wrong = name};
    find_name(own_flags, &suggestion);
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Node **entry = recipe->variables.items + i;
        if (same_name(entry[0]->text, name))
            return read_flag(pool, pool_print(pool, "--%s", name), value, &entry[1]);
        suggest(&suggestion, entry[0]->text);
    }
    return misuse(pool->context, "this recipe has no flag --%s; did you mean --%s?", name, suggestion.best);
}

bool recipe_set_flag(Recipe *recipe, const char *name, const Node *value) {
    return set_in_map(recipe->pool, &recipe->flags, node_from_text(recipe->pool, name, value), value);
}

bool recipe_set_key(Recipe *recipe, const char *assignment) {
    Pool *pool = recipe->pool;
    char *text = pool_copy(pool, assignment, strlen(assignment) + 1, 1);
    char *key = strsep(&text, "="), *stage = strsep(&key, ".");
    if (!text || !key)
        return misuse(pool->context, "--set takes STAGE.KEY=VALUE, not '%s'", assignment);

    Node origin = {.source = pool_print(pool, "--set %s.%s", stage, key)};
    const Node *value;
    if (!read_flag(pool, origin.source, text, &value))
        return false;

    Suggestion suggestion = {.wrong = stage};
    bool found = false;
    for (size_t i = 0; i < recipe->use_count; i++) {
        Use *use = &recipe->uses[i];
        suggest(&suggestion, use->stage->name);
        if (!same_name(use->stage->name, stage))
            continue;
        if (!set_in_map(pool, &use->settings, node_from_text(pool, key, &origin), value))
            return false;
        found = recipe->has_overrides = true;
    }
    return found || node_fail(pool->context, &origin, "this recipe has no stage '%s'; did you mean '%s'?",
                              stage, suggestion.best);
}
