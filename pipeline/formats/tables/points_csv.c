#include "pipeline/formats/tables/points_csv.h"

#include "pipeline/base/journal.h"
#include "pipeline/base/parts.h"
#include "pipeline/base/text.h"
#include "pipeline/system/libc.h"

#include <string.h>

static bool has_motif(const StoredMarks *marks) {
    return marks && marks->outline;
}

static bool has_edges(const StoredMarks *marks) {
    return marks && (marks->form == FORM_VORONOI || marks->form == FORM_DELAUNAY);
}

static void put_mark_header(FILE *file, const StoredMarks *marks) {
    fputs(marks->form == FORM_LINE ? ",mark,mark_smooth" : ",mark", file);
    if (has_motif(marks))
        fputs(",mark_stroke,mark_turn,mark_outline", file);
    if (has_edges(marks))
        fputs(",edges_left_out", file);
}

void csv_put_header(FILE *file, const Points *points, const Style *style, int64_t frame) {
    fputs("id,u,v,group", file);
    if (frame != NO_FRAME)
        fputs(",frame", file);
    if (points->dimensions != 2)
        for (int axis = 0; axis < points->dimensions; axis++)
            fprintf(file, ",s%d", axis);

    if (style)
        fputs(",x,y,radius", file);
    if (points->tones)
        fputs(",tone", file);
    if (style)
        fputs(",ink,color,paper,ink_opaque,ink_hidden,draw_first,domain_code,picture_aspect,page_width,page_"
              "height,"
              "page_margin",
              file);
    if (style && style->marks)
        put_mark_header(file, style->marks);
    fputc('\n', file);
}

enum { LONGEST_ENDING = 2 * INK_NAME_SIZE + 256 };

/* What is the same in every row of one ink. NULL when memory runs out. */
static const char *row_ending(Pool *scratch, const Points *points, const Style *style, int index) {
    if (!style)
        return "";
    MemoryFile text;
    if (!memory_file_open(&text)) {
        no_memory(scratch->context);
        return NULL;
    }

    FILE *file = text.file;
    const Ink *ink = &style->palette.inks[index];
    const Placement *page = &style->placement;
    fputc(',', file);
    put_csv(file, ink->name);
    fprintf(file, ",#%06x,#%06x", colour_to_hex(ink->colour), colour_to_hex(style->palette.paper));
    fprintf(file, ",%d,%d,%zu,%d", ink->opaque, style->hidden[index], style->first, points->domain);
    fprintf(file, ",%.10g,%.9g,%.9g,%.9g", points->aspect, page->width, page->height, page->margin);

    const StoredMarks *marks = style->marks;
    if (marks)
        fprintf(file, ",%s", form_names[marks->form]);
    if (marks && marks->form == FORM_LINE)
        fprintf(file, ",%.4f", marks->smooth);
    if (has_motif(marks))
        fprintf(file, ",%.5f", marks->stroke);
    return memory_file_keep(scratch, &text) ? text.bytes : NULL;
}

static char *put_decimal(char *to, double value, int places) {
    *to++ = ',';
    return print_decimal(to, value, places);
}

static char *put_numbers(char *to, const Points *points, size_t index, const Style *style, int64_t frame) {
    to = print_integer(to, point_id(points, index));
    to = put_decimal(to, point_u(points, index), 8);
    to = put_decimal(to, point_v(points, index), 8);
    to = put_decimal(to, points->groups[index], 0);
    if (frame != NO_FRAME)
        to = put_decimal(to, (double)frame, 0);
    if (points->dimensions != 2)
        for (int axis = 0; axis < points->dimensions; axis++)
            to = put_decimal(to, points->coordinates[index * points->dimensions + axis], 8);

    if (style) {
        Mark mark = mark_of(points, index, style);
        to = put_decimal(to, mark.x, 4);
        to = put_decimal(to, mark.y, 4);
        to = put_decimal(to, mark.radius, 5);
    }
    if (points->tones)
        to = put_decimal(to, points->tones[index], 3);
    return to;
}

enum { ROWS_A_PART = 2048 };

typedef struct {
    const Points *points;
    const Style *style;
    int64_t frame;
    const char *endings[MAX_GROUPS];
} Rows;

static void add_own_marks(Buffer *part, const Points *points, size_t index, const StoredMarks *marks) {
    char text[32];
    if (has_motif(marks)) {
        buffer_append(part, text, stpcpy(put_decimal(text, marks->turns[index], 2), ",") - text);
        if (!index)
            buffer_append(part, marks->outline, strlen(marks->outline));
    }
    if (!has_edges(marks))
        return;

    const CellEdges *edges = &marks->left_out;
    const uint32_t id = point_id(points, index);
    const size_t first = cell_edges_search(edges, id, 0);
    buffer_append(part, ",", 1);
    for (size_t i = first; i < edges->count && edges->list[i].ids[0] == id; i++)
        buffer_append(part, text,
                      print_integer(stpcpy(text, i > first ? " " : ""), edges->list[i].ids[1]) - text);
}

static void print_rows(const void *subject, size_t index, Buffer *part) {
    enum { MOST_NUMBERS = 512 };
    const Rows *rows = subject;
    for (size_t i = index * ROWS_A_PART; i < (index + 1) * ROWS_A_PART && i < rows->points->count; i++) {
        char *row = buffer_room(part, MOST_NUMBERS + LONGEST_ENDING);
        if (!row)
            return;
        char *end = put_numbers(row, rows->points, i, rows->style, rows->frame);
        part->size += stpcpy(end, rows->endings[rows->points->groups[i]]) - row;
        add_own_marks(part, rows->points, i, rows->style ? rows->style->marks : NULL);
        buffer_append(part, "\n", 1);
    }
}

bool csv_put_rows(Context *context, FILE *file, const Points *points, const Style *style, int64_t frame) {
    Pool scratch = {.context = context};
    Rows rows = {points, style, frame, {0}};
    for (size_t i = 0; i < points->count && context_continues(context); i++)
        if (!rows.endings[points->groups[i]])
            rows.endings[points->groups[i]] = row_ending(&scratch, points, style, points->groups[i]);

    bool written = parts_write(context, file,
                               &(Parts){(points->count + ROWS_A_PART - 1) / ROWS_A_PART, print_rows, &rows});
    pool_free(&scratch);
    return written;
}

bool csv_write(Context *context, const Folder *folder, const Points *points, const Style *style) {
    Output output;
    if (!output_open(context, &output, folder, ".csv"))
        return false;
    const Classes *classes = points->origin.classes;
    if (classes && classes->inks && classes->inks->contours.count)
        summarise(context, "the CSV has the points, but not the contours");
    csv_put_header(output.file, points, style, NO_FRAME);
    return output_close(&output, csv_put_rows(context, output.file, points, style, NO_FRAME));
}
