/* Reads a recipe's structure, and applies the command line to it. */
#include "pipeline/recipe/recipe.h"

#include <string.h>

static bool only_keys(const Node *map, const char *keys, Error *error) {
    for (size_t i = 0; i < map->count; i += 2) {
        Suggestion suggestion = {.wrong = map->items[i]->text};
        char name[16];
        bool known = false;
        for (int k = 0; choice_name(keys, k, name, sizeof name); k++) {
            known |= same_name(name, suggestion.wrong);
            suggest(&suggestion, name);
        }
        if (!known)
            return node_fail(
                map->items[i], error,
                "unknown key '%s'; did you mean '%s'? (Text with a comma needs quotes inside braces.)",
                suggestion.wrong, suggestion.best);
    }
    return true;
}

/* A copy that may be changed, with room for one more entry. */
static Node copy_map(const Node *map, Pool *pool) {
    Node copy = *map;
    copy.kind = NODE_MAP;
    copy.items = pool_take(pool, map->count + 2, sizeof(Node *));
    for (size_t i = 0; i < map->count; i++)
        copy.items[i] = map->items[i];
    return copy;
}

static bool read_params(Recipe *recipe, const Node *params, Error *error) {
    if (params->kind != NODE_MAP && !node_is_null(params))
        return node_fail(params, error,
                         "params must be a map, as in 'points: {default: 1000, help: Number of dots}'");
    recipe->params = params;
    recipe->variables = copy_map(params, recipe->pool);
    for (size_t i = 0; i < params->count; i += 2) {
        const Node *name = params->items[i], *declared = params->items[i + 1];
        char flag[16];
        for (int k = 0; choice_name(OWN_FLAGS, k, flag, sizeof flag); k++)
            if (same_name(flag, name->text))
                return node_fail(name, error,
                                 "--%s is one of dotwork's own flags; give this param another name", flag);
        if (declared->kind != NODE_MAP)
            continue;
        if (!only_keys(declared, "default|help", error))
            return false;
        const Node *value = node_find(declared, "default");
        Node flag_place = {.source = pool_print(recipe->pool, "--%s", name->text)};
        recipe->variables.items[i + 1] = value ? value : node_from_text("", &flag_place, recipe->pool);
    }
    return true;
}

static bool read_use(Use *use, const Node *entry, Pool *pool, Error *error) {
    if (entry->kind == NODE_LIST || (entry->kind == NODE_MAP && entry->count != 2))
        return node_fail(entry, error,
                         "write each stage as '- name: {key: value}', or indent its keys beneath its name");
    use->place = entry->kind == NODE_MAP ? entry->items[0] : entry;
    const Node *settings = entry->kind == NODE_MAP ? entry->items[1] : node_from_text("", entry, pool);
    use->stage = stage_find(use->place->text, error);
    if (!use->stage) {
        node_locate(use->place, error);
        return false;
    }
    if (settings->kind != NODE_MAP && !node_is_null(settings))
        return node_fail(settings, error, "keys and values are expected here, as in {%s: ...}",
                         use->stage->parameters->name);
    use->settings = copy_map(settings, pool);
    return true;
}

bool recipe_parse(Recipe *recipe, Bytes *bytes, const char *path, Pool *pool, Error *error) {
    *recipe = (Recipe){.pool = pool, .path = path};
    const char *slash = strrchr(path, '/');
    Node origin = {.source = path,
                   .folder = slash ? pool_print(pool, "%.*s", (int)(slash - path), path) : NULL};
    if (!decode_text(bytes, error)) {
        error->status = STATUS_MISUSE;
        return blame(error, "%s", path);
    }
    const Node *root;
    if (!node_parse(bytes->data, &origin, pool, &root, error))
        return false;
    if (root->kind == NODE_MAP && !only_keys(root, "about|params|stages", error))
        return false;
    const Node *about = node_find(root, "about"), *params = node_find(root, "params"),
               *stages = node_find(root, "stages");
    if (!stages || stages->kind != NODE_LIST || !stages->count)
        return node_fail(stages ? stages : root, error,
                         "a recipe needs 'stages:' with a list of stages beneath it");
    recipe->about = about ? about->text : "";
    if (!read_params(recipe, params ? params : node_from_text("", root, pool), error))
        return false;
    recipe->uses = pool_take(pool, stages->count, sizeof(Use));
    for (; recipe->use_count < stages->count; recipe->use_count++)
        if (!read_use(&recipe->uses[recipe->use_count], stages->items[recipe->use_count], pool, error))
            return false;
    return true;
}

/* A value that starts like a YAML list or map is read as one. Any other is plain text, whatever is in it. */
static bool flag_value(const char *flag, const char *text, Pool *pool, const Node **value, Error *error) {
    Node origin = {.source = flag};
    size_t length = strlen(text);
    if (length && ((*text == '[' && text[length - 1] == ']') || (*text == '{' && text[length - 1] == '}')))
        return node_parse(text, &origin, pool, value, error);
    *value = node_from_text(text, &origin, pool);
    return *(*value)->text || misuse(error, "%s needs a value", flag);
}

bool recipe_set_param(Recipe *recipe, const char *name, const char *value, Error *error) {
    Suggestion suggestion = {.wrong = name};
    char flag[16];
    for (int k = 0; choice_name(OWN_FLAGS, k, flag, sizeof flag); k++)
        suggest(&suggestion, flag);
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        if (same_name(recipe->variables.items[i]->text, name))
            return flag_value(pool_print(recipe->pool, "--%s", name), value, recipe->pool,
                              &recipe->variables.items[i + 1], error);
        suggest(&suggestion, recipe->variables.items[i]->text);
    }
    return misuse(error, "this recipe has no flag --%s; did you mean --%s?", name, suggestion.best);
}

bool recipe_set_key(Recipe *recipe, const char *assignment, Error *error) {
    char *value = pool_print(recipe->pool, "%s", assignment), *key = strsep(&value, "="),
         *stage = strsep(&key, ".");
    if (!value || !key)
        return misuse(error, "--set takes STAGE.KEY=VALUE, not '%s'", assignment);
    Node origin = {.source = pool_print(recipe->pool, "--set %s.%s", stage, key)};
    Suggestion suggestion = {.wrong = stage};
    bool found = false;
    for (size_t i = 0; i < recipe->use_count; i++) {
        suggest(&suggestion, recipe->uses[i].stage->name);
        if (!same_name(recipe->uses[i].stage->name, stage))
            continue;
        found = recipe->has_overrides = true;
        Node *settings = &recipe->uses[i].settings;
        *settings = copy_map(settings, recipe->pool);
        size_t at = 0;
        while (at < settings->count && !same_name(settings->items[at]->text, key))
            at += 2;
        if (at == settings->count)
            settings->count += 2;
        settings->items[at] = node_from_text(key, &origin, recipe->pool);
        if (!flag_value(origin.source, value, recipe->pool, &settings->items[at + 1], error))
            return false;
    }
    return found || node_fail(&origin, error, "this recipe has no stage '%s'; did you mean '%s'?", stage,
                              suggestion.best);
}
