/* A scene as binary glTF: a node for each model, with its objects as EXT_mesh_gpu_instancing attributes. */
#include "pipeline/base/text.h"
#include "stages/export/gltf.h"
#include "stages/export/scene_files.h"

typedef struct {
    const SceneExport *export;
    Pool scratch;
    Gltf gltf;
} GlbWriter;

static void put_texture(FILE *file, const char *key, int index) {
    if (index >= 0)
        fprintf(file, ",\"%s\":{\"index\":%d}", key, index);
}

/* Both sides are drawn, since a mirrored instance turns its faces inside out. */
static int add_material(GlbWriter *writer, const Mesh *mesh, const Material *material, const char *owner,
                        Vec3 tint) {
    const TextureSet *textures = &writer->export->textures;
    const Vec3 colour = tinted_colour(material, tint);
    FILE *file = gltf_next(&writer->gltf, GLTF_MATERIALS);
    fputs("{\"name\":", file);
    put_json(file, mesh == writer->export->ground
                       ? material->name
                       : pool_print(&writer->scratch, "%s %s", owner, material->name));

    fprintf(file,
            ",\"doubleSided\":true,\"pbrMetallicRoughness\":{\"baseColorFactor\":[%.5f,%.5f,%.5f,%.5f],"
            "\"metallicFactor\":%.4f,\"roughnessFactor\":%.4f",
            colour.x, colour.y, colour.z, material->colour[3], material->metallic, material->roughness);
    put_texture(file, "baseColorTexture", texture_set_find(textures, mesh, material, BASE_TEXTURE));
    put_texture(file, "metallicRoughnessTexture",
                texture_set_find(textures, mesh, material, ROUGHNESS_TEXTURE));

    fprintf(file, "},\"emissiveFactor\":[%.5f,%.5f,%.5f]", material->glow[0], material->glow[1],
            material->glow[2]);
    put_texture(file, "normalTexture", texture_set_find(textures, mesh, material, NORMAL_TEXTURE));
    put_texture(file, "emissiveTexture", texture_set_find(textures, mesh, material, GLOW_TEXTURE));
    if (material->alpha == ALPHA_CUTS_OUT)
        fprintf(file, ",\"alphaMode\":\"MASK\",\"alphaCutoff\":%.4f", material->alpha_cutoff);
    fputs(material->alpha == ALPHA_BLENDS ? ",\"alphaMode\":\"BLEND\"}" : "}", file);
    return writer->gltf.counts[GLTF_MATERIALS] - 1;
}

/* Returns them as JSON. Without normals, viewers shade each face flat. */
static const char *add_attributes(GlbWriter *writer, const Mesh *mesh) {
    Gltf *gltf = &writer->gltf;
    Pool *pool = &writer->scratch;
    const size_t count = mesh->vertex_count;
    const char *text = pool_print(pool, "\"POSITION\":%d",
                                  gltf_add_accessor(gltf, mesh->positions, count, 3, GLTF_FOR_POSITIONS));
    if (mesh->normals)
        text = pool_print(pool, "%s,\"NORMAL\":%d", text,
                          gltf_add_accessor(gltf, mesh->normals, count, 3, GLTF_FOR_VERTICES));
    if (mesh->uvs)
        text = pool_print(pool, "%s,\"TEXCOORD_0\":%d", text,
                          gltf_add_accessor(gltf, mesh->uvs, count, 2, GLTF_FOR_VERTICES));

    Vec3 *colours = mesh->colour_set_count ? pool_take(pool, count, sizeof *colours) : NULL;
    if (!colours)
        return text;
    for (size_t v = 0; v < count; v++)
        colours[v] = vertex_linear_colour(mesh, v);
    return pool_print(pool, "%s,\"COLOR_0\":%d", text,
                      gltf_add_accessor(gltf, colours, count, 3, GLTF_FOR_VERTICES));
}

static void add_mesh(GlbWriter *writer, const Mesh *mesh, const char *name, Vec3 tint) {
    const char *attributes = add_attributes(writer, mesh);
    FILE *file = gltf_next(&writer->gltf, GLTF_MESHES);
    fputs("{\"name\":", file);
    put_json(file, name);
    for (const MeshPart *part = mesh->parts; part < mesh->parts + mesh->part_count; part++) {
        const int indices = gltf_add_accessor(&writer->gltf, mesh->triangles + 3 * part->first,
                                              3 * part->count, 1, GLTF_FOR_INDICES);
        const int material = add_material(writer, mesh, &mesh->materials[part->material], name, tint);
        fprintf(file, "%s{\"attributes\":{%s},\"indices\":%d,\"material\":%d}",
                part == mesh->parts ? ",\"primitives\":[" : ",", attributes, indices, material);
    }
    fputs("]}", file);
}

typedef enum { TRANSLATION, ROTATION, SCALE, ID, TINT, ATTRIBUTE_COUNT } Attribute;

static const struct {
    const char *name, *of_node;
    int width;
} attributes[] = {[TRANSLATION] = {"TRANSLATION", "translation", 3},
                  [ROTATION] = {"ROTATION", "rotation", 4},
                  [SCALE] = {"SCALE", "scale", 3},
                  [ID] = {"_ID", "id", 1},
                  [TINT] = {"_COLOR_0", "tint", 3}};

/* A material has its model's mean tint, so that readers that ignore an instance's are nearly right. */
static void get_attribute(const Scene *scene, size_t id, Attribute attribute, float *values) {
    const Object *object = &scene->objects[id];
    const Vec3 mean = highest(scene->models[object->model].mean_tint, (Vec3){1e-9F, 1e-9F, 1e-9F});
    switch (attribute) {
    case TRANSLATION:
        vector_store(anchor_place(&object->anchor), values);
        break;
    case ROTATION:
        vector_store(object->rotation.axis, values);
        values[3] = object->rotation.cosine;
        break;
    case SCALE:
        vector_store(object_scale(object), values);
        break;
    case ID:
        *values = (float)id;
        break;
    default:
        vector_store(times(object->tint, (Vec3){1 / mean.x, 1 / mean.y, 1 / mean.z}), values);
    }
}

static void put_translation(FILE *file, const World *world, Vec3 place) {
    const double *origin = world->origin;
    fprintf(file, ",\"translation\":[%.15g,%.15g,%.15g]", origin[0] + place.x, origin[1] + place.y,
            origin[2] + place.z);
}

static void add_instanced_node(GlbWriter *writer, int model) {
    const Scene *scene = writer->export->scene;
    float *values = pool_take(&writer->scratch, scene->models[model].count, 4 * sizeof *values);
    if (!values)
        return;

    FILE *file = gltf_next(&writer->gltf, GLTF_NODES);
    fputs("{\"name\":", file);
    put_json(file, scene->world->kinds[scene->models[model].kind].name);
    if (has_origin(scene->world))
        put_translation(file, scene->world, (Vec3){0});
    fprintf(file, ",\"mesh\":%d,\"extensions\":{\"EXT_mesh_gpu_instancing\":{\"attributes\":{", model);
    for (Attribute a = 0; a < ATTRIBUTE_COUNT; a++) {
        size_t count = 0;
        for (size_t id = 0; id < scene->count; id++)
            if (scene->objects[id].model == model)
                get_attribute(scene, id, a, values + count++ * attributes[a].width);
        fprintf(file, "%s\"%s\":%d", a ? "," : "", attributes[a].name,
                gltf_add_accessor(&writer->gltf, values, count, attributes[a].width, GLTF_FOR_INSTANCES));
    }
    fputs("}}}}", file);
}

static void put_node_attribute(FILE *file, const Scene *scene, size_t id, Attribute attribute) {
    float values[4] = {0};
    get_attribute(scene, id, attribute, values);
    fprintf(file, ",\"%s\":", attributes[attribute].of_node);
    for (int i = 0; i < attributes[attribute].width; i++)
        fprintf(file, "%c%.9g", i ? ',' : '[', values[i]);
    fputc(']', file);
}

static void add_plain_node(GlbWriter *writer, size_t id) {
    const Scene *scene = writer->export->scene;
    FILE *file = gltf_next(&writer->gltf, GLTF_NODES);
    fputs("{\"name\":", file);
    put_json(file, scene->world->kinds[scene->objects[id].anchor.kind].name);
    fprintf(file, ",\"mesh\":%d", scene->objects[id].model);
    put_translation(file, scene->world, anchor_place(&scene->objects[id].anchor));
    for (Attribute a = ROTATION; a <= SCALE; a++)
        put_node_attribute(file, scene, id, a);

    fprintf(file, ",\"extras\":{\"id\":%zu", id);
    put_node_attribute(file, scene, id, TINT);
    fputs("}}", file);
}

static bool compose(GlbWriter *writer) {
    const SceneExport *export = writer->export;
    const Scene *scene = export->scene;
    const Context *context = writer->scratch.context;
    for (int i = 0; i < export->textures.count; i++)
        gltf_add_texture(&writer->gltf, &export->textures.list[i].file, export->textures.list[i].is_png);

    for (int m = 0; m < scene->model_count && context_continues(context); m++) {
        const Model *model = &scene->models[m];
        add_mesh(writer, model->mesh, scene->world->kinds[model->kind].name, model->mean_tint);
        if (!export->has_plain_nodes)
            add_instanced_node(writer, m);
    }
    for (size_t id = 0; export->has_plain_nodes && id < scene->count && context_continues(context); id++)
        add_plain_node(writer, id);

    if (export->ground) {
        add_mesh(writer, export->ground, "ground", (Vec3){1, 1, 1});
        FILE *file = gltf_next(&writer->gltf, GLTF_NODES);
        fprintf(file, "{\"name\":\"ground\",\"mesh\":%d", scene->model_count);
        if (has_origin(scene->world))
            put_translation(file, scene->world, (Vec3){0});
        fputc('}', file);
    }
    return context_continues(context);
}

bool write_glb(Context *context, FILE *file, const void *export) {
    GlbWriter writer = {export, .scratch.context = context};
    const bool is_instanced = !writer.export->has_plain_nodes && writer.export->scene->count;
    const bool written =
        gltf_open(context, &writer.gltf) && compose(&writer) && gltf_write(&writer.gltf, is_instanced, file);
    gltf_close(&writer.gltf);
    pool_free(&writer.scratch);
    return written;
}
