#include "pipeline/draw/points_csv.h"

#include "pipeline/base/text.h"

void csv_put_header(FILE *file, const Points *points, const Style *style, long frame) {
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
    fputc('\n', file);
}

/* What ends every row of one ink. NULL when memory runs out. */
static const char *row_ending(Pool *scratch, const Points *points, const Style *style, int index) {
    enum { LONGEST = 2 * INK_NAME_SIZE + 256 };
    if (!style)
        return "\n";
    char *text = pool_take(scratch, LONGEST, 1);
    FILE *file = text ? fmemopen(text, LONGEST, "w") : NULL;
    if (!file) {
        no_memory(scratch->context);
        return NULL;
    }

    const Ink *ink = &style->palette.inks[index];
    const Placement *page = &style->placement;
    fputc(',', file);
    put_csv(file, ink->name);
    fprintf(file, ",#%06x,#%06x", colour_to_hex(ink->colour), colour_to_hex(style->palette.paper));
    fprintf(file, ",%d,%d,%zu,%d", ink->opaque, style->hidden[index], style->first, points->domain);
    fprintf(file, ",%.10g,%.9g,%.9g,%.9g\n", points->aspect, page->width, page->height, page->margin);
    fclose(file);
    return text;
}

static char *put_decimal(char *to, double value, int places) {
    *to++ = ',';
    return print_decimal(to, value, places);
}

static char *put_numbers(char *to, const Points *points, size_t index, const Style *style, long frame) {
    to = print_integer(to, points->ids ? points->ids[index] : (long long)index);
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

bool csv_put_rows(Context *context, FILE *file, const Points *points, const Style *style, long frame) {
    Pool scratch = {.context = context};
    const char *endings[MAX_GROUPS] = {0};
    for (size_t i = 0; i < points->count; i++) {
        int group = points->groups[i];
        if (!endings[group])
            endings[group] = row_ending(&scratch, points, style, group);
        if (!endings[group] || !context_continues(context))
            break;

        char row[512];
        fwrite_unlocked(row, 1, put_numbers(row, points, i, style, frame) - row, file);
        fputs_unlocked(endings[group], file);
    }
    pool_free(&scratch);
    return context_continues(context);
}

bool csv_write(Context *context, const Folder *folder, const Points *points, const Style *style) {
    Output output;
    if (!output_open(context, &output, folder, ".csv"))
        return false;
    csv_put_header(output.file, points, style, NO_FRAME);
    return output_close(&output, csv_put_rows(context, output.file, points, style, NO_FRAME));
}
