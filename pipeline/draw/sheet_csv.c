/* Writes the points CSV. */
#include "pipeline/draw/sheet.h"

void csv_put_header(FILE *file, const Points *points, bool placed, bool framed) {
    fprintf(file, "id,u,v,group%s", framed ? ",frame" : "");
    for (int axis = 0; points->dimensions != 2 && axis < points->dimensions; axis++)
        fprintf(file, ",s%d", axis);
    fprintf(file, "%s%s%s\n", placed ? ",x,y,radius" : "", points->tones ? ",tone" : "",
            placed ? ",ink,color,paper" : "");
}

static char *put_decimal(char *to, double value, int places) {
    *to++ = ',';
    return print_decimal(to, value, places);
}

/* What ends every row of one ink. */
static char *row_ending(const Palette *palette, int ink, bool placed) {
    char *text = NULL;
    size_t size;
    FILE *file = open_memstream(&text, &size);
    if (!file)
        out_of_memory();
    if (placed) {
        fputc(',', file);
        put_csv(file, palette->inks[ink].name);
        fprintf(file, ",#%06x,#%06x", colour_to_hex(palette->inks[ink].colour),
                colour_to_hex(palette->paper));
    }
    fputc('\n', file);
    if (fclose(file) || !text)
        out_of_memory();
    return text;
}

void csv_put_rows(FILE *file, const Points *points, const Palette *palette, const Placement *placement,
                  const Sizing *sizing, long frame) {
    char *endings[MAX_GROUPS] = {0};
    for (size_t i = 0; i < points->count; i++) {
        int group = points->groups[i];
        char row[512], *at = print_integer(row, points->ids ? points->ids[i] : (long long)i);
        at =
            put_decimal(put_decimal(put_decimal(at, point_u(points, i), 8), point_v(points, i), 8), group, 0);
        if (frame >= 0)
            at = put_decimal(at, (double)frame, 0);
        for (int axis = 0; points->dimensions != 2 && axis < points->dimensions; axis++)
            at = put_decimal(at, points->coordinates[i * points->dimensions + axis], 8);
        if (placement) {
            Dot dot = dot_of(points, i, placement, sizing);
            at = put_decimal(put_decimal(put_decimal(at, dot.x, 4), dot.y, 4), dot.radius, 5);
        }
        if (points->tones)
            at = put_decimal(at, points->tones[i], 3);
        if (!endings[group])
            endings[group] = row_ending(palette, group, placement);
        fwrite_unlocked(row, 1, at - row, file);
        fputs_unlocked(endings[group], file);
    }
    for (int group = 0; group < MAX_GROUPS; group++)
        free(endings[group]);
}

bool csv_write(const Points *points, const Palette *palette, const Placement *placement, const Sizing *sizing,
               const Folder *folder, Error *error) {
    Output output;
    if (!output_open(&output, folder, ".csv", error))
        return false;
    csv_put_header(output.file, points, placement, false);
    csv_put_rows(output.file, points, palette, placement, sizing, -1);
    return output_close(&output, true, error);
}
