/* USD text: one PointInstancer, with a prototype for each look. */
#include "stages/export/models.h"

#include "pipeline/base/text.h"

#include <math.h>

static void put_name(FILE *file, const Scene *scene, int prototype) {
    char name[64];
    plain_name(scene->world->kinds[scene->prototypes[prototype].kind].name, name, sizeof name);
    fprintf(file, "p%d_", prototype);
    for (const char *at = name; *at; at++)
        fputc(*at == '-' ? '_' : *at, file);
}

static void put_mesh(FILE *file, const Mesh *mesh, const Prototype *prototype, bool trunk) {
    double colour[3];
    model_colour(prototype, trunk, colour);
    fprintf(file,
            "            def Mesh \"%s\" {\n                uniform token subdivisionScheme = \"none\"\n"
            "                color3f[] primvars:displayColor = [(%.5f, %.5f, %.5f)]\n                int[] "
            "faceVertexCounts = [",
            trunk ? "trunk" : "body", colour[0], colour[1], colour[2]);
    for (int i = 0; i < mesh->count; i += 3)
        fputs(i ? ",3" : "3", file);
    fputs("]\n                int[] faceVertexIndices = [", file);
    for (int i = 0; i < mesh->count; i++)
        fprintf(file, i ? ",%d" : "%d", i);
    fputs("]\n                point3f[] points = [", file);
    for (int i = 0; i < mesh->count; i++)
        fprintf(file, "%s(%.3f,%.3f,%.3f)", i ? "," : "", mesh->vertices[i][0], mesh->vertices[i][1],
                mesh->vertices[i][2]);
    fputs("]\n            }\n", file);
}

static void put_instances(const Context *context, FILE *file, const Scene *scene) {
    enum { IDS, PROTOTYPES, POSITIONS, ORIENTATIONS, SCALES };
    static const char *const arrays[] = {"int64[] ids", "int[] protoIndices", "point3f[] positions",
                                         "quath[] orientations", "float3[] scales"};
    for (int array = IDS; array <= SCALES; array++) {
        fprintf(file, "    %s = [", arrays[array]);
        for (size_t id = 0; id < scene->count && context_continues(context); id++) {
            const Object *o = &scene->objects[id];
            if (id)
                fputs(id % 8 ? ", " : ",\n        ", file);
            if (array == IDS || array == PROTOTYPES)
                fprintf(file, "%zu", array == IDS ? id : (size_t)o->prototype);
            else if (array == POSITIONS)
                fprintf(file, "(%.8g, %.8g, %.8g)", o->x, o->z, o->y);
            else if (array == ORIENTATIONS)
                fprintf(file, "(%.5f, 0, %.5f, 0)", cos(o->turn / 2), sin(o->turn / 2));
            else
                fprintf(file, "(%.6g, %.6g, %.6g)", o->size, o->size, o->size);
        }
        fputs("]\n", file);
    }
}

bool write_usda(Context *context, FILE *file, const void *subject) {
    const Scene *scene = subject;
    fputs("#usda 1.0\n(\n    defaultPrim = \"Scatter\"\n    metersPerUnit = 1\n    upAxis = \"Y\"\n)\n\ndef "
          "PointInstancer \"Scatter\" {\n",
          file);
    put_instances(context, file, scene);
    fputs("    rel prototypes = [", file);
    for (int i = 0; i < scene->prototype_count; i++) {
        fputs(i ? ",\n        </Scatter/Prototypes/" : "</Scatter/Prototypes/", file);
        put_name(file, scene, i);
        fputc('>', file);
    }
    fputs("]\n    def Scope \"Prototypes\" {\n", file);
    for (int i = 0; i < scene->prototype_count && context_continues(context); i++) {
        Mesh meshes[2];
        make_meshes(scene->prototypes[i].shape, &meshes[0], &meshes[1]);
        fputs("        def Xform \"", file);
        put_name(file, scene, i);
        fputs("\" {\n", file);
        for (int part = 0; part < 2 && meshes[part].count; part++)
            put_mesh(file, &meshes[part], &scene->prototypes[i], part);
        fputs("        }\n", file);
    }
    fputs("    }\n}\n", file);
    return true;
}
