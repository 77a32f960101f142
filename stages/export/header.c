#include "pipeline/stage.h"

#include <ctype.h>

enum { CSV = 1, HEADER = 2 };

typedef struct {
    unsigned formats;
    const char *prefix;
} Header;

static const Parameter parameters[] = {
    KEY(Header, formats, FORMATS, "csv,h", "What to write", .choices = "csv|h"),
    KEY(Header, prefix, TEXT, "dotwork_tile", "Starts every name in the C header"),
    {0}};

static bool plan(Job *job, const void *arguments, Error *error) {
    const char *prefix = ((const Header *)arguments)->prefix;
    (void)job;
    for (const char *at = prefix; *at; at++)
        if (!isalpha((unsigned char)*at) && *at != '_' && (at == prefix || !isdigit((unsigned char)*at)))
            return misuse(error, "the prefix '%s' is not a C identifier", prefix);
    return true;
}

static void put_rows(FILE *file, const PixelTile *tile) {
    fputs("id,u,v,group,px,py", file);
    for (int axis = 0; axis < tile->dimensions; axis++)
        fprintf(file, ",s%d", axis);
    for (int id = 0; id < tile->size * tile->size * tile->samples; id++) {
        int x = id / tile->samples % tile->size, y = id / tile->samples / tile->size;
        fprintf(file, "\n%d,%.8f,%.8f,0,%d,%d", id, (x + 0.5) / tile->size, (y + 0.5) / tile->size, x, y);
        for (int axis = 0; axis < tile->dimensions; axis++)
            fprintf(file, ",%.8f", tile_sample(tile, x, y, id % tile->samples)[axis]);
    }
    fputc('\n', file);
}

static void put_header(FILE *file, const PixelTile *tile, const char *name) {
    size_t count = (size_t)tile->size * tile->size * tile->samples * tile->dimensions;
    fprintf(file,
            "/* Samples in [0, 1) that spread rendering error as blue noise. Made by dotwork. */\n"
            "#ifndef %1$s_included\n#define %1$s_included\n\n"
            "enum { %1$s_size = %2$d, %1$s_samples = %3$d, %1$s_dimensions = %4$d };\n\n"
            "static const float %1$s_values[] = {",
            name, tile->size, tile->samples, tile->dimensions);
    for (size_t i = 0; i < count; i++)
        fprintf(file, "%s%.8ff,", i % 8 ? " " : "\n    ", tile->values[i]);
    fprintf(file,
            "\n};\n\n/* The tile repeats, so x and y may be any pixel. */\n"
            "static inline float %1$s_sample(int x, int y, int sample, int dimension) {\n"
            "    int column = (x %% %1$s_size + %1$s_size) %% %1$s_size;\n"
            "    int row = (y %% %1$s_size + %1$s_size) %% %1$s_size;\n"
            "    int index = (row * %1$s_size + column) * %1$s_samples + sample;\n"
            "    return %1$s_values[index * %1$s_dimensions + dimension];\n}\n\n#endif\n",
            name);
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Header *header = arguments;
    for (unsigned format = CSV; format <= HEADER; format <<= 1) {
        Output output;
        if (!(header->formats & format))
            continue;
        if (!output_open(&output, &job->folder, format == CSV ? ".csv" : ".h", error))
            return false;
        if (format == CSV)
            put_rows(output.file, &job->tile);
        else
            put_header(output.file, &job->tile, header->prefix);
        if (!output_close(&output, true, error))
            return false;
    }
    return true;
}

const Stage header_stage = {"header",
                            "Write a pixel tile as CSV, and as a C header with a look-up function",
                            parameters,
                            sizeof(Header),
                            .needs = PIXEL_TILE,
                            .plan = plan,
                            .run = run};
