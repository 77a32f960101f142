/* A plot as G-code or HPGL. Every travel follows the profile's lines for pen up, and so does the end. */
#include "pipeline/plot/plot_files.h"

#include <string.h>

#define HPGL_STEPS_A_MM 40

/* From the bed's top left, in mm. */
static void place_on_bed(const Setup *setup, Spot at, double *place) {
    const int origin = setup->machine->origin;
    const double spare[] = {setup->machine->bed.width - setup->page[setup->is_turned],
                            setup->machine->bed.height - setup->page[!setup->is_turned]};
    const double rightness =
        origin == ORIGIN_CENTRE ? 0.5 : origin == ORIGIN_BOTTOM_RIGHT || origin == ORIGIN_TOP_RIGHT;
    const double lowness =
        origin == ORIGIN_CENTRE ? 0.5 : origin == ORIGIN_BOTTOM_LEFT || origin == ORIGIN_BOTTOM_RIGHT;
    place[0] = rightness * spare[0] + (setup->is_turned ? at.y : at.x);
    place[1] = lowness * spare[1] + (setup->is_turned ? setup->page[0] - at.x : at.y);
}

/* In mm. A page of no size would lie on the origin itself. */
static void place_from_origin(const Setup *setup, Spot at, double *place) {
    const Machine *machine = setup->machine;
    double zero[2];
    place_on_bed(&(Setup){.machine = machine}, (Spot){0, 0}, zero);
    place_on_bed(setup, at, place);
    place[0] -= zero[0];
    place[1] = machine->y_down ? place[1] - zero[1] : zero[1] - place[1];
}

static bool is_on_bed(const Setup *setup, Spot at) {
    const double rounding = 1e-4;
    double place[2];
    place_on_bed(setup, at, place);
    return fmin(place[0], place[1]) > -rounding && place[0] < setup->machine->bed.width + rounding &&
           place[1] < setup->machine->bed.height + rounding;
}

bool setup_fit(Setup *setup, Spot low, Spot high) {
    for (int is_turned = 0; is_turned < 2; is_turned++) {
        setup->is_turned = is_turned;
        if (low.x > high.x || (is_on_bed(setup, low) && is_on_bed(setup, high)))
            return true;
    }
    return false;
}

typedef struct {
    FILE *file;
    const PlotFile *job;
    const Machine *machine;
    int pen_number;
    Spot at;
    bool is_down, has_feed; /* the profile's lines may change the feed */
    double drawn;           /* since the last refill */
    long strokes;
} Driver;

/* With the pen's number in place of {pen}. */
static void put_lines(Driver *driver, const char *lines) {
    static const char placeholder[] = "{pen}";
    if (!lines || !*lines)
        return;

    for (const char *found; (found = strstr(lines, placeholder)); lines = found + strlen(placeholder))
        fprintf(driver->file, "%.*s%d", (int)(found - lines), lines, driver->pen_number);
    fputs_unlocked(lines, driver->file);
    if (!*lines || lines[strlen(lines) - 1] != '\n')
        fputc_unlocked('\n', driver->file);
    driver->has_feed = false;
}

static void go_to(Driver *driver, Spot to) {
    const Machine *machine = driver->machine;
    const double scale = machine->units == UNITS_INCHES ? 1 / MM_AN_INCH : 1;
    const int places = machine->units == UNITS_INCHES ? 5 : 3;
    double place[2];
    place_from_origin(driver->job->setup, to, place);
    driver->at = to;

    char line[160], *end = line;
    if (machine->language == LANGUAGE_HPGL) {
        end = print_integer(stpcpy(end, "PA"), llround(place[0] * HPGL_STEPS_A_MM));
        end = stpcpy(print_integer(stpcpy(end, ","), llround(place[1] * HPGL_STEPS_A_MM)), ";");
    } else {
        end = print_decimal(stpcpy(end, driver->is_down ? "G1 X" : "G0 X"), place[0] * scale, places);
        end = print_decimal(stpcpy(end, " Y"), place[1] * scale, places);
        if (driver->is_down && !driver->has_feed)
            end = print_decimal(stpcpy(end, " F"), 60 * machine->pace.drawing * scale, 1);
        driver->has_feed = driver->is_down;
    }
    *end++ = '\n';
    fwrite_unlocked(line, 1, end - line, driver->file);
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
    driver->drawn = 0;
    driver->strokes = 0;
}

/* A stroke that outlasts the ink is broken off there, and taken up again in the same place. */
static void draw_to(Driver *driver, Spot to) {
    const double most = driver->job->refills.length;
    while (driver->drawn + spot_distance(driver->at, to) > most + TAP_LENGTH) {
        if (driver->drawn < most) {
            set_pen(driver, true);
            go_to(driver,
                  spot_between(driver->at, to, (most - driver->drawn) / spot_distance(driver->at, to)));
        }
        set_pen(driver, false);
        put_lines_and_lift(driver, driver->machine->pause);
        go_to(driver, driver->at);
    }

    driver->drawn += spot_distance(driver->at, to);
    set_pen(driver, true);
    go_to(driver, to);
}

static void drive(void *user, Spot to, bool is_drawing) {
    Driver *driver = user;
    const Refills *refills = &driver->job->refills;
    if (is_drawing) {
        draw_to(driver, to);
        return;
    }

    set_pen(driver, false);
    if ((refills->strokes && driver->strokes == refills->strokes) || driver->drawn >= refills->length)
        put_lines_and_lift(driver, driver->machine->pause);
    driver->strokes++;
    go_to(driver, to);
}

/* Only letters, digits and hyphens: GRBL obeys some characters even within a comment. HPGL has no comments.
 */
static void name_pen(const Driver *driver, const Pen *pen) {
    char name[INK_NAME_SIZE];
    plain_name(driver->job->plot->sheet->palette.inks[pen->ink].name, name, sizeof name);
    if (driver->machine->language == LANGUAGE_GCODE)
        fprintf(driver->file, "; pen %d, %.40s, %.3g mm\n", driver->pen_number, name, pen->width);
}

bool plot_write_commands(Context *context, FILE *file, const void *plot_file) {
    const PlotFile *job = plot_file;
    const Machine *machine = job->setup->machine;
    Driver driver = {file, job, machine, .pen_number = job->first_pen + 1};
    if (machine->pens && job->end_pen > machine->pens)
        driver.pen_number = 1;

    if (machine->language == LANGUAGE_GCODE)
        fprintf(file, "; dotwork\n%s\nG90\n", machine->units == UNITS_INCHES ? "G20" : "G21");
    put_lines_and_lift(&driver, machine->start);
    if (machine->language == LANGUAGE_HPGL)
        fprintf(file, "VS%.4g;\n", machine->pace.drawing / 10);

    for (int p = job->first_pen; p < job->end_pen; p++, driver.pen_number++) {
        name_pen(&driver, &job->plot->pens[p]);
        if (p > job->first_pen)
            put_lines_and_lift(&driver, machine->pen_change);
        pen_make_marks(context, job->plot, &job->plot->pens[p], &(Follower){drive, &driver});
        set_pen(&driver, false);
    }
    put_lines(&driver, machine->end);
    return true;
}
