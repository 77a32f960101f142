/* The program read-mesh PATH gltf|other: it flattens Assimp's scene into one mesh. It frees nothing. */
#include "pipeline/libraries/assimp/import.h"

#include "pipeline/base/sort.h"
#include "pipeline/libraries/assimp/import_files.h"
#include "pipeline/system/helper.h"
#include "pipeline/system/libc.h"
#include "pipeline/system/library.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <math.h>
#include <string.h>

#define EACH_ASSIMP_FUNCTION(X)                                                                              \
    X(aiImportFileEx)                                                                                        \
    X(aiGetErrorString) X(aiGetMaterialFloatArray) X(aiGetMaterialString) X(aiGetMaterialTexture)

typedef struct {
    EACH_ASSIMP_FUNCTION(AS_FUNCTION_FIELD)
} Assimp;

typedef struct aiMesh AiMesh;

/* A mesh where a node puts it. The columns are the axes, and then the origin. */
typedef struct {
    const AiMesh *mesh;
    Vec3 columns[4];
    const UvMapping *mapping; /* or NULL */
} Instance;

typedef struct {
    const Assimp *assimp;
    const struct aiScene *scene;
    const AmendedMesh *amended;
    bool is_gltf;
    Pool pool;
    ImportReport report;
    Instance *instances;
    size_t instance_count;
    Material *materials;
    struct aiString *textures; /* as materials name them */
} Importer;

static Vec3 from_assimp(struct aiVector3D vector) {
    return (Vec3){vector.x, vector.y, vector.z};
}

static Vec3 along_axes(const Vec3 *axes, Vec3 vector) {
    return plus_scaled(plus_scaled(scaled(axes[0], vector.x), axes[1], vector.y), axes[2], vector.z);
}

static bool mirrors(const Instance *instance) {
    const Vec3 *axes = instance->columns;
    return dot(cross(unit(axes[0]), unit(axes[1])), axes[2]) < 0;
}

static size_t count_triangles(const AiMesh *mesh) {
    size_t count = 0;
    for (unsigned f = 0; f < mesh->mNumFaces; f++)
        count += mesh->mFaces[f].mNumIndices == 3;
    return count;
}

static bool add_instance(Importer *importer, Instance instance) {
    Mesh *counts = &importer->report.counts;
    const size_t triangles = count_triangles(instance.mesh);
    if (!triangles)
        return true;

    counts->triangle_count += triangles;
    counts->vertex_count += instance.mesh->mNumVertices;
    if (counts->triangle_count > FSOT_MAX_TRIANGLES || counts->vertex_count > 3 * (size_t)FSOT_MAX_TRIANGLES)
        return fail(importer->pool.context, "it has more than the limit of %d triangles", FSOT_MAX_TRIANGLES);

    importer->report.has_normals |= instance.mesh->mNormals != NULL;
    importer->report.has_uvs |= instance.mesh->mTextureCoords[0] != NULL;
    while (counts->colour_set_count < MOST_COLOUR_SETS && instance.mesh->mColors[counts->colour_set_count])
        counts->colour_set_count++;

    importer->instances =
        pool_grow(&importer->pool, importer->instances, importer->instance_count, sizeof instance);
    if (importer->instances)
        importer->instances[importer->instance_count++] = instance;
    return importer->instances;
}

static bool gather_node(Importer *importer, const struct aiNode *node, const Vec3 *outer) {
    const struct aiMatrix4x4 *own = &node->mTransformation;
    Instance instance = {.columns = {along_axes(outer, (Vec3){own->a1, own->b1, own->c1}),
                                     along_axes(outer, (Vec3){own->a2, own->b2, own->c2}),
                                     along_axes(outer, (Vec3){own->a3, own->b3, own->c3}),
                                     plus(outer[3], along_axes(outer, (Vec3){own->a4, own->b4, own->c4}))}};

    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        instance.mesh = importer->scene->mMeshes[node->mMeshes[i]];
        if (!add_instance(importer, instance))
            return false;
    }
    for (unsigned i = 0; i < node->mNumChildren; i++)
        if (!gather_node(importer, node->mChildren[i], instance.columns))
            return false;
    return true;
}

/* Leaves the values as they are if the material has none. */
static void read_numbers(const Importer *importer, const struct aiMaterial *material, const char *key,
                         float *values, unsigned count) {
    importer->assimp->aiGetMaterialFloatArray(material, key, 0, 0, values, &count);
    for (unsigned i = 0; i < count; i++)
        values[i] = values[i] > 0 ? fminf(1, values[i]) : 0;
}

/* Its index + 1, or 0. */
static int find_texture(Importer *importer, const struct aiMaterial *material, enum aiTextureType type) {
    struct aiString name;
    int *count = &importer->report.counts.texture_count;
    if (importer->assimp->aiGetMaterialTexture(material, type, 0, &name, NULL, NULL, NULL, NULL, NULL,
                                               NULL) ||
        !name.length)
        return 0;

    for (int i = 0; i < *count; i++)
        if (!strcmp(importer->textures[i].data, name.data))
            return i + 1;
    importer->textures[*count] = name;
    return ++*count;
}

/* Takes off the index that an amended glTF has before a material's name. NULL if it has none. */
static const UvMapping *take_mapping(const AmendedMesh *amended, struct aiString *name) {
    char *colon;
    const size_t index = strtoul(name->data, &colon, 10);
    if (*colon != ':' || index >= amended->mapping_count)
        return NULL;
    memmove(name->data, colon + 1, strlen(colon));
    return &amended->mappings[index];
}

/* Assimp files it under METALNESS from 5.2.5 on, and under UNKNOWN only before 6. */
static int find_roughness_texture(Importer *importer, const struct aiMaterial *material) {
    const int texture = find_texture(importer, material, aiTextureType_METALNESS);
    return texture ? texture : find_texture(importer, material, aiTextureType_UNKNOWN);
}

static void read_material(Importer *importer, const struct aiMaterial *given, Material *material,
                          const UvMapping **mapping) {
    struct aiString name = {0}, alpha = {0};
    importer->assimp->aiGetMaterialString(given, "?mat.name", 0, 0, &name);
    importer->assimp->aiGetMaterialString(given, "$mat.gltf.alphaMode", 0, 0, &alpha);
    *mapping = take_mapping(importer->amended, &name);
    *material = plain_material(name.data, colour_from_hex(0xffffff));
    material->is_unset = !importer->is_gltf && (!name.length || !strcmp(name.data, AI_DEFAULT_MATERIAL_NAME));
    if (material->is_unset)
        return;

    material->textures[BASE_TEXTURE] = find_texture(importer, given, aiTextureType_DIFFUSE);
    material->textures[NORMAL_TEXTURE] = find_texture(importer, given, aiTextureType_NORMALS);
    material->textures[GLOW_TEXTURE] = find_texture(importer, given, aiTextureType_EMISSIVE);
    material->alpha_cutoff = 0.5F;
    read_numbers(importer, given, "$clr.emissive", material->glow, 3);
    if (importer->is_gltf) {
        material->textures[ROUGHNESS_TEXTURE] = find_roughness_texture(importer, given);
        read_numbers(importer, given, "$clr.diffuse", material->colour, 4);
        read_numbers(importer, given, "$mat.metallicFactor", &material->metallic, 1);
        read_numbers(importer, given, "$mat.roughnessFactor", &material->roughness, 1);
        read_numbers(importer, given, "$mat.gltf.alphaCutoff", &material->alpha_cutoff, 1);
        if (!strcmp(alpha.data, "MASK") || !strcmp(alpha.data, "BLEND"))
            material->alpha = *alpha.data == 'M' ? ALPHA_CUTS_OUT : ALPHA_BLENDS;
        return;
    }

    /* In an OBJ, a texture takes the place of the colour. */
    if (!material->textures[BASE_TEXTURE])
        read_numbers(importer, given, "$clr.diffuse", material->colour, 3);
    read_numbers(importer, given, "$mat.opacity", &material->colour[3], 1);
    if (material->colour[3] < 1)
        material->alpha = ALPHA_BLENDS;
    else if (!importer->assimp->aiGetMaterialTexture(given, aiTextureType_OPACITY, 0, &alpha, NULL, NULL,
                                                     NULL, NULL, NULL, NULL))
        material->alpha = ALPHA_CUTS_OUT;
}

static int compare_materials(const void *left, const void *right) {
    const Instance *a = left, *b = right;
    return (a->mesh->mMaterialIndex > b->mesh->mMaterialIndex) -
           (a->mesh->mMaterialIndex < b->mesh->mMaterialIndex);
}

/* One part for each material in use. */
static MeshPart *make_parts(Importer *importer) {
    Mesh *counts = &importer->report.counts;
    const size_t most = importer->scene->mNumMaterials;
    MeshPart *parts = pool_take(&importer->pool, most, sizeof *parts);
    importer->materials = pool_take(&importer->pool, most, sizeof(Material));
    importer->textures = pool_take(&importer->pool, most * TEXTURE_USES, sizeof(struct aiString));
    if (!parts || !importer->materials || !importer->textures ||
        !sort_items(importer->pool.context, importer->instances, importer->instance_count, sizeof(Instance),
                    compare_materials))
        return NULL;

    size_t first = 0;
    const UvMapping *mapping = NULL;
    for (size_t i = 0; i < importer->instance_count; i++) {
        Instance *instance = &importer->instances[i];
        if (!i || compare_materials(instance - 1, instance)) {
            parts[counts->part_count++] = (MeshPart){first, .material = counts->material_count};
            read_material(importer, importer->scene->mMaterials[instance->mesh->mMaterialIndex],
                          &importer->materials[counts->material_count++], &mapping);
        }
        instance->mapping = mapping;
        const size_t triangles = count_triangles(instance->mesh);
        parts[counts->part_count - 1].count += triangles;
        first += triangles;
    }
    return parts;
}

static void put_triangles(const Importer *importer, FILE *file) {
    uint32_t first = 0;
    for (size_t i = 0; i < importer->instance_count; i++) {
        const AiMesh *mesh = importer->instances[i].mesh;
        const bool is_mirrored = mirrors(&importer->instances[i]);
        for (const struct aiFace *face = mesh->mFaces; face < mesh->mFaces + mesh->mNumFaces; face++) {
            if (face->mNumIndices != 3)
                continue;
            const uint32_t corners[] = {first + face->mIndices[0], first + face->mIndices[1 + is_mirrored],
                                        first + face->mIndices[2 - is_mirrored]};
            fwrite_unlocked(corners, sizeof corners, 1, file);
        }
        first += mesh->mNumVertices;
    }
}

enum { POSITIONS, NORMALS, UVS, FIRST_COLOURS };

/* In the file's own coordinates, which may need doubles. */
static void place_vertex(const Importer *importer, const Instance *instance, unsigned vertex, double *place) {
    const Vec3 *axes = instance->columns, own = from_assimp(instance->mesh->mVertices[vertex]);
    const double *offset = importer->amended->offset;
    place[0] = offset[0] + axes[3].x + (double)axes[0].x * own.x + (double)axes[1].x * own.y +
               (double)axes[2].x * own.z;
    place[1] = offset[1] + axes[3].y + (double)axes[0].y * own.x + (double)axes[1].y * own.y +
               (double)axes[2].y * own.z;
    place[2] = offset[2] + axes[3].z + (double)axes[0].z * own.x + (double)axes[1].z * own.y +
               (double)axes[2].z * own.z;
}

static void find_origin(const Importer *importer, double *origin) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY}, place[3];
    for (size_t i = 0; i < importer->instance_count; i++)
        for (unsigned v = 0; v < importer->instances[i].mesh->mNumVertices; v++) {
            place_vertex(importer, &importer->instances[i], v, place);
            for (int axis = 0; axis < 3; axis++) {
                low[axis] = fmin(low[axis], place[axis]);
                high[axis] = fmax(high[axis], place[axis]);
            }
        }
    choose_mesh_origin(low, high, origin);
}

/* From a texture's top left. Assimp counts from the bottom. */
static void map_vertex(const Instance *instance, unsigned vertex, float *uv) {
    const UvMapping *mapping = instance->mapping;
    struct aiVector3D *const *sets = instance->mesh->mTextureCoords;
    const int set =
        mapping && mapping->set < AI_MAX_NUMBER_OF_TEXTURECOORDS && sets[mapping->set] ? mapping->set : 0;
    const float u = sets[set] ? sets[set][vertex].x : 0, v = sets[set] ? 1 - sets[set][vertex].y : 0;
    uv[0] = u;
    uv[1] = v;
    for (int axis = 0; mapping && axis < 2; axis++)
        uv[axis] =
            (float)(mapping->matrix[axis][0] * u + mapping->matrix[axis][1] * v + mapping->matrix[axis][2]);
}

/* What a mesh lacks is zero, or white. Returns how many values there are. */
static int vertex_values(const Importer *importer, const Instance *instance, int array, unsigned vertex,
                         float *values) {
    const AiMesh *mesh = instance->mesh;
    const Vec3 *axes = instance->columns;
    if (array == POSITIONS) {
        double place[3];
        place_vertex(importer, instance, vertex, place);
        for (int axis = 0; axis < 3; axis++)
            values[axis] = (float)(place[axis] - importer->report.counts.origin[axis]);
        return 3;
    }
    if (array == NORMALS) {
        const Vec3 across[] = {cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1])};
        const Vec3 normal =
            mesh->mNormals ? along_axes(across, from_assimp(mesh->mNormals[vertex])) : (Vec3){0};
        vector_store(scaled(unit(normal), mirrors(instance) ? -1 : 1), values);
        return 3;
    }
    if (array == UVS) {
        map_vertex(instance, vertex, values);
        return 2;
    }

    const struct aiColor4D *colours = mesh->mColors[array - FIRST_COLOURS];
    memcpy(values, colours ? &colours[vertex] : &(struct aiColor4D){1, 1, 1, 1}, sizeof *colours);
    return 4;
}

static void put_vertices(const Importer *importer, int array, FILE *file) {
    for (size_t i = 0; i < importer->instance_count; i++)
        for (unsigned v = 0; v < importer->instances[i].mesh->mNumVertices; v++) {
            float values[4];
            const int count = vertex_values(importer, &importer->instances[i], array, v, values);
            fwrite_unlocked(values, sizeof *values, count, file);
        }
}

static void put_reference(FILE *file, Reference reference, const void *bytes) {
    fwrite(&reference, sizeof reference, 1, file);
    fwrite(bytes, 1, reference.size, file);
}

/* One that lies within the file is named "*" and its number. It has no height while it is still a file. */
static void put_texture(const Importer *importer, const struct aiString *name, FILE *file) {
    const struct aiScene *scene = importer->scene;
    const unsigned long index = *name->data == '*' ? strtoul(name->data + 1, NULL, 10) : ULONG_MAX;
    if (index < scene->mNumTextures && !scene->mTextures[index]->mHeight)
        put_reference(file, (Reference){.size = scene->mTextures[index]->mWidth},
                      scene->mTextures[index]->pcData);
    else
        put_reference(file, (Reference){strlen(name->data), .is_path = true}, name->data);
}

static void put_mesh(const Importer *importer, const MeshPart *parts, FILE *file) {
    const ImportReport *report = &importer->report;
    put_triangles(importer, file);
    for (int array = POSITIONS; array < FIRST_COLOURS + report->counts.colour_set_count; array++)
        if ((array != NORMALS || report->has_normals) && (array != UVS || report->has_uvs))
            put_vertices(importer, array, file);

    fwrite(parts, sizeof *parts, report->counts.part_count, file);
    fwrite(importer->materials, sizeof(Material), report->counts.material_count, file);
    for (int i = 0; i < report->counts.texture_count; i++)
        put_texture(importer, &importer->textures[i], file);
}

static MeshPart *read_scene(Importer *importer, const char *path, ImportFiles *files) {
    const Vec3 identity[4] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};
    const unsigned steps = aiProcess_Triangulate | aiProcess_ValidateDataStructure |
                           (importer->is_gltf ? 0 : aiProcess_TransformUVCoords);
    Context *context = importer->pool.context;
    if (!import_files_begin(&importer->pool, files, path, importer->is_gltf))
        return NULL;
    importer->amended = &files->amended;
    if (files->amended.oddity)
        snprintf(importer->report.oddity, sizeof importer->report.oddity, "%.299s", files->amended.oddity);

    importer->scene = importer->assimp->aiImportFileEx(path, steps, &files->calls);
    if (!importer->scene) {
        context_fail(context, DOTWORK_FAILED, "%s", importer->assimp->aiGetErrorString());
        return NULL;
    }

    if (importer->scene->mRootNode && !gather_node(importer, importer->scene->mRootNode, identity))
        return NULL;
    if (!importer->instance_count) {
        context_fail(context, DOTWORK_FAILED, "it has no faces");
        return NULL;
    }
    find_origin(importer, importer->report.counts.origin);
    return make_parts(importer);
}

int main(int count, char **words) {
    static const char *const libraries[] = {"libassimp.so.5", "libassimp.so.6", NULL};
    static const char *const names[] = {EACH_ASSIMP_FUNCTION(AS_FUNCTION_NAME) NULL};
    FILE *report = count == 3 ? process_take_output() : NULL;
    if (!report)
        return DOTWORK_MISUSE;

    Assimp assimp;
    Context context = {0};
    Importer importer = {&assimp, .is_gltf = !strcmp(words[2], "gltf"), .pool.context = &context};
    ImportFiles *files = pool_take(&importer.pool, 1, sizeof *files);
    const bool has_assimp = library_load(libraries, names, &assimp) ||
                            fail(&context, "meshes need Assimp (the package libassimp5)");
    const MeshPart *parts = files && has_assimp ? read_scene(&importer, words[1], files) : NULL;
    if (!context_conclude(&context, parts))
        snprintf(importer.report.fault, sizeof importer.report.fault, "%.299s", context.message);

    importer.report.side_file_count = files ? files->count : 0;
    fwrite(&importer.report, sizeof(ImportReport), 1, report);
    for (int i = 0; i < importer.report.side_file_count; i++)
        put_reference(report,
                      (Reference){strlen(files->side_files[i].path), true, files->side_files[i].is_missing},
                      files->side_files[i].path);
    if (parts)
        put_mesh(&importer, parts, report);
    _Exit(fflush(report) ? DOTWORK_FAILED : DOTWORK_DONE);
}
