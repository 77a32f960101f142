/* Writes a recipe out again, with its flags applied. */
#include "pipeline/engine/recipe_text.h"

#include "pipeline/engine/registry.h"
#include "pipeline/libraries/yaml.h"

static void put_text(YamlEvents *events, const char *text) {
    yaml_add(events, (YamlEvent){EVENT_TEXT, .text = text});
}

static void begin(YamlEvents *events, YamlEventKind kind, bool is_inline) {
    yaml_add(events, (YamlEvent){kind, .is_inline = is_inline});
}

static void end(YamlEvents *events) {
    yaml_add(events, (YamlEvent){.kind = EVENT_END});
}

static void put_node(YamlEvents *events, const Node *node) {
    if (node->kind == NODE_TEXT) {
        const bool is_null = node_is_null(node);
        yaml_add(events, (YamlEvent){EVENT_TEXT, is_null ? "null" : node->text,
                                     .is_quoted = node->quoted && !is_null});
        return;
    }

    /* A list of long records has a line for each. */
    const bool is_tall = node->kind == NODE_LIST && node->count && node->items[0]->count > 4;
    begin(events, node->kind == NODE_MAP ? EVENT_MAP : EVENT_LIST, !is_tall);
    for (size_t i = 0; i < node->count; i++)
        put_node(events, node->items[i]);
    end(events);
}

static bool holds_paths(const Parameter *key) {
    for (const Parameter *field = key->fields; field && field->name; field++)
        if (holds_paths(field))
            return true;
    return is_path_key(key);
}

/* As it was written, unless it may name files: the copy will be in another folder. */
static void put_value(YamlEvents *events, const Parameter *key, const Node *written, const Node *spelled) {
    put_node(events, key && holds_paths(key) ? spelled : written);
}

/* One whose only use a flag has replaced is left out, since a recipe may have no unused param. */
static void put_params(YamlEvents *events, const Recipe *recipe, const Spelling *spelling) {
    put_text(events, "params");
    begin(events, EVENT_MAP, false);
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Binding *binding = &spelling->params[i / 2];
        const Node *help = node_find(recipe->params->items[i + 1], "help");
        if (!binding->key)
            continue;

        put_text(events, recipe->variables.items[i]->text);
        begin(events, EVENT_MAP, true);
        put_text(events, "default");
        put_value(events, binding->key, recipe->variables.items[i + 1], binding->value);
        if (help) {
            put_text(events, "help");
            put_node(events, help);
        }
        end(events);
    }
    end(events);
}

static void put_use(YamlEvents *events, const Use *use, const Node *spelled) {
    begin(events, EVENT_MAP, false);
    put_text(events, use->stage->name);
    begin(events, EVENT_MAP, false);
    for (size_t i = 0; i < spelled->count; i += 2) {
        const char *name = spelled->items[i]->text;
        put_text(events, name);
        put_value(events, stage_parameter(use->stage, name), use->settings.items[i + 1],
                  spelled->items[i + 1]);
    }
    end(events);
    end(events);
}

static void put_recipe(YamlEvents *events, const Recipe *recipe, const Spelling *spelling) {
    begin(events, EVENT_MAP, false);
    if (*recipe->about) {
        put_text(events, "about");
        put_text(events, recipe->about);
    }
    static const char *const kept_flags[] = {"seed", "quality"};
    for (size_t i = 0; i < COUNT_OF(kept_flags); i++) {
        const Node *value = node_find(&recipe->flags, kept_flags[i]);
        if (!value)
            continue;
        put_text(events, kept_flags[i]);
        put_node(events, value);
    }
    put_params(events, recipe, spelling);

    put_text(events, "stages");
    begin(events, EVENT_LIST, false);
    for (size_t i = 0; i < recipe->use_count; i++)
        put_use(events, &recipe->uses[i], spelling->settings[i]);
    end(events);
    end(events);
}

bool recipe_write(const Recipe *recipe, const Spelling *spelling, FILE *file) {
    Pool scratch = {.context = recipe->pool->context};
    YamlEvents events = {.pool = &scratch};
    put_recipe(&events, recipe, spelling);
    const bool is_written =
        context_continues(scratch.context) && yaml_write_events(scratch.context, file, &events);
    pool_free(&scratch);
    return is_written;
}
