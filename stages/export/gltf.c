#include "stages/export/gltf.h"

#include "kernels/space/vector.h"

bool gltf_open(Context *context, Gltf *gltf) {
    *gltf = (Gltf){.context = context};
    for (int part = 0; part < GLTF_PARTS; part++)
        if (!memory_file_open(&gltf->parts[part]))
            return no_memory(context);
    return true;
}

FILE *gltf_next(Gltf *gltf, GltfPart part) {
    if (gltf->counts[part]++)
        fputc(',', gltf->parts[part].file);
    return gltf->parts[part].file;
}

static void pad(FILE *file, char filler) {
    while (ftello(file) % 4 && !ferror(file))
        fputc(filler, file);
}

static int add_view(Gltf *gltf, const void *bytes, size_t size, const char *target) {
    FILE *binary = gltf->parts[GLTF_BINARY].file;
    fprintf(gltf_next(gltf, GLTF_VIEWS), "{\"buffer\":0,\"byteOffset\":%lld,\"byteLength\":%zu%s}",
            (long long)ftello(binary), size, target);
    fwrite(bytes, 1, size, binary);
    pad(binary, 0);
    return gltf->counts[GLTF_VIEWS] - 1;
}

static void put_bounds(FILE *file, const Vec3 *positions, size_t count) {
    Bounds bounds = NO_BOUNDS;
    for (size_t i = 0; i < count; i++)
        bounds = bounds_with(bounds, positions[i]);
    fprintf(file, ",\"min\":[%.9g,%.9g,%.9g],\"max\":[%.9g,%.9g,%.9g]", bounds.low.x, bounds.low.y,
            bounds.low.z, bounds.high.x, bounds.high.y, bounds.high.z);
}

int gltf_add_accessor(Gltf *gltf, const void *values, size_t count, int width, GltfUse use) {
    enum { UNSIGNED_INT = 5125, FLOAT = 5126 };
    static const char *const types[] = {[1] = "SCALAR", [2] = "VEC2", [3] = "VEC3", [4] = "VEC4"};
    static const char *const targets[] = {[GLTF_FOR_INSTANCES] = "",
                                          [GLTF_FOR_VERTICES] = ",\"target\":34962",
                                          [GLTF_FOR_POSITIONS] = ",\"target\":34962",
                                          [GLTF_FOR_INDICES] = ",\"target\":34963"};
    const int view = add_view(gltf, values, count * width * sizeof(float), targets[use]);

    FILE *file = gltf_next(gltf, GLTF_ACCESSORS);
    fprintf(file, "{\"bufferView\":%d,\"componentType\":%d,\"count\":%zu,\"type\":\"%s\"", view,
            use == GLTF_FOR_INDICES ? UNSIGNED_INT : FLOAT, count, types[width]);
    if (use == GLTF_FOR_POSITIONS)
        put_bounds(file, values, count);
    fputc('}', file);
    return gltf->counts[GLTF_ACCESSORS] - 1;
}

int gltf_add_texture(Gltf *gltf, const Bytes *file, bool is_png) {
    const int view = add_view(gltf, file->data, file->size, ""), index = gltf->counts[GLTF_IMAGES];
    fprintf(gltf_next(gltf, GLTF_IMAGES), "{\"bufferView\":%d,\"mimeType\":\"image/%s\"}", view,
            is_png ? "png" : "jpeg");
    fprintf(gltf_next(gltf, GLTF_TEXTURES), "{\"source\":%d}", index);
    return index;
}

/* The format allows no empty array. */
static bool compose_json(Gltf *gltf, bool needs_instancing) {
    static const char *const names[] = {"nodes",  "meshes",    "materials",  "textures",
                                        "images", "accessors", "bufferViews"};
    FILE *file = gltf->parts[GLTF_JSON].file;
    fputs("{\"asset\":{\"version\":\"2.0\",\"generator\":\"dotwork\"},", file);
    if (needs_instancing)
        fputs("\"extensionsUsed\":[\"EXT_mesh_gpu_instancing\"],\"extensionsRequired\":[\"EXT_mesh_gpu_"
              "instancing\"],",
              file);

    fputs("\"scene\":0,\"scenes\":[{", file);
    for (int node = 0; node < gltf->counts[GLTF_NODES]; node++)
        fprintf(file, node ? ",%d" : "\"nodes\":[%d", node);
    fputs(gltf->counts[GLTF_NODES] ? "]}]" : "}]", file);

    for (int part = GLTF_NODES; part <= GLTF_BINARY; part++) {
        if (!memory_file_close(&gltf->parts[part]))
            return false;
        if (part < GLTF_BINARY && gltf->counts[part])
            fprintf(file, ",\"%s\":[%s]", names[part], gltf->parts[part].bytes);
    }
    if (gltf->parts[GLTF_BINARY].size)
        fprintf(file, ",\"buffers\":[{\"byteLength\":%zu}]", gltf->parts[GLTF_BINARY].size);
    fputc('}', file);
    pad(file, ' ');
    return memory_file_close(&gltf->parts[GLTF_JSON]);
}

static void put_chunk(FILE *file, uint32_t tag, const MemoryFile *bytes) {
    const uint32_t head[] = {(uint32_t)bytes->size, tag};
    fwrite(head, sizeof head, 1, file);
    fwrite(bytes->bytes, 1, bytes->size, file);
}

bool gltf_write(Gltf *gltf, bool needs_instancing, FILE *file) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "glTF is little-endian");
    enum {
        GLTF_TAG = 0x46546c67,
        VERSION = 2,
        JSON_TAG = 0x4e4f534a,
        BINARY_TAG = 0x004e4942,
        HEADERS_SIZE = 28
    };
    const MemoryFile *json = &gltf->parts[GLTF_JSON], *binary = &gltf->parts[GLTF_BINARY];
    if (!compose_json(gltf, needs_instancing))
        return no_memory(gltf->context);
    const uint64_t size = (uint64_t)HEADERS_SIZE + json->size + binary->size;
    if (size > UINT32_MAX)
        return fail(gltf->context, "a glTF file holds at most 4 GB; write usda");

    const uint32_t head[] = {GLTF_TAG, VERSION, (uint32_t)size};
    fwrite(head, sizeof head, 1, file);
    put_chunk(file, JSON_TAG, json);
    put_chunk(file, BINARY_TAG, binary);
    return true;
}

void gltf_close(Gltf *gltf) {
    for (int part = 0; part < GLTF_PARTS; part++) {
        memory_file_close(&gltf->parts[part]);
        free(gltf->parts[part].bytes);
    }
}
