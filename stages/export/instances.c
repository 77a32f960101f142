#include "pipeline/stage.h"
#include "stages/export/models.h"

#include <math.h>
#include <string.h>

typedef struct {
    unsigned formats;
} Instances;

static const Parameter parameters[] = {KEY(Instances, formats, FORMATS, "csv",
                                           "glb is binary glTF with instancing, usda a USD PointInstancer",
                                           .choices = "csv|json|glb|usda"),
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
    const Kind *kind = &scene->kinds[prototype->kind];
    const double *rgb = prototype->colour.rgb;
    const double values[COUNT_OF(columns)] = {(double)id,
                                              o->x / scene->width,
                                              o->y / scene->depth,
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

static void write_csv(FILE *file, const Scene *scene) {
    for (size_t c = 0; c < COUNT_OF(columns); c++)
        fprintf(file, "%s,", columns[c].name);
    fputs("kind,sprite,color\n", file);
    for (size_t id = 0; id < scene->count; id++)
        put_object(file, scene, id, false);
}

static void write_json(FILE *file, const Scene *scene) {
    fprintf(file, "{\"width\":%.9g,\"depth\":%.9g,\"tileable\":%s,\"objects\":[", scene->width, scene->depth,
            scene->tileable ? "true" : "false");
    for (size_t id = 0; id < scene->count; id++) {
        fputs(id ? ",\n{" : "\n{", file);
        put_object(file, scene, id, true);
        fputc('}', file);
    }
    fputs("]}\n", file);
}

static bool run(Job *job, const void *arguments, Error *error) {
    static const struct {
        const char *suffix;
        void (*write)(FILE *, const Scene *);
    } writers[] = {{".csv", write_csv}, {".json", write_json}, {".glb", write_glb}, {".usda", write_usda}};
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        Output output;
        if (!(((const Instances *)arguments)->formats >> i & 1))
            continue;
        if (!output_open(&output, &job->folder, writers[i].suffix, error))
            return false;
        writers[i].write(output.file, &job->scene);
        if (!output_close(&output, true, error))
            return false;
    }
    return true;
}

const Stage instances_stage = {"instances",    "Write a scene's objects for other programs and 3D tools",
                               parameters,     sizeof(Instances),
                               .needs = SCENE, .run = run};
