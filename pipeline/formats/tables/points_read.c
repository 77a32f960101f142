/* Reads points back from CSV. Only u and v are needed; the other columns restore how the points were drawn.
 */
#include "pipeline/formats/tables/points_csv.h"

#include "pipeline/formats/tables/table.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Columns up to TURN differ from point to point. Those up to MARK are read from each ink's first row. */
enum {
    U,
    V,
    GROUP,
    ID,
    FRAME,
    X,
    Y,
    RADIUS,
    TONE,
    TURN,
    OPAQUE,
    HIDDEN,
    FIRST,
    DOMAIN_CODE,
    ASPECT,
    PAGE_WIDTH,
    PAGE_HEIGHT,
    MARGIN,
    STROKE,
    SMOOTH,
    INK,
    COLOR,
    PAPER,
    MARK,
    OUTLINE,
    LEFT_OUT,
    COLUMNS
};

static const struct {
    const char *name;
    double least, most;
    bool whole;
} columns[COLUMNS] = {[U] = {"u", 0, 1, false},
                      [V] = {"v", 0, 1, false},
                      [GROUP] = {"group", 0, MAX_GROUPS - 1, true},
                      [ID] = {"id", 0, UINT32_MAX, true},
                      [FRAME] = {"frame", 0, 1e9, true},
                      [X] = {"x", -1e9, 1e9, false},
                      [Y] = {"y", -1e9, 1e9, false},
                      [RADIUS] = {"radius", 0, 1e9, false},
                      [TONE] = {"tone", 0, 100, false},
                      [OPAQUE] = {"ink_opaque", 0, 1, true},
                      [HIDDEN] = {"ink_hidden", 0, 1, true},
                      [FIRST] = {"draw_first", 0, FSOT_MAX_POINTS, true},
                      [DOMAIN_CODE] = {"domain_code", FSOT_BOUNDED, FSOT_DISC, true},
                      [ASPECT] = {"picture_aspect", 1e-9, 1e9, false},
                      [PAGE_WIDTH] = {"page_width", 1, MAX_PAGE_MM, false},
                      [PAGE_HEIGHT] = {"page_height", 0, MAX_PAGE_MM, false},
                      [MARGIN] = {"page_margin", 0, MAX_PAGE_MM, false},
                      [INK] = {.name = "ink"},
                      [COLOR] = {.name = "color"},
                      [PAPER] = {.name = "paper"},
                      [TURN] = {"mark_turn", -360, 360, false},
                      [STROKE] = {"mark_stroke", 0, 1e4, false},
                      [SMOOTH] = {"mark_smooth", 0, 1, false},
                      [MARK] = {.name = "mark"},
                      [OUTLINE] = {.name = "mark_outline"},
                      [LEFT_OUT] = {.name = "edges_left_out"}};

/* A coordinate of the picture, and where on the page it lies. */
typedef struct {
    double share, place;
} KnownPoint;

typedef struct {
    Context *context;
    Pool *pool;
    Table table;
    int fields[COLUMNS], field_count; /* -1 for a column that is absent */
    double values[INK];               /* of the row in hand */
    Points *points;
    Palette *palette;
    bool named[MAX_GROUPS];
    int group_count;
    KnownPoint least[2], greatest[2]; /* on each axis */
} PointsReader;

static bool has_column(const PointsReader *reader, int column) {
    return reader->fields[column] >= 0;
}

static bool read_header(PointsReader *reader) {
    const Table *table = &reader->table;
    for (int c = 0; c < COLUMNS; c++) {
        reader->fields[c] = -1;
        for (int f = 0; f < table->count; f++) {
            if (!same_name(table->fields[f], columns[c].name))
                continue;
            if (has_column(reader, c))
                return fail(reader->context, "line %zu: duplicate column '%s'", table->line, columns[c].name);
            reader->fields[c] = f;
        }
    }

    reader->field_count = table->count;
    while (reader->field_count > 1 && !*table->fields[reader->field_count - 1])
        reader->field_count--;
    return (has_column(reader, U) && has_column(reader, V)) ||
           fail(reader->context, "line %zu: the header needs the columns u and v", table->line);
}

static bool check_length(const PointsReader *reader) {
    const Table *table = &reader->table;
    int count = table->count;
    while (count > reader->field_count && !*table->fields[count - 1])
        count--;
    return count == reader->field_count ||
           fail(reader->context, "line %zu has %d fields, but the header has %d", table->line, count,
                reader->field_count);
}

static bool is_plainly_whole(const char *text, double value) {
    /* A mark before three digits may group thousands. */
    const char *mark = strpbrk(text, ".,");
    return value == floor(value) && !(mark && value > 0 && strlen(mark) == 4);
}

static bool read_numbers(PointsReader *reader, int first, int last) {
    const Table *table = &reader->table;
    for (int c = first; c <= last; c++) {
        if (!has_column(reader, c))
            continue;
        const char *text = table->fields[reader->fields[c]];
        double *value = &reader->values[c];
        if (!table_number(table, reader->fields[c], value) || *value < columns[c].least ||
            *value > columns[c].most || (columns[c].whole && !is_plainly_whole(text, *value)))
            return fail(reader->context, "line %zu: %s is '%s', but must be a %snumber from %.10g to %.10g",
                        table->line, columns[c].name, text, columns[c].whole ? "plain whole " : "",
                        columns[c].least, columns[c].most);
    }
    return true;
}

static bool read_colour(const PointsReader *reader, int column, Colour *colour) {
    Context *context = reader->context;
    if (!has_column(reader, column) ||
        parse_colour(context, reader->table.fields[reader->fields[column]], colour))
        return true;
    context->status = DOTWORK_FAILED;
    return prefix_error(context, "line %zu", reader->table.line);
}

static const char *text_of(const PointsReader *reader, int column) {
    return has_column(reader, column) ? reader->table.fields[reader->fields[column]] : "";
}

static bool read_mark(const PointsReader *reader) {
    StoredMarks *marks = &reader->points->look.marks;
    const char *name = text_of(reader, MARK);
    const int form = *name ? find_name(form_names, &(Suggestion){.wrong = name}) : FORM_DOTS;
    if (form < 0)
        return fail(reader->context,
                    "line %zu: there is no mark '%s'; without that column the points are dots",
                    reader->table.line, name);
    marks->form = form;
    marks->stroke = reader->values[STROKE];
    marks->smooth = reader->values[SMOOTH];
    return true;
}

/* The first row has the outline, but a spreadsheet may have sorted it elsewhere. */
static bool read_own_marks(const PointsReader *reader, size_t index) {
    StoredMarks *marks = &reader->points->look.marks;
    if (marks->turns)
        marks->turns[index] = (float)reader->values[TURN];
    if (!marks->outline && *text_of(reader, OUTLINE))
        marks->outline = pool_print(reader->pool, "%s", text_of(reader, OUTLINE));

    for (const char *rest = text_of(reader, LEFT_OUT); *rest;) {
        char *end;
        const unsigned long long other = strtoull(rest, &end, 10);
        if (end == rest || other > UINT32_MAX)
            return fail(reader->context, "line %zu: edges_left_out must be ids with spaces between",
                        reader->table.line);
        if (!cell_edges_add(reader->pool, &marks->left_out, reader->points->ids[index], (uint32_t)other))
            return false;
        rest = end;
    }
    return true;
}

static bool read_ink(PointsReader *reader, int group) {
    Ink *ink = &reader->palette->inks[group];
    if (has_column(reader, INK)) {
        const char *name = reader->table.fields[reader->fields[INK]];
        name += *name == '\'';
        if (strlen(name) >= INK_NAME_SIZE)
            return fail(reader->context, "line %zu: an ink's name must have fewer than %d bytes",
                        reader->table.line, INK_NAME_SIZE);
        if (*name)
            snprintf(ink->name, INK_NAME_SIZE, "%s", name);
        ink->plate = ink_plate(name);
    }
    if (!read_numbers(reader, OPAQUE, SMOOTH) || !read_mark(reader))
        return false;

    reader->named[group] = true;
    ink->opaque = reader->values[OPAQUE] > 0;
    reader->points->look.hidden[group] = reader->values[HIDDEN] > 0;
    return read_colour(reader, COLOR, &ink->colour) && read_colour(reader, PAPER, &reader->palette->paper);
}

static bool make_room(const PointsReader *reader) {
    Pool *pool = reader->pool;
    Points *points = reader->points;
    points->coordinates = pool_grow(pool, points->coordinates, points->count, 2 * sizeof(float));
    points->groups = pool_grow(pool, points->groups, points->count, sizeof *points->groups);
    points->ids = pool_grow(pool, points->ids, points->count, sizeof *points->ids);
    if (has_column(reader, TONE))
        points->tones = pool_grow(pool, points->tones, points->count, sizeof(float));
    if (has_column(reader, RADIUS))
        points->scales = pool_grow(pool, points->scales, points->count, sizeof(float));
    if (has_column(reader, TURN))
        points->look.marks.turns = pool_grow(pool, points->look.marks.turns, points->count, sizeof(float));
    return context_continues(reader->context);
}

static bool add_point(PointsReader *reader) {
    Points *points = reader->points;
    const double *values = reader->values;
    if (points->count == FSOT_MAX_POINTS)
        return fail(reader->context, "it has more than the limit of %d points", FSOT_MAX_POINTS);
    if (!make_room(reader))
        return false;

    size_t index = points->count++;
    for (int axis = 0; axis < 2; axis++) {
        KnownPoint here = {values[U + axis], values[X + axis]};
        points->coordinates[2 * index + axis] = (float)here.share;
        if (!index || here.share < reader->least[axis].share)
            reader->least[axis] = here;
        if (!index || here.share > reader->greatest[axis].share)
            reader->greatest[axis] = here;
    }

    points->groups[index] = (uint8_t)values[GROUP];
    reader->group_count = (int)fmax(reader->group_count, values[GROUP] + 1);
    points->ids[index] = has_column(reader, ID) ? (uint32_t)values[ID] : (uint32_t)index;
    if (points->tones)
        points->tones[index] = (float)values[TONE];
    if (points->scales)
        points->scales[index] = (float)values[RADIUS];
    return read_own_marks(reader, index);
}

/* The picture's width and height on its page, or zeros. Where the page is not stated, x against u gives the
 * one, and y against v the other. */
static void restore_page(const PointsReader *reader, double *sides) {
    const double *values = reader->values;
    Points *points = reader->points;
    if (values[ASPECT] > 0 && values[PAGE_WIDTH] > 0 && values[PAGE_HEIGHT] > 0) {
        Layout layout =
            layout_of_page(values[PAGE_WIDTH], values[PAGE_HEIGHT], values[MARGIN], values[ASPECT]);
        Placement placement;
        if (layout_place(&(Context){0}, &layout, values[ASPECT], &placement)) {
            points->look.layout = layout;
            sides[0] = placement.picture.width;
            sides[1] = placement.picture.height;
            return;
        }
    }

    for (int axis = 0; axis < 2; axis++) {
        KnownPoint low = reader->least[axis], high = reader->greatest[axis];
        sides[axis] = high.share > low.share ? fabs(high.place - low.place) / (high.share - low.share) : 0;
    }
    if (!(sides[0] > 1e-6 * sides[1] && sides[1] > 1e-6 * sides[0] && isnormal(sides[0] * sides[1])))
        sides[0] = sides[1] = 0;
}

/* Radii become the dots' area, and each one's scale against it. */
static void restore_sizes(const PointsReader *reader) {
    Points *points = reader->points;
    double sides[2], squares = 0, count = (double)points->count;
    restore_page(reader, sides);
    points->aspect = sides[0] > 0 ? sides[0] / sides[1] : 1;
    if (reader->values[ASPECT] > 0)
        points->aspect = reader->values[ASPECT];

    for (size_t i = 0; points->scales && i < points->count; i++)
        squares += (double)points->scales[i] * points->scales[i] / count;
    for (size_t i = 0; points->scales && i < points->count; i++)
        points->scales[i] = squares > 0 ? (float)(points->scales[i] / sqrt(squares)) : 1;

    points->look.first = reader->values[FIRST] < count ? (size_t)reader->values[FIRST] : 0;
    double enlargement = points->look.first ? count / (double)points->look.first : 1;
    if (sides[0] > 0 && squares > 0)
        points->dot_area = fmin(2, M_PI * squares / (sides[0] * sides[1])) / enlargement;
    else
        points->dot_area = PLAIN_LOAD / fmax(1, count);
}

/* A CMYK job may have used no dot of some ink, so that no row names it. */
static void complete_process_inks(const PointsReader *reader) {
    Palette process, *palette = reader->palette;
    palette_process(&process);
    if (palette->count > process.count)
        return;
    for (int group = 0; group < palette->count; group++)
        if (reader->named[group] && palette->inks[group].plate != process.inks[group].plate)
            return;

    palette->count = process.count;
    for (int group = 0; group < process.count; group++)
        if (!reader->named[group])
            palette->inks[group] = process.inks[group];
}

static void restore_palette(const PointsReader *reader) {
    Palette *palette = reader->palette;
    palette->count = reader->group_count;
    if (palette->count == 1 && !has_column(reader, COLOR) && !has_column(reader, INK))
        palette_default(palette, 1);
    if (reader->points->count)
        complete_process_inks(reader);

    /* Where the file does not say which inks cover, they follow the rule that they were drawn by. */
    if (!has_column(reader, OPAQUE) && !palette_is_built_in_set(palette))
        palette_set_paper(palette, palette->paper);
}

static bool read_rows(PointsReader *reader, int64_t frame) {
    bool has_rows = false;
    while (context_continues(reader->context) && table_next(reader->context, &reader->table)) {
        if (!reader->table.count)
            return !has_rows || reader->points->count ||
                   fail(reader->context, "it has no points in frame %" PRId64, frame);
        has_rows = true;

        if (!check_length(reader) || !read_numbers(reader, U, TURN))
            return false;
        int group = (int)reader->values[GROUP];
        if (!reader->named[group] && !read_ink(reader, group))
            return false;
        if (reader->values[FRAME] == (double)frame && !add_point(reader))
            return false;
    }
    return false;
}

bool points_parse_csv(Pool *pool, Pool *scratch, Bytes *bytes, int64_t frame, Points *points) {
    Palette *palette = pool_take(pool, 1, sizeof *palette);
    if (!palette)
        return false;
    palette_default(palette, MAX_GROUPS);
    *points = (Points){.dimensions = 2, .palette = palette};

    PointsReader reader = {
        .context = pool->context, .pool = pool, .points = points, .palette = palette, .group_count = 1};
    if (!decode_spreadsheet_text(scratch, bytes) ||
        !table_open(pool->context, &reader.table, bytes->data, "u") || !read_header(&reader) ||
        !read_rows(&reader, frame) || !cell_edges_sort(pool->context, &points->look.marks.left_out))
        return false;

    points->domain = (fsot_domain)reader.values[DOMAIN_CODE];
    restore_palette(&reader);
    restore_sizes(&reader);
    return true;
}
