#include "pipeline/formats/tables/ink_list.h"

#include "pipeline/formats/tables/table.h"

#include <string.h>

/* -1 if the header lacks it. */
static int find_column(const Table *header, const char *name) {
    for (int i = 0; i < header->count; i++)
        if (same_name(header->fields[i], name))
            return i;
    return -1;
}

typedef struct {
    int name, colour, opaque;
} Columns;

static const char *field_at(const Table *row, int column) {
    return column >= 0 && column < row->count ? row->fields[column] : "";
}

static bool read_entry(Context *context, const Table *row, const Columns *columns, const InkList *before,
                       InkEntry *entry) {
    *entry = (InkEntry){.name = field_at(row, columns->name)};
    if (!*entry->name || strlen(entry->name) >= INK_NAME_SIZE || strchr(entry->name, '\n'))
        return fail(context, "an ink's name must be one line of 1 to %d bytes", INK_NAME_SIZE - 1);
    for (size_t i = 0; i < before->count; i++)
        if (same_colour_name(before->entries[i].name, entry->name))
            return fail(context, "two inks are called '%s'", entry->name);

    const char *opacity = field_at(row, columns->opaque);
    bool covers;
    if (*opacity && !same_name(opacity, "auto")) {
        if (!parse_switch(context, opacity, &covers))
            return false;
        entry->opaque = covers ? OPAQUE_YES : OPAQUE_NO;
    }
    return parse_colour(context, field_at(row, columns->colour), &entry->color);
}

bool ink_list_parse(Pool *pool, Bytes *bytes, InkList *list) {
    Context *context = pool->context;
    InkEntry *entries = pool_take(pool, MAX_LISTED_INKS, sizeof *entries);
    Table table;
    if (!entries || !decode_spreadsheet_text(pool, bytes) ||
        !table_open(context, &table, bytes->data, "name"))
        return false;

    const Columns columns = {find_column(&table, "name"), find_column(&table, "color"),
                             find_column(&table, "opaque")};
    if (columns.colour < 0)
        return fail(context, "line %zu: the header needs the columns name and color", table.line);

    *list = (InkList){entries, 0};
    while (table_next(context, &table)) {
        if (!table.count)
            return list->count || fail(context, "it lists no inks");
        if (list->count == MAX_LISTED_INKS)
            return fail(context, "it has more than the limit of %d inks", MAX_LISTED_INKS);
        if (!read_entry(context, &table, &columns, list, &entries[list->count]))
            return prefix_error(context, "line %zu", table.line);
        list->count++;
    }
    return false;
}

bool ink_list_read(Pool *pool, const char *path, InkList *list) {
    Bytes bytes;
    if (!read_file(pool, path, MAX_INK_FILE_BYTES, &bytes))
        return false;
    if (ink_list_parse(pool, &bytes, list))
        return true;
    pool->context->status = DOTWORK_FAILED;
    return prefix_error(pool->context, "%s", path);
}

bool ink_list_of(Pool *pool, const ColourList *colours, InkList *list) {
    InkEntry *entries = pool_take(pool, colours->count, sizeof *entries);
    if (!entries)
        return false;
    for (int i = 0; i < colours->count; i++)
        entries[i] =
            (InkEntry){.name = colours->colours[i].name, .color = colour_from_hex(colours->colours[i].hex)};
    *list = (InkList){entries, colours->count};
    return true;
}
