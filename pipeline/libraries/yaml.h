/* YAML text as a list of events, and back, by libyaml. */
#pragma once

#include "pipeline/base/pool.h"

typedef enum {
    EVENT_TEXT,
    EVENT_ALIAS, /* its text is an anchor's name */
    EVENT_LIST,
    EVENT_MAP,
    EVENT_END, /* of either */
    EVENT_SECOND_DOCUMENT,
    EVENT_FAULT /* its text says what, and nothing follows it */
} YamlEventKind;

typedef struct {
    YamlEventKind kind;
    const char *text, *anchor;
    int line, column; /* from 1 */
    bool is_quoted;
    bool is_inline; /* to be written in brackets */
} YamlEvent;

typedef struct {
    Pool *pool;
    YamlEvent *list;
    size_t count;
} YamlEvents;

static inline bool yaml_add(YamlEvents *events, YamlEvent event) {
    YamlEvent *list = pool_grow(events->pool, events->list, events->count, sizeof event);
    if (!list)
        return false;
    events->list = list;
    list[events->count++] = event;
    return true;
}

/* Those of the first document. It stops early, once they are nested deeper than `most_depth`. */
bool yaml_read_events(Pool *pool, const char *text, int most_depth, YamlEvents *events);
bool yaml_write_events(Context *context, FILE *file, const YamlEvents *events);
