/* A plot as G-code or HPGL. Every travel follows the profile's lines for pen up, and so does the end. */
#include "pipeline/formats/plots/plot_files.h"
#include "pipeline/system/libc.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    FILE *file;
    const Setup *setup;
    const Machine *machine;
    int pen_number;
    char pen_name[INK_NAME_SIZE]; /* only letters, digits and hyphens, so that it cannot end a command */
    bool is_down;
    double speed; /* in force; 0 if the profile's lines may have changed it */
} Driver;

static void put_lines(Driver *driver, const char *lines) {
    if (!lines || !*lines)
        return;

    LineField field;
    size_t length;
    for (const char *found; (found = find_line_field(lines, &field, &length)); lines = found + length) {
        fwrite_unlocked(lines, 1, found - lines, driver->file);
        if (field == FIELD_PEN)
            fprintf(driver->file, "%d", driver->pen_number);
        else
            fputs_unlocked(driver->pen_name, driver->file);
    }

    fputs_unlocked(lines, driver->file);
    if (!*lines || lines[strlen(lines) - 1] != '\n')
        fputc_unlocked('\n', driver->file);
    driver->speed = 0;
}

static char *print_hpgl_move(char *to, const Machine *machine, const double *place) {
    to = print_integer(stpcpy(to, "PA"), llround(place[0] / machine->step));
    to = print_integer(stpcpy(to, ","), llround(place[1] / machine->step));
    return stpcpy(to, ";\n");
}

static char *print_gcode_move(char *to, Driver *driver, const double *place, Move move) {
    const Machine *machine = driver->machine;
    const double scale = machine->units == UNITS_INCHES ? 1 / MM_AN_INCH : 1;
    const int places = machine->units == UNITS_INCHES ? 5 : 3;
    to = print_decimal(stpcpy(to, move == MOVE_TRAVEL ? "G0 X" : "G1 X"), place[0] * scale, places);
    to = print_decimal(stpcpy(to, " Y"), place[1] * scale, places);

    const double speed = move == MOVE_TAP ? pace_tap_speed(&machine->pace) : machine->pace.drawing;
    const double feed = 60 * speed * scale;
    if (move != MOVE_TRAVEL && speed != driver->speed)
        to = print_decimal(stpcpy(to, " F"), feed, feed < 10 ? 4 : 1);
    driver->speed = move == MOVE_TRAVEL ? 0 : speed;
    return stpcpy(to, "\n");
}

static void set_pen(Driver *driver, bool is_down) {
    if (driver->is_down != is_down)
        put_lines(driver, is_down ? driver->machine->pen_down : driver->machine->pen_up);
    driver->is_down = is_down;
}

/* The profile's lines may have lowered the pen. */
static void put_lines_and_lift(Driver *driver, const char *lines) {
    put_lines(driver, lines);
    driver->is_down = true;
    set_pen(driver, false);
}

static void drive(void *user, Vec2 to, Move move) {
    Driver *driver = user;
    double place[2];
    setup_place(driver->setup, to, place);
    set_pen(driver, move != MOVE_TRAVEL);

    char line[160];
    const char *end = driver->machine->language == LANGUAGE_HPGL
                          ? print_hpgl_move(line, driver->machine, place)
                          : print_gcode_move(line, driver, place, move);
    fwrite_unlocked(line, 1, end - line, driver->file);
}

static void pause_to_refill(void *user) {
    Driver *driver = user;
    set_pen(driver, false);
    put_lines_and_lift(driver, driver->machine->pause);
}

/* GRBL obeys some characters even within a comment, and a sender must fit each line in its buffer. */
static void put_comment(FILE *file, const char *heading, const char *text) {
    enum { WRAP_AT = 55, LONGEST_LINE = 75 };
    int column = fprintf(file, "; %s", heading);
    for (; *text; text++) {
        const bool is_plain = (unsigned char)*text < 0x7f && (isalnum(*text) || strchr(",.-:$='", *text));
        if (column >= (is_plain ? LONGEST_LINE : WRAP_AT))
            column = fprintf(file, "\n;%s", is_plain ? " " : "") - 1;
        fputc(is_plain ? *text : ' ', file);
        column++;
    }
    fputc('\n', file);
}

static void put_gcode_header(FILE *file, const Machine *machine) {

    put_comment(file, "dotwork, for the machine ", path_file_name(machine->name));
    if (machine->about)
        put_comment(file, "", machine->about);
    if (machine->needs)
        put_comment(file, "It needs ", machine->needs);
    fprintf(file, "%s\nG90\n", machine->units == UNITS_INCHES ? "G20" : "G21");
}

static void take_pen(Driver *driver, const PlotFile *job, int index) {
    /* A machine with too few places gets the pen in its first. */
    const bool has_no_place = driver->machine->pens && job->end_pen > driver->machine->pens;
    const Ink *ink = &job->plot->sheet->palette.inks[job->plot->pens[index].ink];
    driver->pen_number = 1 + index - (has_no_place ? job->first_pen : 0);
    plain_name(ink->name, driver->pen_name, sizeof driver->pen_name);
}

bool plot_write_commands(Context *context, FILE *file, const void *plot_file) {
    const PlotFile *job = plot_file;
    const Machine *machine = job->setup->machine;
    Driver driver = {file, job->setup, machine, .pen_number = 1};
    Plot plot = *job->plot;
    plot.reach = setup_reach(job->setup);
    if (job->first_pen < job->end_pen)
        take_pen(&driver, job, job->first_pen);

    if (machine->language == LANGUAGE_GCODE)
        put_gcode_header(file, machine);
    put_lines_and_lift(&driver, machine->start);
    if (machine->language == LANGUAGE_HPGL)
        fprintf(file, "VS%.4g;\n", machine->pace.drawing / 10);

    for (int p = job->first_pen; p < job->end_pen; p++) {
        take_pen(&driver, job, p);
        if (machine->language == LANGUAGE_GCODE)
            fprintf(file, "; pen %d, %.40s, %.3g mm\n", driver.pen_number, driver.pen_name,
                    plot.pens[p].width);
        if (p > job->first_pen)
            put_lines_and_lift(&driver, machine->pen_change);
        pen_make_marks(context, &plot, &plot.pens[p], job->refills,
                       &(Follower){drive, &driver, pause_to_refill});
        set_pen(&driver, false);
    }
    put_lines(&driver, machine->end);
    return true;
}
