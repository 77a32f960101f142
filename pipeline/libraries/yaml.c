#include "pipeline/libraries/yaml.h"

#include <string.h>
#include <yaml.h>

static YamlEvent fault_of(Pool *pool, const yaml_parser_t *parser, const char *text) {
    YamlEvent fault = {EVENT_FAULT, parser->problem, .line = (int)parser->problem_mark.line + 1,
                       .column = (int)parser->problem_mark.column + 1};
    if (parser->error == YAML_MEMORY_ERROR)
        no_memory(pool->context);
    if (parser->context)
        fault.text = pool_print(pool, "%s, %s", parser->problem, parser->context);
    if (parser->error != YAML_READER_ERROR)
        return fault;

    /* A character that it cannot take has an offset, and no mark. */
    fault.text = pool_print(pool, "%s, and here is U+%04X", parser->problem, (unsigned)parser->problem_value);
    fault.line = fault.column = 1;
    for (size_t i = 0; i < parser->problem_offset && text[i]; i++) {
        const bool starts_character = (text[i] & 0xc0) != 0x80;
        fault.line += text[i] == '\n';
        fault.column = text[i] == '\n' ? 1 : fault.column + starts_character;
    }
    return fault;
}

static const char *copy_of(Pool *pool, const yaml_char_t *text) {
    return text ? pool_print(pool, "%s", text) : NULL;
}

/* Returns how much deeper it leads. */
static int keep_event(YamlEvents *events, const yaml_event_t *event) {
    Pool *pool = events->pool;
    YamlEvent own = {EVENT_END, .line = (int)event->start_mark.line + 1,
                     .column = (int)event->start_mark.column + 1};
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        own.kind = EVENT_TEXT;
        own.text = copy_of(pool, event->data.scalar.value);
        own.anchor = copy_of(pool, event->data.scalar.anchor);
        own.is_quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
        break;
    case YAML_ALIAS_EVENT:
        own.kind = EVENT_ALIAS;
        own.text = copy_of(pool, event->data.alias.anchor);
        break;
    case YAML_SEQUENCE_START_EVENT:
        own.kind = EVENT_LIST;
        own.anchor = copy_of(pool, event->data.sequence_start.anchor);
        break;
    case YAML_MAPPING_START_EVENT:
        own.kind = EVENT_MAP;
        own.anchor = copy_of(pool, event->data.mapping_start.anchor);
        break;
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        break;
    default:
        if (event->type != YAML_DOCUMENT_START_EVENT || !events->count)
            return 0;
        own.kind = EVENT_SECOND_DOCUMENT;
    }
    yaml_add(events, own);
    return (own.kind == EVENT_LIST || own.kind == EVENT_MAP) - (own.kind == EVENT_END);
}

bool yaml_read_events(Pool *pool, const char *text, int most_depth, YamlEvents *events) {
    yaml_parser_t parser;
    *events = (YamlEvents){.pool = pool};
    if (!yaml_parser_initialize(&parser))
        return no_memory(pool->context);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text, strlen(text));

    for (int depth = 0;
         depth <= most_depth && !parser.stream_end_produced && context_continues(pool->context);) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event)) {
            yaml_add(events, fault_of(pool, &parser, text));
            break;
        }
        depth += keep_event(events, &event);
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&parser);
    return context_continues(pool->context);
}

/* Emits an event and all that it opens, and moves on past them. libyaml falls back on quotes where plain text
 * would be misread. */
static bool emit_node(yaml_emitter_t *emitter, const YamlEvent **next) {
    const YamlEvent *own = (*next)++;
    yaml_event_t event;
    if (own->kind == EVENT_TEXT)
        return yaml_scalar_event_initialize(
                   &event, NULL, NULL, (const yaml_char_t *)own->text, -1, true, true,
                   own->is_quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_PLAIN_SCALAR_STYLE) &&
               yaml_emitter_emit(emitter, &event);

    if (own->kind == EVENT_MAP)
        yaml_mapping_start_event_initialize(
            &event, NULL, NULL, true, own->is_inline ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(
            &event, NULL, NULL, true, own->is_inline ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE);
    if (!yaml_emitter_emit(emitter, &event))
        return false;
    while ((*next)->kind != EVENT_END)
        if (!emit_node(emitter, next))
            return false;

    ++*next;
    (own->kind == EVENT_MAP ? yaml_mapping_end_event_initialize : yaml_sequence_end_event_initialize)(&event);
    return yaml_emitter_emit(emitter, &event);
}

bool yaml_write_events(Context *context, FILE *file, const YamlEvents *events) {
    yaml_emitter_t emitter;
    if (!yaml_emitter_initialize(&emitter))
        return no_memory(context);
    yaml_emitter_set_output_file(&emitter, file);
    yaml_emitter_set_unicode(&emitter, true);
    yaml_emitter_set_width(&emitter, -1);

    yaml_event_t frame[4];
    yaml_stream_start_event_initialize(&frame[0], YAML_UTF8_ENCODING);
    yaml_document_start_event_initialize(&frame[1], NULL, NULL, NULL, true);
    yaml_document_end_event_initialize(&frame[2], true);
    yaml_stream_end_event_initialize(&frame[3]);
    const YamlEvent *next = events->list;
    const bool is_written = yaml_emitter_emit(&emitter, &frame[0]) &&
                            yaml_emitter_emit(&emitter, &frame[1]) && emit_node(&emitter, &next) &&
                            yaml_emitter_emit(&emitter, &frame[2]) && yaml_emitter_emit(&emitter, &frame[3]);
    yaml_emitter_delete(&emitter);
    return is_written || fail(context, "cannot write the recipe; is some text in it not UTF-8?");
}
