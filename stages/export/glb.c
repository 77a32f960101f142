/* Binary glTF: a node for each prototype, with its objects as EXT_mesh_gpu_instancing attributes. */
#include "stages/export/models.h"

#include "pipeline/base/text.h"

#include <math.h>

/* The JSON's arrays, and the binary chunk, each grow in memory. */
enum { NODES, MESHES, MATERIALS, ACCESSORS, VIEWS, BINARY, JSON, PARTS };

typedef struct {
    FILE *parts[PARTS];
    Bytes bytes[PARTS];
    int counts[PARTS];
} Glb;

static FILE *next_entry(Glb *glb, int part) {
    if (glb->counts[part]++)
        fputc(',', glb->parts[part]);
    return glb->parts[part];
}

static int add_accessor(Glb *glb, const float *values, size_t count, int width, bool is_mesh) {
    fprintf(next_entry(glb, VIEWS), "{\"buffer\":0,\"byteOffset\":%ld,\"byteLength\":%zu%s}",
            ftell(glb->parts[BINARY]), count * width * sizeof(float), is_mesh ? ",\"target\":34962" : "");
    fwrite(values, width * sizeof(float), count, glb->parts[BINARY]);
    FILE *file = next_entry(glb, ACCESSORS);
    fprintf(file, "{\"bufferView\":%d,\"componentType\":5126,\"count\":%zu,\"type\":\"%s\"",
            glb->counts[VIEWS] - 1, count,
            width == 1   ? "SCALAR"
            : width == 3 ? "VEC3"
                         : "VEC4");
    for (int end = 0; is_mesh && end < 2; end++)
        for (int axis = 0; axis < 3; axis++) {
            float bound = values[axis];
            for (size_t i = 0; i < count; i++)
                bound = (end ? fmaxf : fminf)(bound, values[3 * i + axis]);
            fprintf(file, "%s%.9g%s",
                    axis  ? ","
                    : end ? ",\"max\":["
                          : ",\"min\":[",
                    bound, axis == 2 ? "]" : "");
        }
    fputc('}', file);
    return glb->counts[ACCESSORS] - 1;
}

/* Without normals, viewers shade each face flat. */
static void add_mesh(Glb *glb, const Prototype *prototype) {
    Mesh meshes[2];
    make_meshes(prototype->shape, &meshes[0], &meshes[1]);
    FILE *file = next_entry(glb, MESHES);
    for (int part = 0; part < 2 && meshes[part].count; part++) {
        double colour[3];
        model_colour(prototype, part, colour);
        fprintf(
            file, "%s{\"attributes\":{\"POSITION\":%d},\"material\":%d}", part ? "," : "{\"primitives\":[",
            add_accessor(glb, meshes[part].vertices[0], meshes[part].count, 3, true), glb->counts[MATERIALS]);
        fprintf(next_entry(glb, MATERIALS),
                "{\"pbrMetallicRoughness\":{\"baseColorFactor\":[%.5f,%.5f,%.5f,1],\"metallicFactor\":0}}",
                colour[0], colour[1], colour[2]);
    }
    fputs("]}", file);
}

static void add_node(Glb *glb, const Scene *scene, int prototype, float *values) {
    static const struct {
        const char *name;
        int first, width;
    } attributes[] = {{"TRANSLATION", 0, 3}, {"ROTATION", 3, 4}, {"SCALE", 7, 3}, {"_ID", 10, 1}};
    FILE *file = next_entry(glb, NODES);
    fputs("{\"name\":", file);
    put_json(file, scene->kinds[scene->prototypes[prototype].kind].name);
    fprintf(file, ",\"mesh\":%d,\"extensions\":{\"EXT_mesh_gpu_instancing\":{\"attributes\":{", prototype);
    for (size_t a = 0; a < COUNT_OF(attributes); a++) {
        size_t count = 0;
        for (size_t id = 0; id < scene->count; id++) {
            const Object *o = &scene->objects[id];
            if (o->prototype != prototype)
                continue;
            const double all[] = {o->x,    o->z,    o->y,    0,         sin(o->turn / 2), 0, cos(o->turn / 2),
                                  o->size, o->size, o->size, (double)id};
            for (int i = 0; i < attributes[a].width; i++)
                values[count * attributes[a].width + i] = (float)all[attributes[a].first + i];
            count++;
        }
        fprintf(file, "%s\"%s\":%d", a ? "," : "", attributes[a].name,
                add_accessor(glb, values, count, attributes[a].width, false));
    }
    fputs("}}}}", file);
}

static void finish_part(Glb *glb, int part) {
    while (part == JSON && ftell(glb->parts[part]) % 4)
        fputc(' ', glb->parts[part]);
    if (ferror(glb->parts[part]) || fclose(glb->parts[part]))
        out_of_memory();
}

static void compose_json(Glb *glb, int node_count) {
    static const char *const names[] = {"nodes", "meshes", "materials", "accessors", "bufferViews"};
    FILE *file = glb->parts[JSON];
    fputs("{\"asset\":{\"version\":\"2.0\",\"generator\":\"dotwork\"},\"extensionsUsed\":[\"EXT_mesh_gpu_"
          "instancing\"],\"scene\":0,\"scenes\":[{\"nodes\":[",
          file);
    for (int node = 0; node < node_count; node++)
        fprintf(file, node ? ",%d" : "%d", node);
    fputs("]}]", file);
    for (int part = NODES; part <= BINARY; part++) {
        finish_part(glb, part);
        if (part < BINARY)
            fprintf(file, ",\"%s\":[%s]", names[part], glb->bytes[part].data);
    }
    fprintf(file, ",\"buffers\":[{\"byteLength\":%zu}]}", glb->bytes[BINARY].size);
    finish_part(glb, JSON);
}

void write_glb(FILE *file, const Scene *scene) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "glTF is little-endian");
    Glb glb = {0};
    for (int part = 0; part < PARTS; part++) {
        glb.parts[part] = open_memstream(&glb.bytes[part].data, &glb.bytes[part].size);
        if (!glb.parts[part])
            out_of_memory();
    }
    float *values = allocate(scene->count, 4 * sizeof *values);
    for (int prototype = 0; prototype < scene->prototype_count; prototype++) {
        add_mesh(&glb, &scene->prototypes[prototype]);
        add_node(&glb, scene, prototype, values);
    }
    free(values);
    compose_json(&glb, scene->prototype_count);
    uint32_t json_size = (uint32_t)glb.bytes[JSON].size, binary_size = (uint32_t)glb.bytes[BINARY].size;
    const uint32_t head[] = {0x46546c67, 2, 28 + json_size + binary_size, json_size, 0x4e4f534a},
                   between[] = {binary_size, 0x004e4942};
    fwrite(head, sizeof head, 1, file);
    fwrite(glb.bytes[JSON].data, 1, json_size, file);
    fwrite(between, sizeof between, 1, file);
    fwrite(glb.bytes[BINARY].data, 1, binary_size, file);
    for (int part = 0; part < PARTS; part++)
        free(glb.bytes[part].data);
}
