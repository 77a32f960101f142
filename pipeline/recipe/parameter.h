/* A stage declares its parameters once, as a table. Reading, checking, help, the reference page and the
 * JSON Schema all come from that table. */
#ifndef DOTWORK_PARAMETER_H
#define DOTWORK_PARAMETER_H

#include "pipeline/base/output.h"
#include "pipeline/base/units.h"
#include "pipeline/recipe/node.h"

#include <stddef.h>

/* After each type: what it is stored as, and what it holds when left unset. */
typedef enum {
    COUNT,   /* long; 0 */
    NUMBER,  /* double; NAN */
    LENGTH,  /* double, in mm; NAN */
    SWITCH,  /* bool */
    CHOICE,  /* int, an index into `choices` */
    FORMATS, /* unsigned, bit i for choice i. Formats that another stage writes are passed over */
    TEXT,    /* const char *; NULL */
    PATH,    /* the same, made relative to the current folder */
    INPUT,   /* a PATH to a file that must be readable and is never overwritten */
    SPRITE,  /* one of `choices`, or an INPUT */
    COLOUR,  /* Colour; NANs */
    PAGE,    /* Page; zeros */
    LIST     /* List of `fields` records; empty */
} ParameterType;

typedef struct {
    void *items;
    size_t count;
} List;

typedef struct Parameter {
    const char *name;
    size_t offset;
    ParameterType type;
    const char *fallback; /* as a user would write it. NULL: required. "auto" or "none": may stay unset */
    const char *help;
    double least, most; /* of a number, or of a list's length */
    const char *choices;
    const struct Parameter *fields; /* ends with a nameless one, like every table */
    size_t record_size;
} Parameter;

/* One row of a table. The help text comes first after the fallback, then any further designators. */
#define KEY(record, field, kind, default_text, ...)                                                          \
    {                                                                                                        \
        .name = #field, .offset = offsetof(record, field), .type = (kind), .fallback = (default_text),       \
        .help = __VA_ARGS__                                                                                  \
    }
#define RANGE(low, high) .least = (low), .most = (high)
#define RECORDS(record, table) .fields = (table), .record_size = sizeof(record)

/* What reading needs from the recipe around it. */
typedef struct {
    Pool *pool;
    Folder *folder;        /* learns of input files */
    const Node *variables; /* a map of values for $name */
    bool *variable_used;   /* one for each */
    const char *formats;   /* all that the recipe's stages write, as choices */
} Scope;

/* Fills `record` from a map, or from nothing. */
bool parameters_read(const Parameter *table, const Node *map, const Scope *scope, void *record, Error *error);
bool parameter_may_be_unset(const Parameter *parameter);

#endif
