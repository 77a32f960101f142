#include "pipeline/engine/stage.h"
#include "stages/export/models.h"

#include <math.h>
#include <string.h>

enum { CSV, JSON, GLB, USDA, FORMAT_COUNT };
static const char *const formats[] = {[CSV] = "csv", [JSON] = "json", [GLB] = "glb", [USDA] = "usda", NULL};

typedef struct {
    unsigned formats;
    const char *suffix;
} Instances;

static const Parameter parameters[] = {KEY(Instances, formats, FORMATS, "csv",
                                           "glb is binary glTF with instancing, usda a USD PointInstancer",
                                           .choices = formats),
                                       SUFFIX_KEY(Instances, "none"),
                                       {0}};

/* Measures always have a decimal point: Blender takes a column's type from its first value. */
static const struct {
    const char *name;
    int places;
} columns[] = {{"id", 0},        {"u", 8},      {"v", 8},     {"group", 0}, {"x", 5},    {"y", 5},
               {"z", 5},         {"radius", 5}, {"size", 5},  {"turn", 3},  {"flip", 0}, {"value", 6},
               {"prototype", 0}, {"red", 4},    {"green", 4}, {"blue", 4}};

static void put_object(FILE *file, const Scene *scene, size_t id, bool as_json) {
    const Object *o = &scene->objects[id];
    const Prototype *prototype = &scene->prototypes[o->prototype];
    const Kind *kind = &scene->world->kinds[prototype->kind];
    const double *rgb = prototype->colour.rgb;
    const double values[COUNT_OF(columns)] = {(double)id,
                                              o->x / scene->world->width,
                                              o->y / scene->world->depth,
                                              prototype->kind,
                                              o->x,
                                              o->y,
                                              o->z,
                                              kind->footprint,
                                              o->size,
                                              o->turn * 180 / M_PI,
                                              o->flipped,
                                              o->value,
                                              o->prototype,
                                              rgb[0],
                                              rgb[1],
                                              rgb[2]};

    for (size_t c = 0; c < COUNT_OF(columns); c++) {
        char text[48];
        *print_decimal(text, values[c], columns[c].places) = 0;
        if (as_json)
            fprintf(file, "\"%s\":", columns[c].name);
        fprintf(file, "%s,", text);
    }

    const char *slash = strrchr(prototype->sprite, '/');
    fputs(as_json ? "\"kind\":" : "", file);
    (as_json ? put_json : put_csv)(file, kind->name);
    fputs(as_json ? ",\"sprite\":" : ",", file);
    (as_json ? put_json : put_csv)(file, slash ? slash + 1 : prototype->sprite);
    fprintf(file, as_json ? ",\"color\":\"#%06x\"" : ",#%06x\n", colour_to_hex(prototype->colour));
}

static bool write_csv(Context *context, FILE *file, const void *subject) {
    const Scene *scene = subject;
    for (size_t c = 0; c < COUNT_OF(columns); c++)
        fprintf(file, "%s,", columns[c].name);
    fputs("kind,sprite,color\n", file);
    for (size_t id = 0; id < scene->count && context_continues(context); id++)
        put_object(file, scene, id, false);
    return true;
}

static bool write_json(Context *context, FILE *file, const void *subject) {
    const Scene *scene = subject;
    fprintf(file, "{\"width\":%.9g,\"depth\":%.9g,\"tileable\":%s,\"objects\":[", scene->world->width,
            scene->world->depth, scene->world->tileable ? "true" : "false");
    for (size_t id = 0; id < scene->count && context_continues(context); id++) {
        fputs(id ? ",\n{" : "\n{", file);
        put_object(file, scene, id, true);
        fputc('}', file);
    }
    fputs("]}\n", file);
    return true;
}

static bool prepare(Call *call) {
    const Instances *instances = call->arguments;
    return call_claim_formats(call, instances->formats, formats);
}

static bool run(Call *call) {
    static const FileWriter writers[] = {
        [CSV] = write_csv, [JSON] = write_json, [GLB] = write_glb, [USDA] = write_usda};
    const Instances *instances = call->arguments;
    for (int format = 0; format < FORMAT_COUNT; format++) {
        const char *suffix = pool_print(call->scratch, ".%s", formats[format]);
        if (has_format(instances->formats, format) &&
            !output_write(call->context, call->folder, suffix, writers[format], call->in.scene))
            return false;
    }
    return true;
}

const Stage instances_stage = {
    .name = "instances",
    .about = "Write a scene's objects for other programs and 3D tools",
    .parameters = parameters,
    .argument_size = sizeof(Instances),
    .needs = SCENE,
    .prepare = prepare,
    .run = run,
};
