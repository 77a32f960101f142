/* A stage declares its parameters once, as a table. Reading, checking, help, the reference page, the JSON
 * Schema and the cache's keys all come from that table. */
#pragma once

#include "pipeline/base/hash.h"
#include "pipeline/base/units.h"
#include "pipeline/formats/keys/node.h"
#include "pipeline/system/files.h"

typedef struct {
    const void *items;
    size_t count;
    const Node *place; /* where a LIST was written, for a stage that finds a fault in it */
} List;

/* After each type: what it holds when left unset. */
typedef enum {
    COUNT,  /* 0 */
    NUMBER, /* NAN */
    LENGTH, /* in mm; NAN */
    TIME,   /* in seconds; NAN */
    SWITCH,
    CHOICE,   /* an index into `choices` */
    FORMATS,  /* bit i for choice i. Formats that another stage writes are passed over */
    TEXT,     /* NULL */
    PATH,     /* text, made relative to the current folder */
    INPUT,    /* a PATH to a file that must be readable and is never overwritten */
    SPRITE,   /* one of `choices`, or an INPUT */
    SEQUENCE, /* the INPUTs that a folder, a glob or a %04d pattern names, in natural order */
    COLOUR,   /* NANs */
    PAGE,     /* zeros */
    LIST      /* of `fields` records; empty */
} ParameterType;

/* What each type is stored as. */
#define COUNT_FIELD int64_t
#define NUMBER_FIELD double
#define LENGTH_FIELD double
#define TIME_FIELD double
#define SWITCH_FIELD bool
#define CHOICE_FIELD int
#define FORMATS_FIELD unsigned
#define TEXT_FIELD const char *
#define PATH_FIELD const char *
#define INPUT_FIELD const char *
#define SPRITE_FIELD const char *
#define SEQUENCE_FIELD List
#define COLOUR_FIELD Colour
#define PAGE_FIELD Page
#define LIST_FIELD List

typedef struct Parameter {
    const char *name;
    size_t offset;
    ParameterType type;
    const char *fallback; /* as a user would write it. NULL: required. "auto" or "none": may stay unset */
    const char *help;
    double least, most;             /* of a number, or of a list's length */
    const char *const *choices;     /* ends with NULL */
    const struct Parameter *fields; /* ends with a nameless one, like every table */
    size_t record_size;
    const char *joiner;    /* on the first of a record's fields: what may join them in text, besides "=" */
    const char *automatic; /* what "auto" stands for, if it is not to leave the key unset */

    /* Optional hints for a front end with controls. */
    double usual[3];      /* a slider's low end, where it rests while unset, and its high end */
    double step;          /* if only these multiples within that range make sense */
    const char *unit;     /* of a number; "%" for a share */
    const char *excludes; /* the key that must be unset if this one is set */
} Parameter;

/* One row of a table. The help text comes first after the fallback, then any further designators. It does not
 * compile unless the field has the type that its kind is stored as. */
#define KEY(record, field, kind, default_text, ...)                                                          \
    KEY_AS(#field, record, field, kind, default_text, __VA_ARGS__)
/* The same for a field whose name is not the key's. */
#define KEY_AS(key, record, field, kind, default_text, ...)                                                  \
    {                                                                                                        \
        .name = (key),                                                                                       \
        .offset = _Generic(((record *)0)->field, kind##_FIELD                                                \
                           : offsetof(record, field)),                                                       \
        .type = (kind), .fallback = (default_text), .help = __VA_ARGS__                                      \
    }
#define RANGE(low, high) .least = (low), .most = (high)
#define USUAL(low, typical, high) .usual = {(low), (typical), (high)}
#define RECORDS(record, table) .fields = (table), .record_size = sizeof(record)

static inline bool has_format(unsigned formats, int choice) {
    return formats >> choice & 1;
}

/* What reading needs from the recipe around it. */
typedef struct {
    Pool *pool;
    InputFiles *inputs;
    const Node *variables;      /* a map of values for $name */
    bool *variable_used;        /* one for each */
    const char *const *formats; /* all that the recipe's stages write */
} Scope;

/* Fills `record` from a map, or from nothing. */
bool parameters_read(const Scope *scope, const Parameter *table, const Node *map, void *record);
bool parameter_may_be_unset(const Parameter *parameter);
/* Adds the record's values, and the version of each file that they name. False if one of those is a pipe, a
 * device or a host's frames, which need not give the same again. */
bool parameters_digest(const Context *context, const Parameter *table, const void *record, Digest *digest);

static inline bool is_path_key(const Parameter *parameter) {
    const ParameterType type = parameter->type;
    return type == PATH || type == INPUT || type == SPRITE || type == SEQUENCE;
}

/* Whether a SPRITE's text is a path. */
static inline bool names_a_file(const char *text) {
    return strchr(text, '.') || path_file_name(text) != text;
}
