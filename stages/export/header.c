#include "pipeline/engine/stage.h"

#include <ctype.h>

enum { CSV, HEADER };
static const char *const formats[] = {[CSV] = "csv", [HEADER] = "h", NULL};

typedef struct {
    unsigned formats;
    const char *prefix, *suffix;
} Header;

static const Parameter parameters[] = {
    KEY(Header, formats, FORMATS, "csv,h", "What to write", .choices = formats),
    KEY(Header, prefix, TEXT, "dotwork_tile", "Starts every name in the C header"),
    SUFFIX_KEY(Header, "none"),
    {0}};

static bool write_rows(Context *context, FILE *file, const void *subject) {
    const PixelTile *tile = subject;
    fputs("id,u,v,group,px,py", file);
    for (int axis = 0; axis < tile->dimensions; axis++)
        fprintf(file, ",s%d", axis);
    for (int id = 0; id < tile->size * tile->size * tile->samples && context_continues(context); id++) {
        int x = id / tile->samples % tile->size, y = id / tile->samples / tile->size;
        fprintf(file, "\n%d,%.8f,%.8f,0,%d,%d", id, (x + 0.5) / tile->size, (y + 0.5) / tile->size, x, y);
        for (int axis = 0; axis < tile->dimensions; axis++)
            fprintf(file, ",%.8f", tile_sample(tile, x, y, id % tile->samples)[axis]);
    }
    fputc('\n', file);
    return true;
}

static bool write_header(Context *context, FILE *file, const void *subject) {
    const Call *call = subject;
    const PixelTile *tile = call->in.tile;
    const char *name = ((const Header *)call->arguments)->prefix;
    size_t count = (size_t)tile->size * tile->size * tile->samples * tile->dimensions;
    fprintf(file,
            "/* Samples in [0, 1) that spread rendering error as blue noise. Made by dotwork. */\n"
            "#ifndef %1$s_included\n#define %1$s_included\n\n"
            "enum { %1$s_size = %2$d, %1$s_samples = %3$d, %1$s_dimensions = %4$d };\n\n"
            "static const float %1$s_values[] = {",
            name, tile->size, tile->samples, tile->dimensions);
    for (size_t i = 0; i < count && context_continues(context); i++)
        fprintf(file, "%s%.8ff,", i % 8 ? " " : "\n    ", tile->values[i]);
    fprintf(file,
            "\n};\n\n/* The tile repeats, so x and y may be any pixel. */\n"
            "static inline float %1$s_sample(int x, int y, int sample, int dimension) {\n"
            "    int column = (x %% %1$s_size + %1$s_size) %% %1$s_size;\n"
            "    int row = (y %% %1$s_size + %1$s_size) %% %1$s_size;\n"
            "    int index = (row * %1$s_size + column) * %1$s_samples + sample;\n"
            "    return %1$s_values[index * %1$s_dimensions + dimension];\n}\n\n#endif\n",
            name);
    return true;
}

static bool prepare(Call *call) {
    const Header *header = call->arguments;
    for (const char *at = header->prefix; *at; at++)
        if (!isalpha((unsigned char)*at) && *at != '_' &&
            (at == header->prefix || !isdigit((unsigned char)*at)))
            return misuse(call->context, "the prefix '%s' is not a C identifier", header->prefix);
    return call_plan_formats(call, header->formats, formats);
}

static bool run(Call *call) {
    const Header *header = call->arguments;
    if (has_format(header->formats, CSV) &&
        !output_write(call->context, call->folder, ".csv", write_rows, call->in.tile))
        return false;
    return !has_format(header->formats, HEADER) ||
           output_write(call->context, call->folder, ".h", write_header, call);
}

const Stage header_stage = {
    .name = "header",
    .about = "Write a pixel tile as CSV, and as a C header with a look-up function",
    .parameters = parameters,
    .argument_size = sizeof(Header),
    .needs = PIXEL_TILE,
    .prepare = prepare,
    .run = run,
};
