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

static void put_bounds(FILE *file, const float *vertices, size_t count) {
    float low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = high[axis] = vertices[axis];
        for (size_t i = 0; i < count; i++) {
            low[axis] = fminf(low[axis], vertices[3 * i + axis]);
            high[axis] = fmaxf(high[axis], vertices[3 * i + axis]);
        }
    }
    fprintf(file, ",\"min\":[%.9g,%.9g,%.9g],\"max\":[%.9g,%.9g,%.9g]", low[0], low[1], low[2], high[0],
            high[1], high[2]);
}

static int add_accessor(Glb *glb, const float *values, size_t count, int width, bool is_mesh) {
    static const char *const types[] = {[1] = "SCALAR", [3] = "VEC3", [4] = "VEC4"};
    fprintf(next_entry(glb, VIEWS), "{\"buffer\":0,\"byteOffset\":%ld,\"byteLength\":%zu%s}",
            ftell(glb->parts[BINARY]), count * width * sizeof(float), is_mesh ? ",\"target\":34962" : "");
    fwrite(values, width * sizeof(float), count, glb->parts[BINARY]);
    FILE *file = next_entry(glb, ACCESSORS);
    fprintf(file, "{\"bufferView\":%d,\"componentType\":5126,\"count\":%zu,\"type\":\"%s\"",
            glb->counts[VIEWS] - 1, count, types[width]);
    if (is_mesh)
        put_bounds(file, values, count);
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
    put_json(file, scene->world->kinds[scene->prototypes[prototype].kind].name);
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

static bool finish_part(Glb *glb, int part) {
    FILE *file = glb->parts[part];
    glb->parts[part] = NULL;
    bool whole = file && !ferror(file);
    return file && !fclose(file) && whole && glb->bytes[part].data;
}

/* False when memory has run out. */
static bool compose_json(Glb *glb, int node_count) {
    static const char *const names[] = {"nodes", "meshes", "materials", "accessors", "bufferViews"};
    FILE *file = glb->parts[JSON];
    fputs("{\"asset\":{\"version\":\"2.0\",\"generator\":\"dotwork\"},\"extensionsUsed\":[\"EXT_mesh_gpu_"
          "instancing\"],\"scene\":0,\"scenes\":[{\"nodes\":[",
          file);
    for (int node = 0; node < node_count; node++)
        fprintf(file, node ? ",%d" : "%d", node);
    fputs("]}]", file);
    for (int part = NODES; part <= BINARY; part++) {
        if (!finish_part(glb, part))
            return false;
        if (part < BINARY)
            fprintf(file, ",\"%s\":[%s]", names[part], glb->bytes[part].data);
    }
    fprintf(file, ",\"buffers\":[{\"byteLength\":%zu}]}", glb->bytes[BINARY].size);
    while (ftell(file) % 4 && !ferror(file))
        fputc(' ', file);
    return finish_part(glb, JSON);
}

static bool compose(Pool *scratch, Glb *glb, const Scene *scene) {
    Context *context = scratch->context;
    for (int part = 0; part < PARTS; part++) {
        glb->parts[part] = open_memstream(&glb->bytes[part].data, &glb->bytes[part].size);
        if (!glb->parts[part])
            return no_memory(context);
    }

    float *values = pool_take(scratch, scene->count, 4 * sizeof *values);
    for (int prototype = 0; prototype < scene->prototype_count; prototype++) {
        if (!context_continues(context))
            return false;
        add_mesh(glb, &scene->prototypes[prototype]);
        add_node(glb, scene, prototype, values);
    }
    return compose_json(glb, scene->prototype_count) || no_memory(context);
}

static void put_chunks(FILE *file, const Bytes *json, const Bytes *binary) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "glTF is little-endian");
    enum {
        GLTF_TAG = 0x46546c67,
        VERSION = 2,
        JSON_TAG = 0x4e4f534a,
        BINARY_TAG = 0x004e4942,
        HEADERS_SIZE = 28
    };
    const uint32_t head[] = {GLTF_TAG, VERSION, (uint32_t)(HEADERS_SIZE + json->size + binary->size),
                             (uint32_t)json->size, JSON_TAG};
    const uint32_t between[] = {(uint32_t)binary->size, BINARY_TAG};
    fwrite(head, sizeof head, 1, file);
    fwrite(json->data, 1, json->size, file);
    fwrite(between, sizeof between, 1, file);
    fwrite(binary->data, 1, binary->size, file);
}

bool write_glb(Context *context, FILE *file, const void *scene) {
    Pool scratch = {.context = context};
    Glb glb = {0};
    bool composed = compose(&scratch, &glb, scene);
    if (composed)
        put_chunks(file, &glb.bytes[JSON], &glb.bytes[BINARY]);

    for (int part = 0; part < PARTS; part++) {
        finish_part(&glb, part);
        free(glb.bytes[part].data);
    }
    pool_free(&scratch);
    return composed;
}
