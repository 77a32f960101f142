#include "pipeline/formats/plots/machine.h"

#include "pipeline/values/layout.h"
#include <string.h>

static const char *const languages[] = {[LANGUAGE_GCODE] = "gcode", [LANGUAGE_HPGL] = "hpgl", NULL};
static const char *const units[] = {[UNITS_MM] = "mm", [UNITS_INCHES] = "in", NULL};
static const char *const origins[] = {[ORIGIN_BOTTOM_LEFT] = "bottom-left",
                                      [ORIGIN_TOP_LEFT] = "top-left",
                                      [ORIGIN_BOTTOM_RIGHT] = "bottom-right",
                                      [ORIGIN_TOP_RIGHT] = "top-right",
                                      [ORIGIN_CENTRE] = "centre",
                                      NULL};

static const char *const line_fields[] = {[FIELD_PEN] = "{pen}", [FIELD_NAME] = "{name}"};
static const char *const line_keys[] = {"start", "pen_up", "pen_down", "pen_change", "pause", "end"};

static const Parameter paper_fields[] = {
    KEY(MachinePaper, size, PAGE, NULL, "Its width and height as it lies in the machine"),
    KEY(MachinePaper, bed, PAGE, NULL, "The width and the height that the pen reaches on it"),
    KEY(MachinePaper, left, LENGTH, "0", "From its left edge to the bed", RANGE(0, MAX_PAGE_MM)),
    KEY(MachinePaper, bottom, LENGTH, "0", "From its bottom edge to the bed", RANGE(0, MAX_PAGE_MM)),
    {0}};

const Parameter machine_fields[] = {
    KEY(Machine, about, TEXT, "none", "What it is"),
    KEY(Machine, needs, TEXT, "none",
        "What it must have, or be set to; the summary and the G-code repeat it"),
    KEY(Machine, language, CHOICE, "gcode", "What it reads", .choices = languages),
    KEY(Machine, units, CHOICE, "mm", "Of G-code", .choices = units),
    KEY(Machine, step, LENGTH, "0.025mm", "The unit of HPGL", RANGE(0.001, 1)),
    KEY(Machine, bed, PAGE, NULL, "The width and the height that it reaches, as in 420x297mm"),
    KEY(Machine, papers, LIST, "none",
        "The papers that it takes, the smallest first, if each has its own bed", RANGE(1, 32),
        RECORDS(MachinePaper, paper_fields)),
    KEY(Machine, origin, CHOICE, "bottom-left", "Where 0, 0 is on the bed", .choices = origins),
    KEY(Machine, y_down, SWITCH, "false", "Whether y grows towards the bottom of the page"),
    KEY(Machine, pens, COUNT, "none", "How many pens it holds", RANGE(1, 256)),
    KEY_AS("draw_speed", Machine, pace.drawing, NUMBER, "25", "In mm a second", RANGE(0.1, 1e4)),
    KEY_AS("travel_speed", Machine, pace.travelling, NUMBER, "75", "In mm a second, for the estimate",
           RANGE(0.1, 1e4)),
    KEY_AS("lift_time", Machine, pace.lift, TIME, "0.25", "To lift and lower the pen, for the estimate",
           RANGE(0, 100)),
    KEY_AS("tap_time", Machine, pace.tap, TIME, "0",
           "The least time that a tap takes, so that a laser burns it", RANGE(0, 10)),
    KEY(Machine, start, TEXT, "none", "Lines to begin with"),
    KEY(Machine, pen_up, TEXT, NULL, "Lines that lift the pen, or turn the laser off"),
    KEY(Machine, pen_down, TEXT, NULL, "Lines that lower the pen, or turn the laser on"),
    KEY(Machine, pen_change, TEXT, "none", "Lines before each pen but the first"),
    KEY(Machine, pause, TEXT, "none", "Lines for a stop to refill or dip"),
    KEY(Machine, end, TEXT, "none", "Lines to end with"),
    {0}};

const char *find_line_field(const char *lines, LineField *field, size_t *length) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
    for (const char *brace = strchr(lines, '{'); brace; brace = strchr(brace + 1, '{')) {
        const size_t word = strspn(brace + 1, letters);
        if (!word || brace[1 + word] != '}')
            continue;

        *length = word + 2;
        *field = FIELD_PEN;
        while (*field < FIELD_UNKNOWN && strncmp(brace, line_fields[*field], *length) != 0)
            ++*field;
        return brace;
    }
    return NULL;
}

static bool check_line_fields(Context *context, const Node *root) {
    for (size_t key = 0; key < COUNT_OF(line_keys); key++) {
        const Node *lines = node_find(root, line_keys[key]);
        const char *rest = lines ? lines->text : "";
        LineField field;
        for (size_t length; (rest = find_line_field(rest, &field, &length)); rest += length)
            if (field == FIELD_UNKNOWN)
                return node_fail(context, lines, "%s: unknown field %.*s; there are {pen} and {name}",
                                 line_keys[key], (int)length, rest);
    }
    return true;
}

static bool read_machine(Pool *pool, const Node *root, Machine *machine) {
    const Scope scope = {.pool = pool, .variables = &(Node){.kind = NODE_MAP}};
    *machine = (Machine){.name = root->source};
    return parameters_read(&scope, machine_fields, root, machine) && check_line_fields(pool->context, root);
}

bool machine_parse(Pool *pool, const char *name, const char *text, Machine *machine) {
    const Node *root;
    return node_parse(pool, text, &(Node){.source = name}, &root) && read_machine(pool, root, machine);
}

bool machine_read(Pool *pool, const char *name, Machine *machine) {
    if (!names_a_file(name)) {
        const int index = find_name(machine_names, &(Suggestion){.wrong = name});
        const Node *root;
        return index >= 0 &&
               node_from_words(pool, machine_documents[index], &(Node){.source = machine_names[index]},
                               &root) &&
               read_machine(pool, root, machine);
    }

    Bytes file;
    if (!read_file(pool, name, MAX_RECIPE_BYTES, &file))
        return false;
    return decode_text(pool, &file) ? machine_parse(pool, name, file.data, machine)
                                    : prefix_error(pool->context, "%s", name);
}
