/* A scene's objects as CSV and JSON, in the axes of its map or its mesh. */
#include "kernels/maths/elementary.h"
#include "pipeline/base/parts.h"
#include "pipeline/base/text.h"
#include "pipeline/system/libc.h"
#include "stages/export/scene_files.h"

#include <string.h>

enum { OBJECTS_A_PART = 2048, LENGTH_PLACES = -1, TEXT = -2, TEXT_COUNT = 4 };

/* Measures always have a decimal point: Blender takes a column's type from its first value. */
static const struct {
    const char *name;
    int places;
} columns[] = {{"id", 0},
               {"u", 8},
               {"v", 8},
               {"group", 0},
               {"x", LENGTH_PLACES},
               {"y", LENGTH_PLACES},
               {"z", LENGTH_PLACES},
               {"radius", LENGTH_PLACES},
               {"size", LENGTH_PLACES},
               {"turn", 3},
               {"flip", 0},
               {"value", 6},
               {"prototype", 0},
               {"red", 4},
               {"green", 4},
               {"blue", 4},
               {"kind", TEXT},
               {"sprite", TEXT},
               {"color", TEXT},
               {"nx", 6},
               {"ny", 6},
               {"nz", 6},
               {"qx", 6},
               {"qy", 6},
               {"qz", 6},
               {"qw", 6},
               {"model", TEXT}};

typedef struct {
    const Scene *scene;
    bool as_json;
    int length_places;
} ObjectTable;

/* From x, y down the map, and z up. */
static void to_own_axes(const World *world, double x, double y, double z, double *values) {
    const bool is_y_up = world->mesh && !world->mesh->was_z_up;
    values[0] = x;
    values[1] = is_y_up ? z : world->mesh ? -y : y;
    values[2] = is_y_up ? y : z;
}

static double share_along(double at, double low, double side) {
    return side > 0 ? (at - low) / side : 0;
}

static void put_values(FILE *file, const ObjectTable *table, const double *numbers,
                       const char *const *texts) {
    for (size_t c = 0; c < COUNT_OF(columns); c++) {
        const int places = columns[c].places == LENGTH_PLACES ? table->length_places : columns[c].places;
        if (c)
            fputc_unlocked(',', file);
        if (table->as_json)
            fprintf(file, "\"%s\":", columns[c].name);

        char text[48];
        if (places == TEXT)
            (table->as_json ? put_json : put_csv)(file, *texts++);
        else if (places > MOST_DECIMAL_PLACES || fabs(*numbers) > 1e16)
            fprintf(file, "%.*f", places, *numbers++);
        else
            fwrite_unlocked(text, 1, print_decimal(text, *numbers++, places) - text, file);
    }
}

static void put_object(FILE *file, const ObjectTable *table, size_t id) {
    const World *world = table->scene->world;
    const Object *object = &table->scene->objects[id];
    const Anchor *anchor = &object->anchor;
    const Prototype *prototype = &table->scene->prototypes[object->prototype];
    const Kind *kind = &world->kinds[anchor->kind];

    /* A map's axes are left-handed, which reverses a rotation. */
    const Vec3 axis = scaled(object->rotation.axis, world->mesh ? 1 : -1),
               low = world->mesh ? world->mesh->bounds.low : (Vec3){0};
    double at[3], normal[3], q[3];
    const double *origin = world->origin;
    to_own_axes(world, origin[0] + anchor->x, origin[2] + anchor->y, origin[1] + anchor->z, at);
    to_own_axes(world, anchor->normal.x, anchor->normal.z, anchor->normal.y, normal);
    to_own_axes(world, axis.x, axis.z, axis.y, q);

    const double *rgb = prototype->colour.rgb;
    const double numbers[COUNT_OF(columns) - TEXT_COUNT] = {(double)id,
                                                            share_along(anchor->x, low.x, world->width),
                                                            share_along(anchor->y, low.z, world->depth),
                                                            anchor->kind,
                                                            at[0],
                                                            at[1],
                                                            at[2],
                                                            kind->footprint,
                                                            object->size,
                                                            object->turn * 180 / M_PI,
                                                            object->flipped,
                                                            object->value,
                                                            object->prototype,
                                                            rgb[0],
                                                            rgb[1],
                                                            rgb[2],
                                                            normal[0],
                                                            normal[1],
                                                            normal[2],
                                                            q[0],
                                                            q[1],
                                                            q[2],
                                                            object->rotation.cosine};

    char colour[8];
    snprintf(colour, sizeof colour, "#%06x", colour_to_hex(prototype->colour));

    const char *const texts[TEXT_COUNT] = {kind->name, path_file_name(prototype->sprite), colour,
                                           table->scene->models[object->model].mesh->name};
    put_values(file, table, numbers, texts);
}

static void make_part(const void *subject, size_t index, Buffer *part) {
    const ObjectTable *table = subject;
    MemoryFile text;
    FILE *file = memory_file_open(&text) ? text.file : NULL;
    for (size_t id = index * OBJECTS_A_PART;
         file && id < (index + 1) * OBJECTS_A_PART && id < table->scene->count; id++) {
        if (table->as_json)
            fputs(id ? ",\n{" : "\n{", file);
        put_object(file, table, id);
        fputc(table->as_json ? '}' : '\n', file);
    }
    if (memory_file_close(&text))
        buffer_append(part, text.bytes, text.size);
    else
        no_memory(part->context);
    free(text.bytes);
}

/* Lengths keep eight figures of a small mesh's size, and six of a map's. */
static bool put_objects(Context *context, FILE *file, const Scene *scene, bool as_json) {
    const World *world = scene->world;
    const double size =
        world->mesh ? bounds_longest_side(world->mesh->bounds) : fmax(world->width, world->depth);
    const int places = (int)fmax(5, (world->mesh ? 8 : 6) - floor(fsot_log10(size)));
    const ObjectTable table = {scene, as_json, places};
    return parts_write(context, file,
                       &(Parts){(scene->count + OBJECTS_A_PART - 1) / OBJECTS_A_PART, make_part, &table});
}

bool write_objects_csv(Context *context, FILE *file, const void *export) {
    for (size_t c = 0; c < COUNT_OF(columns); c++)
        fprintf(file, "%s%c", columns[c].name, c + 1 < COUNT_OF(columns) ? ',' : '\n');
    return put_objects(context, file, ((const SceneExport *)export)->scene, false);
}

bool write_objects_json(Context *context, FILE *file, const void *export) {
    const Scene *scene = ((const SceneExport *)export)->scene;
    fprintf(file, "{\"width\":%.9g,\"depth\":%.9g,\"tileable\":%s,\"objects\":[", scene->world->width,
            scene->world->depth, scene->world->tileable ? "true" : "false");
    const bool written = put_objects(context, file, scene, true);
    fputs("]}\n", file);
    return written;
}
