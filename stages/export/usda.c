/* A scene as USD text: one PointInstancer with a prototype for each model, and the ground beside it. */
#include "pipeline/base/text.h"
#include "stages/export/usd_mesh.h"

#include <string.h>

enum { PRIM_PATH_SIZE = 128 };

static void path_of_model(const Scene *scene, int model, char *path) {
    char name[64];
    plain_name(scene->world->kinds[scene->models[model].kind].name, name, sizeof name);
    for (char *at = name; *at; at++)
        if (*at == '-')
            *at = '_';
    snprintf(path, PRIM_PATH_SIZE, "/Scatter/Prototypes/p%d_%s", model, name);
}

typedef enum { IDS, PROTOTYPES, POSITIONS, ORIENTATIONS, SCALES, TINTS, ARRAY_COUNT } InstanceArray;

static void put_item(FILE *file, InstanceArray array, const Object *object, size_t id) {
    const Rotation *rotation = &object->rotation;
    switch (array) {
    case IDS:
        fprintf(file, "%zu", id);
        break;
    case PROTOTYPES:
        fprintf(file, "%d", object->model);
        break;
    case POSITIONS:
        usd_put_vector(file, anchor_place(&object->anchor), 9);
        break;
    case ORIENTATIONS:
        fprintf(file, "(%.5f,%.5f,%.5f,%.5f)", rotation->cosine, rotation->axis.x, rotation->axis.y,
                rotation->axis.z);
        break;
    case SCALES:
        usd_put_vector(file, object_scale(object), 6);
        break;
    default:
        usd_put_vector(file, object->tint, 4);
    }
}

static void put_instances(const Context *context, FILE *file, const Scene *scene) {
    static const char *const names[] = {[IDS] = "int64[] ids",
                                        [PROTOTYPES] = "int[] protoIndices",
                                        [POSITIONS] = "point3f[] positions",
                                        [ORIENTATIONS] = "quath[] orientations",
                                        [SCALES] = "float3[] scales",
                                        [TINTS] = "color3f[] primvars:displayColor"};
    for (InstanceArray array = 0; array < ARRAY_COUNT; array++) {
        fprintf(file, "%s = [", names[array]);
        for (size_t id = 0; id < scene->count && context_continues(context); id++) {
            usd_put_comma(file, id);
            put_item(file, array, &scene->objects[id], id);
        }
        fputs(array == TINTS ? "] (interpolation = \"vertex\")\n" : "]\n", file);
    }
}

/* Orientations are stored as halves, so it is a little larger than the exact one. */
static Bounds extent_of(const Scene *scene) {
    Bounds extent = scene->count ? NO_BOUNDS : (Bounds){0};
    for (const Object *object = scene->objects; object < scene->objects + scene->count; object++) {
        const Bounds own = scene->models[object->model].mesh->bounds;
        for (int c = 0; c < 8; c++) {
            const Vec3 corner = times(bounds_corner(own, c), object_scale(object));
            const Vec3 at = plus(anchor_place(&object->anchor), rotated(object->rotation, corner));
            extent = bounds_joined(extent, bounds_around(at, 0.005F * length_of(corner)));
        }
    }
    return extent;
}

static void put_origin(FILE *file, const World *world) {
    if (has_origin(world))
        fprintf(file,
                "double3 xformOp:translate = (%.15g,%.15g,%.15g)\nuniform token[] xformOpOrder = "
                "[\"xformOp:translate\"]\n",
                world->origin[0], world->origin[1], world->origin[2]);
}

bool write_usda(Context *context, FILE *file, const void *subject) {
    const SceneExport *export = subject;
    const Scene *scene = export->scene;
    char path[PRIM_PATH_SIZE];
    fputs("#usda 1.0\n(\ndefaultPrim = \"Scatter\"\nmetersPerUnit = 1\nupAxis = \"Y\"\n)\n\n"
          "def PointInstancer \"Scatter\" {\n",
          file);
    put_origin(file, scene->world);
    usd_put_extent(file, extent_of(scene));
    put_instances(context, file, scene);

    fputs("rel prototypes = [", file);
    for (int m = 0; m < scene->model_count; m++) {
        path_of_model(scene, m, path);
        fprintf(file, m ? ",\n<%s>" : "<%s>", path);
    }
    fputs("]\n\ndef Scope \"Prototypes\" {\n", file);
    for (int m = 0; m < scene->model_count; m++) {
        path_of_model(scene, m, path);
        fprintf(file, "def Xform \"%s\" {\n", strrchr(path, '/') + 1);
        if (!usd_put_parts(context, file, export, scene->models[m].mesh, path, &scene->models[m].mean_tint))
            return false;
        fputs("}\n", file);
    }
    fputs("}\n}\n", file);
    if (!export->ground)
        return true;

    fputs("\ndef Xform \"Ground\" {\n", file);
    put_origin(file, scene->world);
    const bool written = usd_put_parts(context, file, export, export->ground, "/Ground", NULL);
    fputs("}\n", file);
    return written;
}
