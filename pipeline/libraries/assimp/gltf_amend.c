/* Rewrites a glTF in the plain terms that every version of Assimp reads rightly. */
#include "kernels/maths/elementary.h"
#include "pipeline/base/text.h"
#include "pipeline/libraries/assimp/gltf_data.h"

#include <math.h>
#include <string.h>

enum { MOST_INSTANCES = 200000 };

#define INSTANCING "EXT_mesh_gpu_instancing"
#define TEXTURE_TRANSFORM "KHR_texture_transform"

static json_t *extension_of(const json_t *object, const char *name) {
    return json_object_get(json_object_get(object, "extensions"), name);
}

static bool is_understood(const char *extension) {
    static const char *const understood[] = {INSTANCING,
                                             TEXTURE_TRANSFORM,
                                             "KHR_mesh_quantization",
                                             "EXT_texture_webp",
                                             "EXT_texture_avif",
                                             "KHR_draco_mesh_compression",
                                             NULL};
    return is_one_of(extension, understood);
}

/* Without these the shape is still right. */
static bool changes_only_looks(const char *extension) {
    return !strncmp(extension, "KHR_materials_", strlen("KHR_materials_")) ||
           !strncmp(extension, "KHR_lights_", strlen("KHR_lights_"));
}

static void leave_out(const GltfData *gltf, AmendedMesh *amended, const char *what) {
    if (!amended->oddity)
        amended->oddity = what;
    else if (!strstr(amended->oddity, what) && strlen(amended->oddity) < 1000)
        amended->oddity = pool_print(gltf->pool, "%s, %s", amended->oddity, what);
}

static bool check_extensions(const GltfData *gltf, AmendedMesh *amended) {
    static const char *const lists[] = {"extensionsUsed", "extensionsRequired"};
    for (size_t is_required = 0; is_required < COUNT_OF(lists); is_required++) {
        const json_t *list = json_object_get(gltf->root, lists[is_required]);
        for (size_t i = 0; i < json_array_size(list); i++) {
            const char *name = json_string_value(json_array_get(list, i));
            if (!name || is_understood(name))
                continue;
            if (is_required && !changes_only_looks(name))
                return fail(gltf->pool->context,
                            "it requires the extension %s, which cannot be read; export it without", name);
            leave_out(gltf, amended, name);
        }
    }
    return true;
}

static void choose_texture_sources(const GltfData *gltf) {
    const json_t *textures = json_object_get(gltf->root, "textures");
    for (size_t i = 0; i < json_array_size(textures); i++) {
        json_t *texture = json_array_get(textures, i);
        const json_t *webp = extension_of(texture, "EXT_texture_webp"),
                     *avif = extension_of(texture, "EXT_texture_avif");
        if (!json_object_get(texture, "source"))
            json_object_set(texture, "source", json_object_get(webp ? webp : avif, "source"));
    }
}

static double number_or(const json_t *number, double otherwise) {
    return json_is_number(number) ? json_number_value(number) : otherwise;
}

/* Coordinates are scaled, turned anticlockwise with v downwards, and moved. */
static UvMapping mapping_of(const json_t *texture_use) {
    const json_t *transform = extension_of(texture_use, TEXTURE_TRANSFORM);
    const json_t *offset = json_object_get(transform, "offset"), *scale = json_object_get(transform, "scale");
    const double angle = number_or(json_object_get(transform, "rotation"), 0), cosine = fsot_cos(angle),
                 sine = fsot_sin(angle);
    const double across = number_or(json_array_get(scale, 0), 1),
                 down = number_or(json_array_get(scale, 1), 1);
    const double set = number_or(json_object_get(transform, "texCoord"),
                                 number_or(json_object_get(texture_use, "texCoord"), 0));
    return (UvMapping){(int)fmax(0, fmin(100, set)),
                       {{cosine * across, sine * down, number_or(json_array_get(offset, 0), 0)},
                        {-sine * across, cosine * down, number_or(json_array_get(offset, 1), 0)}}};
}

static bool same_mapping(const UvMapping *a, const UvMapping *b) {
    bool is_same = a->set == b->set;
    for (int i = 0; i < 6; i++)
        is_same &= a->matrix[i / 3][i % 3] == b->matrix[i / 3][i % 3];
    return is_same;
}

/* A mesh has one set of coordinates, so a material's first texture places them all. */
static UvMapping map_material(const GltfData *gltf, const json_t *material, AmendedMesh *amended) {
    const json_t *finish = json_object_get(material, "pbrMetallicRoughness");
    enum { USES = 5 };
    const json_t *uses[USES] = {
        json_object_get(finish, "baseColorTexture"),
        json_object_get(extension_of(material, "KHR_materials_pbrSpecularGlossiness"), "diffuseTexture"),
        json_object_get(material, "emissiveTexture"), json_object_get(material, "normalTexture"),
        json_object_get(finish, "metallicRoughnessTexture")};
    UvMapping first = mapping_of(NULL);
    bool has_first = false;
    for (size_t i = 0; i < USES; i++) {
        const UvMapping own = mapping_of(uses[i]);
        if (uses[i] && !has_first)
            first = own;
        else if (uses[i] && !same_mapping(&first, &own))
            leave_out(gltf, amended, "the separate placing of a material's further textures");
        has_first |= uses[i] != NULL;
    }
    return first;
}

/* Assimp numbers materials in an order of its own, so each carries its index in its name. */
static bool map_materials(const GltfData *gltf, AmendedMesh *amended) {
    const json_t *materials = json_object_get(gltf->root, "materials");
    amended->mapping_count = json_array_size(materials);
    amended->mappings = pool_take(gltf->pool, amended->mapping_count + 1, sizeof(UvMapping));
    for (size_t i = 0; amended->mappings && i < amended->mapping_count; i++) {
        json_t *material = json_array_get(materials, i);
        const char *name = json_string_value(json_object_get(material, "name"));
        amended->mappings[i] = map_material(gltf, material, amended);
        json_object_set_new(material, "name", json_sprintf("%zu:%s", i, name ? name : ""));
    }
    return amended->mappings;
}

/* Points the accessor at floats in the added buffer. */
static bool make_floats(GltfData *gltf, json_t *accessor, size_t width, AmendedMesh *amended) {
    if (!accessor || json_integer_value(json_object_get(accessor, "componentType")) == GLTF_FLOAT)
        return true;
    size_t count;
    float *values = gltf_read_accessor(gltf, accessor, width, &count);
    if (!values)
        return false;

    Bytes *floats = &amended->floats;
    const size_t size = count * width * sizeof *values;
    floats->data = pool_resize(gltf->pool, floats->data, floats->size + size, 1);
    if (!floats->data)
        return false;
    memcpy(floats->data + floats->size, values, size);
    pool_drop(gltf->pool, values);

    json_t *views = json_object_get(gltf->root, "bufferViews");
    json_object_set_new(accessor, "bufferView", json_integer((json_int_t)json_array_size(views)));
    json_object_set_new(accessor, "componentType", json_integer(GLTF_FLOAT));
    json_object_del(accessor, "byteOffset");
    json_object_del(accessor, "normalized");
    json_array_append_new(views, json_pack("{sIsIsI}", "buffer", (json_int_t)gltf->buffer_count, "byteOffset",
                                           (json_int_t)floats->size, "byteLength", (json_int_t)size));
    floats->size += size;
    return true;
}

/* Assimp takes the bytes of whole numbers for floats, but for colours. */
static bool unquantise_primitive(GltfData *gltf, json_t *primitive, AmendedMesh *amended) {
    json_t *attributes = json_object_get(primitive, "attributes");
    if (extension_of(primitive, "KHR_draco_mesh_compression"))
        return true;
    json_object_del(attributes, "TANGENT");
    json_object_del(primitive, "targets");

    for (void *entry = json_object_iter(attributes); entry;
         entry = json_object_iter_next(attributes, entry)) {
        const char *name = json_object_iter_key(entry);
        const bool is_place = !strcmp(name, "POSITION") || !strcmp(name, "NORMAL");
        const bool is_uv = !strncmp(name, "TEXCOORD_", strlen("TEXCOORD_"));
        json_t *accessor = gltf_item(gltf, "accessors", json_object_iter_value(entry));
        if ((is_place || is_uv) && !make_floats(gltf, accessor, is_uv ? 2 : 3, amended))
            return false;
    }
    return true;
}

static bool unquantise(GltfData *gltf, AmendedMesh *amended) {
    const json_t *meshes = json_object_get(gltf->root, "meshes");
    for (size_t m = 0; m < json_array_size(meshes); m++) {
        const json_t *primitives = json_object_get(json_array_get(meshes, m), "primitives");
        for (size_t p = 0; p < json_array_size(primitives); p++)
            if (!unquantise_primitive(gltf, json_array_get(primitives, p), amended))
                return false;
    }

    if (amended->floats.size)
        json_array_append_new(
            json_object_get(gltf->root, "buffers"),
            json_pack("{sssI}", "uri", AMENDED_BUFFER, "byteLength", (json_int_t)amended->floats.size));
    return true;
}

static json_t *array_of(const float *values, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, json_real(isfinite(values[i]) ? values[i] : 0));
    return array;
}

/* Each instance becomes a child of the node, and takes its mesh. */
static bool expand_instances(GltfData *gltf, json_t *nodes, json_t *node) {
    static const struct {
        const char *attribute, *key;
        size_t width;
    } parts[] = {{"TRANSLATION", "translation", 3}, {"ROTATION", "rotation", 4}, {"SCALE", "scale", 3}};
    const json_t *attributes = json_object_get(extension_of(node, INSTANCING), "attributes");
    const size_t first = json_array_size(nodes);
    for (size_t p = 0; p < COUNT_OF(parts); p++) {
        const json_t *accessor =
            gltf_item(gltf, "accessors", json_object_get(attributes, parts[p].attribute));
        size_t count = 0;
        const float *values = accessor ? gltf_read_accessor(gltf, accessor, parts[p].width, &count) : NULL;
        if (accessor && !values)
            return false;
        if (accessor && first + count > MOST_INSTANCES)
            return fail(gltf->pool->context, "it has more than the limit of %d instances (" INSTANCING ")",
                        MOST_INSTANCES);

        for (size_t i = 0; values && i < count; i++) {
            if (first + i == json_array_size(nodes))
                json_array_append_new(nodes, json_pack("{sO}", "mesh", json_object_get(node, "mesh")));
            json_object_set_new(json_array_get(nodes, first + i), parts[p].key,
                                array_of(values + i * parts[p].width, parts[p].width));
        }
    }

    if (first == json_array_size(nodes))
        return true;
    if (!json_object_get(node, "children"))
        json_object_set_new(node, "children", json_array());
    for (size_t child = first; child < json_array_size(nodes); child++)
        json_array_append_new(json_object_get(node, "children"), json_integer((json_int_t)child));
    json_object_del(node, "mesh");
    return true;
}

/* The array that holds a node's place, from the index `*first` on. */
static json_t *translation_of(json_t *node, size_t *first) {
    enum { IN_MATRIX = 12 };
    *first = json_object_get(node, "matrix") ? IN_MATRIX : 0;
    if (!*first && !json_object_get(node, "translation"))
        json_object_set_new(node, "translation", json_pack("[fff]", 0.0, 0.0, 0.0));
    return json_object_get(node, *first ? "matrix" : "translation");
}

/* Survey coordinates are kept in the scene's top nodes. */
static void take_offset(const GltfData *gltf, double *offset) {
    const json_t *scene = gltf_item(gltf, "scenes", json_object_get(gltf->root, "scene"));
    const json_t *tops =
        json_object_get(scene ? scene : json_array_get(json_object_get(gltf->root, "scenes"), 0), "nodes");
    for (size_t i = 0; i < json_array_size(tops); i++) {
        size_t first;
        json_t *place = translation_of(gltf_item(gltf, "nodes", json_array_get(tops, i)), &first);
        for (size_t axis = 0; axis < 3; axis++) {
            const double own = json_number_value(json_array_get(place, first + axis));
            if (!i)
                offset[axis] = own;
            json_array_set_new(place, first + axis, json_real(own - offset[axis]));
        }
    }
}

bool amend_gltf(Pool *pool, const Bytes *file, SideFileReader side_files, AmendedMesh *amended) {
    GltfData gltf;
    if (!gltf_data_open(pool, file, side_files, &gltf))
        return false;
    if (!gltf.root)
        return true;
    if (!check_extensions(&gltf, amended) || !map_materials(&gltf, amended) || !unquantise(&gltf, amended))
        return false;

    json_t *nodes = json_object_get(gltf.root, "nodes");
    for (size_t i = json_array_size(nodes); i--;)
        if (json_object_get(json_array_get(nodes, i), "mesh") &&
            !expand_instances(&gltf, nodes, json_array_get(nodes, i)))
            return false;

    choose_texture_sources(&gltf);
    take_offset(&gltf, amended->offset);
    return gltf_data_save(&gltf, &amended->file);
}
