/* A plotter, as a short YAML profile describes it. */
#pragma once

#include "pipeline/formats/keys/built_in.h"
#include "pipeline/formats/keys/parameter.h"
#include "pipeline/print/pens/pace.h"

typedef enum { LANGUAGE_GCODE, LANGUAGE_HPGL, LANGUAGE_COUNT } Language;
typedef enum { UNITS_MM, UNITS_INCHES } MachineUnits;
typedef enum {
    ORIGIN_BOTTOM_LEFT,
    ORIGIN_TOP_LEFT,
    ORIGIN_BOTTOM_RIGHT,
    ORIGIN_TOP_RIGHT,
    ORIGIN_CENTRE
} MachineOrigin;

/* A size of paper, as it lies in a machine whose reach depends on that. */
typedef struct {
    Page size, bed;
    double left, bottom; /* mm of paper beyond the bed */
} MachinePaper;

typedef struct {
    const char *name; /* of the profile */
    const char *about, *needs;
    int language, units, origin;
    bool y_down;
    double step; /* of HPGL, in mm */
    Page bed;
    List papers;
    int64_t pens; /* that it holds; 0 for any number */
    Pace pace;
    const char *start, *pen_up, *pen_down, *pen_change, *pause, *end; /* lines; some may be NULL */
} Machine;

extern const Parameter machine_fields[];

/* What the lines of a profile may name in braces. */
typedef enum { FIELD_PEN, FIELD_NAME, FIELD_UNKNOWN } LineField;

/* Finds the next word in braces, and its length with them. NULL if there is none. */
const char *find_line_field(const char *lines, LineField *field, size_t *length);

/* `name` is one of the shipped profiles, or a path. */
bool machine_read(Pool *pool, const char *name, Machine *machine);
/* The same from decoded text. */
bool machine_parse(Pool *pool, const char *name, const char *text, Machine *machine);
