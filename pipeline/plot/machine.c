#include "pipeline/plot/machine.h"

#include "pipeline/values/layout.h"

static const char *const languages[] = {[LANGUAGE_GCODE] = "gcode", [LANGUAGE_HPGL] = "hpgl", NULL};
static const char *const units[] = {[UNITS_MM] = "mm", [UNITS_INCHES] = "in", NULL};
static const char *const origins[] = {[ORIGIN_BOTTOM_LEFT] = "bottom-left",
                                      [ORIGIN_TOP_LEFT] = "top-left",
                                      [ORIGIN_BOTTOM_RIGHT] = "bottom-right",
                                      [ORIGIN_TOP_RIGHT] = "top-right",
                                      [ORIGIN_CENTRE] = "centre",
                                      NULL};

const Parameter machine_fields[] = {
    KEY(Machine, about, TEXT, "none", "What it is"),
    KEY(Machine, language, CHOICE, "gcode", "What it reads", .choices = languages),
    KEY(Machine, units, CHOICE, "mm", "Of G-code; HPGL counts in steps of 0.025 mm", .choices = units),
    KEY(Machine, bed, PAGE, NULL, "The width and the height that it reaches, as in 420x297mm"),
    KEY(Machine, origin, CHOICE, "bottom-left", "Where 0, 0 is on the bed", .choices = origins),
    KEY(Machine, y_down, SWITCH, "false", "Whether y grows towards the bottom of the page"),
    KEY(Machine, pens, COUNT, "none", "How many pens it holds", RANGE(1, 256)),
    KEY_AS("draw_speed", Machine, pace.drawing, NUMBER, "25", "In mm a second", RANGE(0.1, 1e4)),
    KEY_AS("travel_speed", Machine, pace.travelling, NUMBER, "75", "In mm a second, for the estimate",
           RANGE(0.1, 1e4)),
    KEY_AS("lift_time", Machine, pace.lift, TIME, "0.25", "To lift and lower the pen, for the estimate",
           RANGE(0, 100)),
    KEY(Machine, start, TEXT, "none", "Lines to begin with"),
    KEY(Machine, pen_up, TEXT, NULL, "Lines that lift the pen, or turn the laser off"),
    KEY(Machine, pen_down, TEXT, NULL, "Lines that lower the pen, or turn the laser on"),
    KEY(Machine, pen_change, TEXT, "none", "Lines before each pen but the first"),
    KEY(Machine, pause, TEXT, "none", "Lines for a stop to refill or dip"),
    KEY(Machine, end, TEXT, "none", "Lines to end with"),
    {0}};

bool machine_parse(Pool *pool, const char *name, const char *text, Machine *machine) {
    const Scope scope = {.pool = pool, .variables = &(Node){.kind = NODE_MAP}};
    const Node *root;
    *machine = (Machine){.name = name};
    return node_parse(pool, text, &(Node){.source = name}, &root) &&
           parameters_read(&scope, machine_fields, root, machine);
}

bool machine_read(Pool *pool, const char *name, Machine *machine) {
    if (!names_a_file(name)) {
        const int index = find_name(machine_names, &(Suggestion){.wrong = name});
        return index >= 0 && machine_parse(pool, machine_names[index], machine_texts[index], machine);
    }

    Bytes file;
    if (!read_file(pool, name, MAX_RECIPE_BYTES, &file))
        return false;
    return decode_text(pool, &file) ? machine_parse(pool, name, file.data, machine)
                                    : blame(pool->context, "%s", name);
}
