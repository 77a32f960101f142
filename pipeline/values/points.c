/* Reads points back from CSV. Only u and v are needed; the other columns restore how the points were drawn.
 */
#include "pipeline/values/points.h"

#include "kernels/fsot.h"
#include "pipeline/values/table.h"

#include <math.h>
#include <string.h>

enum { U, V, GROUP, ID, FRAME, X, Y, RADIUS, TONE, NUMBERS, INK = NUMBERS, COLOR, PAPER, COLUMNS };

static const struct {
    const char *name;
    double least, most;
    bool whole;
} columns[COLUMNS] = {{"u", 0, 1, false},
                      {"v", 0, 1, false},
                      {"group", 0, MAX_GROUPS - 1, true},
                      {"id", 0, UINT32_MAX, true},
                      {"frame", 0, 1e9, true},
                      {"x", -1e9, 1e9, false},
                      {"y", -1e9, 1e9, false},
                      {"radius", 0, 1e9, false},
                      {"tone", 0, 100, false},
                      {.name = "ink"},
                      {.name = "color"},
                      {.name = "paper"}};

typedef struct {
    Table table;
    int fields[COLUMNS], field_count; /* -1 for a column that is absent */
    Points *points;
    Palette *palette;
    bool named[MAX_GROUPS];
    int group_count;
    double ends[2][2][2]; /* for each axis, the least and the greatest u with its x */
} Reader;

void points_free(Points *points) {
    free(points->coordinates);
    free(points->groups);
    free(points->ids);
    free(points->tones);
    free(points->scales);
    *points = (Points){0};
}

static bool read_header(Reader *reader, Error *error) {
    const Table *table = &reader->table;
    for (int c = 0; c < COLUMNS; c++) {
        reader->fields[c] = -1;
        for (int f = 0; f < table->count; f++) {
            if (!same_name(table->fields[f], columns[c].name))
                continue;
            if (reader->fields[c] >= 0)
                return fail(error, "line %zu: duplicate column '%s'", table->line, columns[c].name);
            reader->fields[c] = f;
        }
    }
    for (reader->field_count = table->count;
         reader->field_count > 1 && !*table->fields[reader->field_count - 1];)
        reader->field_count--;
    return (reader->fields[U] >= 0 && reader->fields[V] >= 0) ||
           fail(error, "line %zu: the header needs the columns u and v", table->line);
}

static bool read_numbers(const Reader *reader, double *values, Error *error) {
    const Table *table = &reader->table;
    int count = table->count;
    while (count > reader->field_count && !*table->fields[count - 1])
        count--;
    if (count != reader->field_count)
        return fail(error, "line %zu has %d fields, but the header has %d", table->line, count,
                    reader->field_count);
    for (int c = 0; c < NUMBERS; c++) {
        int field = reader->fields[c];
        if (field < 0)
            continue;
        /* In a whole number, a mark before three digits may group thousands. */
        const char *mark = strpbrk(table->fields[field], ".,");
        if (!table_number(table, field, &values[c]) || values[c] < columns[c].least ||
            values[c] > columns[c].most ||
            (columns[c].whole &&
             (values[c] != floor(values[c]) || (mark && values[c] > 0 && strlen(mark) == 4))))
            return fail(error, "line %zu: %s is '%s', but must be a %snumber from %.10g to %.10g",
                        table->line, columns[c].name, table->fields[field],
                        columns[c].whole ? "plain whole " : "", columns[c].least, columns[c].most);
    }
    return true;
}

static bool read_ink(Reader *reader, int group, Error *error) {
    char *const *fields = reader->table.fields;
    Ink *ink = &reader->palette->inks[group];
    if (reader->fields[INK] >= 0) {
        const char *name = fields[reader->fields[INK]];
        name += *name == '\'';
        if (strlen(name) >= INK_NAME_SIZE)
            return fail(error, "line %zu: an ink's name must have fewer than %d bytes", reader->table.line,
                        INK_NAME_SIZE);
        if (*name)
            snprintf(ink->name, INK_NAME_SIZE, "%s", name);
        ink->plate = ink_plate(name);
    }
    reader->named[group] = true;
    return ((reader->fields[COLOR] < 0 || parse_colour(fields[reader->fields[COLOR]], &ink->colour, error)) &&
            (reader->fields[PAPER] < 0 ||
             parse_colour(fields[reader->fields[PAPER]], &reader->palette->paper, error))) ||
           (error->status = STATUS_FAILED, blame(error, "line %zu", reader->table.line));
}

static void append(float **array, size_t count, double value) {
    *array = grow(*array, count, sizeof **array);
    (*array)[count] = (float)value;
}

static void add_point(Reader *reader, const double *values) {
    Points *points = reader->points;
    size_t index = points->count++;
    for (int axis = 0; axis < 2; axis++) {
        append(&points->coordinates, 2 * index + axis, values[U + axis]);
        for (int end = 0; end < 2; end++) {
            double *known = reader->ends[axis][end];
            if (!index || (end ? values[U + axis] > known[0] : values[U + axis] < known[0])) {
                known[0] = values[U + axis];
                known[1] = values[X + axis];
            }
        }
    }
    points->groups = grow(points->groups, index, sizeof *points->groups);
    points->groups[index] = (uint8_t)values[GROUP];
    reader->group_count = (int)fmax(reader->group_count, values[GROUP] + 1);
    points->ids = grow(points->ids, index, sizeof *points->ids);
    points->ids[index] = reader->fields[ID] >= 0 ? (uint32_t)values[ID] : (uint32_t)index;
    if (reader->fields[TONE] >= 0)
        append(&points->tones, index, values[TONE]);
    if (reader->fields[RADIUS] >= 0)
        append(&points->scales, index, values[RADIUS]);
}

/* x against u gives the picture's width, y against v its height, and with them the radii give the dots' size.
 */
static void restore_sizes(const Reader *reader) {
    Points *points = reader->points;
    double sides[2], squares = 0;
    for (int axis = 0; axis < 2; axis++) {
        const double(*ends)[2] = reader->ends[axis];
        sides[axis] = ends[1][0] > ends[0][0] ? fabs(ends[1][1] - ends[0][1]) / (ends[1][0] - ends[0][0]) : 0;
    }
    bool known = sides[0] > 1e-6 * sides[1] && sides[1] > 1e-6 * sides[0];
    for (size_t i = 0; points->scales && i < points->count; i++)
        squares += (double)points->scales[i] * points->scales[i] / (double)points->count;
    for (size_t i = 0; points->scales && i < points->count; i++)
        points->scales[i] = squares > 0 ? (float)(points->scales[i] / sqrt(squares)) : 1;
    points->aspect = known ? sides[0] / sides[1] : 1;
    points->dot_area = known && squares > 0 ? fmin(2, M_PI * squares / (sides[0] * sides[1]))
                                            : PLAIN_LOAD / fmax(1, (double)points->count);
}

/* A CMYK job may have used no dot of some ink, so that no row names it. */
static void complete_process_inks(const Reader *reader) {
    Palette process, *palette = reader->palette;
    palette_process(&process);
    for (int group = 0; group < palette->count; group++)
        if (group >= process.count ||
            (reader->named[group] && palette->inks[group].plate != process.inks[group].plate))
            return;
    for (palette->count = 0; palette->count < process.count; palette->count++)
        if (!reader->named[palette->count])
            palette->inks[palette->count] = process.inks[palette->count];
}

bool points_parse_csv(Bytes *bytes, long frame, Points *points, Palette *palette, Error *error) {
    *points = (Points){.dimensions = 2};
    Reader reader = {.points = points, .palette = palette, .group_count = 1};
    palette_default(palette, MAX_GROUPS);
    if (!decode_text(bytes, error) || !table_open(&reader.table, bytes->data, "u", error) ||
        !read_header(&reader, error))
        return false;
    bool read, has_rows = false;
    while ((read = table_next(&reader.table, error)) && reader.table.count) {
        double values[NUMBERS] = {0};
        if (!read_numbers(&reader, values, error) ||
            (!reader.named[(int)values[GROUP]] && !read_ink(&reader, (int)values[GROUP], error)))
            return false;
        if (points->count == FSOT_MAX_POINTS)
            return fail(error, "it has more than the limit of %d points", FSOT_MAX_POINTS);
        if (values[FRAME] == (double)frame)
            add_point(&reader, values);
        has_rows = true;
    }
    if (read && has_rows && !points->count)
        return fail(error, "it has no points in frame %ld", frame);
    palette->count = reader.group_count;
    if (palette->count == 1 && reader.fields[COLOR] < 0 && reader.fields[INK] < 0)
        palette_default(palette, 1);
    if (has_rows)
        complete_process_inks(&reader);
    palette_set_paper(palette, palette->paper);
    restore_sizes(&reader);
    return read;
}
