/* Writes a recipe out again, with its flags applied. */
#include "pipeline/engine/recipe_text.h"

#include "pipeline/engine/registry.h"

#include <yaml.h>

typedef struct {
    yaml_emitter_t emitter;
    yaml_event_t event;
    bool has_failed;
} Writer;

/* `is_made` is what making the event returned. */
static void emit(Writer *writer, int is_made) {
    if (is_made && writer->has_failed)
        yaml_event_delete(&writer->event);
    else if (!is_made || !yaml_emitter_emit(&writer->emitter, &writer->event))
        writer->has_failed = true;
}

static void put_scalar(Writer *writer, const char *text, yaml_scalar_style_t style) {
    emit(writer, yaml_scalar_event_initialize(&writer->event, NULL, NULL, (const yaml_char_t *)text, -1, true,
                                              true, style));
}

/* libyaml falls back on quotes where plain text would be misread. */
static void put_text(Writer *writer, const char *text) {
    put_scalar(writer, text, YAML_PLAIN_SCALAR_STYLE);
}

static void begin_map(Writer *writer, yaml_mapping_style_t style) {
    emit(writer, yaml_mapping_start_event_initialize(&writer->event, NULL, NULL, true, style));
}

static void end_map(Writer *writer) {
    emit(writer, yaml_mapping_end_event_initialize(&writer->event));
}

static void put_node(Writer *writer, const Node *node) {
    if (node->kind == NODE_TEXT) {
        const bool is_null = node_is_null(node);
        put_scalar(writer, is_null ? "null" : node->text,
                   node->quoted && !is_null ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_PLAIN_SCALAR_STYLE);
        return;
    }

    /* A list of long records has a line for each. */
    const bool is_tall = node->kind == NODE_LIST && node->count && node->items[0]->count > 4;
    if (node->kind == NODE_MAP)
        begin_map(writer, YAML_FLOW_MAPPING_STYLE);
    else
        emit(writer, yaml_sequence_start_event_initialize(&writer->event, NULL, NULL, true,
                                                          is_tall ? YAML_BLOCK_SEQUENCE_STYLE
                                                                  : YAML_FLOW_SEQUENCE_STYLE));
    for (size_t i = 0; i < node->count; i++)
        put_node(writer, node->items[i]);

    if (node->kind == NODE_MAP)
        end_map(writer);
    else
        emit(writer, yaml_sequence_end_event_initialize(&writer->event));
}

static bool holds_paths(const Parameter *key) {
    for (const Parameter *field = key->fields; field && field->name; field++)
        if (holds_paths(field))
            return true;
    return is_path_key(key);
}

/* As it was written, unless it may name files: the copy will be in another folder. */
static void put_value(Writer *writer, const Parameter *key, const Node *written, const Node *spelled) {
    put_node(writer, key && holds_paths(key) ? spelled : written);
}

/* One whose only use a flag has replaced is left out, since a recipe may have no unused param. */
static void put_params(Writer *writer, const Recipe *recipe, const Spelling *spelling) {
    put_text(writer, "params");
    begin_map(writer, YAML_BLOCK_MAPPING_STYLE);
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Binding *binding = &spelling->params[i / 2];
        const Node *help = node_find(recipe->params->items[i + 1], "help");
        if (!binding->key)
            continue;

        put_text(writer, recipe->variables.items[i]->text);
        begin_map(writer, YAML_FLOW_MAPPING_STYLE);
        put_text(writer, "default");
        put_value(writer, binding->key, recipe->variables.items[i + 1], binding->value);
        if (help) {
            put_text(writer, "help");
            put_node(writer, help);
        }
        end_map(writer);
    }
    end_map(writer);
}

static void put_use(Writer *writer, const Use *use, const Node *spelled) {
    begin_map(writer, YAML_BLOCK_MAPPING_STYLE);
    put_text(writer, use->stage->name);
    begin_map(writer, YAML_BLOCK_MAPPING_STYLE);
    for (size_t i = 0; i < spelled->count; i += 2) {
        const char *name = spelled->items[i]->text;
        put_text(writer, name);
        put_value(writer, stage_parameter(use->stage, name), use->settings.items[i + 1],
                  spelled->items[i + 1]);
    }
    end_map(writer);
    end_map(writer);
}

static void put_recipe(Writer *writer, const Recipe *recipe, const Spelling *spelling) {
    begin_map(writer, YAML_BLOCK_MAPPING_STYLE);
    if (*recipe->about) {
        put_text(writer, "about");
        put_text(writer, recipe->about);
    }
    for (size_t i = 0; i < recipe->flags.count; i++)
        put_node(writer, recipe->flags.items[i]);
    put_params(writer, recipe, spelling);

    put_text(writer, "stages");
    emit(writer,
         yaml_sequence_start_event_initialize(&writer->event, NULL, NULL, true, YAML_BLOCK_SEQUENCE_STYLE));
    for (size_t i = 0; i < recipe->use_count; i++)
        put_use(writer, &recipe->uses[i], spelling->settings[i]);
    emit(writer, yaml_sequence_end_event_initialize(&writer->event));
    end_map(writer);
}

bool recipe_write(const Recipe *recipe, const Spelling *spelling, FILE *file) {
    Context *context = recipe->pool->context;
    Writer writer = {0};
    if (!yaml_emitter_initialize(&writer.emitter))
        return no_memory(context);
    yaml_emitter_set_output_file(&writer.emitter, file);
    yaml_emitter_set_unicode(&writer.emitter, true);
    yaml_emitter_set_width(&writer.emitter, -1);

    emit(&writer, yaml_stream_start_event_initialize(&writer.event, YAML_UTF8_ENCODING));
    emit(&writer, yaml_document_start_event_initialize(&writer.event, NULL, NULL, NULL, true));
    put_recipe(&writer, recipe, spelling);
    emit(&writer, yaml_document_end_event_initialize(&writer.event, true));
    emit(&writer, yaml_stream_end_event_initialize(&writer.event));

    yaml_emitter_delete(&writer.emitter);
    return !writer.has_failed || fail(context, "cannot write the recipe; is some text in it not UTF-8?");
}
