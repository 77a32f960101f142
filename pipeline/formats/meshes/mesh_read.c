/* Takes in the importer's report, checks it, and fetches the textures. */
#include "pipeline/base/given.h"
#include "pipeline/base/journal.h"
#include "pipeline/base/program.h"
#include "pipeline/formats/meshes/mesh_files.h"
#include "pipeline/libraries/assimp/import.h"
#include "pipeline/libraries/optional.h"
#include "pipeline/system/libc.h"

#include <limits.h>
#include <math.h>
#include <string.h>

const char *const up_axes[] = {[UP_AUTO] = "auto", [UP_Y] = "y", [UP_Z] = "z", NULL};

typedef struct {
    Pool *pool, *scratch;
    const char *path, *folder; /* the folder ends in a slash, or is empty */
    Program *importer;
    const char *side_folder; /* of its first side file, which is an OBJ's materials; or NULL */
    Mesh *mesh;
} MeshReader;

static bool ends_in(const char *path, const char *ending) {
    const char *last_dot = strrchr(path, '.');
    return last_dot && !strcasecmp(last_dot + 1, ending);
}

bool is_gltf_file(const char *path) {
    return ends_in(path, "gltf") || ends_in(path, "glb");
}

/* The report breaks off if the importer crashes, or reaches its limits. */
static bool take_bytes(const MeshReader *reader, void *bytes, size_t size) {
    return program_read(reader->importer, bytes, size) == size ||
           fail(reader->pool->context, "it is damaged or cut short");
}

/* With a zero item after it. NULL on failure. */
static void *take_array(const MeshReader *reader, Pool *pool, size_t count, size_t size) {
    void *items = pool_take(pool, count + 1, size);
    return items && take_bytes(reader, items, count * size) ? items : NULL;
}

static bool take_reference(const MeshReader *reader, Reference *reference, Bytes *bytes) {
    if (!take_bytes(reader, reference, sizeof *reference))
        return false;
    *bytes =
        (Bytes){take_array(reader, reference->is_path ? reader->scratch : reader->pool, reference->size, 1),
                reference->size};
    return bytes->data && context_continues(reader->pool->context);
}

/* A host that allows a mesh allows what it names in its own folder. Anything else may be a private file that
 * a stranger's mesh names, and a picture would be copied into the exports. */
static bool use_side_file(const MeshReader *reader, const char *path) {
    Context *context = reader->pool->context;

    char real[PATH_SIZE], folder[PATH_SIZE];
    const bool lies_beside = path_resolve(path, real) &&
                             path_resolve(*reader->folder ? reader->folder : ".", folder) &&
                             !strncmp(real, folder, strlen(folder)) && real[strlen(folder)] == '/';
    if (!lies_beside && !context_may_read(context, path))
        return false;
    if (!lies_beside)
        summarise(context, "%s uses %s, from outside its folder; a glTF or USD export may hold a copy",
                  reader->path, path);
    note_input(context, path);
    return true;
}

/* Returns the first that is missing, or "". NULL on failure. */
static const char *take_side_files(MeshReader *reader, int count) {
    const char *missing = "";
    for (int i = 0; i < count; i++) {
        Reference reference;
        Bytes path;
        if (!take_reference(reader, &reference, &path) ||
            (!reference.is_missing && !use_side_file(reader, path.data)))
            return NULL;
        if (reference.is_missing)
            note_input(reader->pool->context, path.data);
        else if (!reader->side_folder)
            reader->side_folder = folder_of(reader->scratch, path.data);
        if (reference.is_missing && !*missing)
            missing = path.data;
    }
    return missing;
}

/* A name is relative to the file of materials, or to the mesh. Paths are often those of another computer, so
 * the bare name is tried beside both too. NULL if it is nowhere. */
static const char *locate_texture(const MeshReader *reader, char *name) {
    const bool has_materials_file = reader->side_folder && !is_gltf_file(reader->path);
    const char *const folders[] = {has_materials_file ? reader->side_folder : reader->folder, reader->folder};
    for (char *at = name; *at; at++)
        if (*at == '\\')
            *at = '/';

    for (int attempt = 0; attempt < 2; attempt++) {
        const char *const names[] = {name, path_file_name(name)};
        for (int i = 0; i < 4; i++) {
            const char *own = names[i / 2];
            const char *path =
                pool_print(reader->scratch, "%s%s", path_is_absolute(own) ? "" : folders[i % 2], own);
            if (file_stamp(path, &(FileStamp){0}))
                return path;
            note_input(reader->pool->context, path);
        }
        undo_percent_escapes(name);
    }
    return NULL;
}

/* One that is missing or unreadable stays empty, with a warning. */
static bool take_texture(const MeshReader *reader, Texture *texture) {
    Context *context = reader->pool->context;
    Reference reference;
    Bytes bytes;
    if (!take_reference(reader, &reference, &bytes))
        return false;

    const char *path = reference.is_path ? locate_texture(reader, bytes.data) : "a texture within it";
    if (!path) {
        warn(context, "%s: its texture %s is missing", reader->path, bytes.data);
        return true;
    }
    if (reference.is_path &&
        !(use_side_file(reader, path) && read_file(reader->pool, path, MAX_PICTURE_BYTES, &bytes)))
        return false;

    if (!texture_from_bytes(reader->pool, &bytes, texture)) {
        warn(context, "%s: %s is left out: %s", reader->path, path, context->message);
        *texture = (Texture){0};
        context->status = DOTWORK_DONE;
    }
    return context_continues(context);
}

static bool take_textures(const MeshReader *reader) {
    Mesh *mesh = reader->mesh;
    mesh->textures = pool_take(reader->pool, mesh->texture_count + 1, sizeof(Texture));
    for (int i = 0; i < mesh->texture_count; i++)
        if (!mesh->textures || !take_texture(reader, &mesh->textures[i]))
            return false;

    for (Material *material = mesh->materials; material < mesh->materials + mesh->material_count;
         material++) {
        if (!is_utf8(material->name))
            *material->name = 0;
        for (int use = 0; use < TEXTURE_USES; use++)
            if (material->textures[use] &&
                (!mesh->uvs || !mesh->textures[material->textures[use] - 1].file.size))
                material->textures[use] = 0;
    }
    return context_continues(reader->pool->context);
}

static bool take_arrays(const MeshReader *reader, const ImportReport *report) {
    Pool *pool = reader->pool;
    Mesh *mesh = reader->mesh;
    *mesh = report->counts;
    mesh->triangles = take_array(reader, pool, mesh->triangle_count, 3 * sizeof(uint32_t));
    mesh->positions = take_array(reader, pool, mesh->vertex_count, sizeof(Vec3));
    mesh->normals = report->has_normals ? take_array(reader, pool, mesh->vertex_count, sizeof(Vec3)) : NULL;
    mesh->uvs = report->has_uvs ? take_array(reader, pool, mesh->vertex_count, 2 * sizeof(float)) : NULL;
    for (int set = 0; set < mesh->colour_set_count; set++)
        mesh->colours[set] = take_array(reader, pool, mesh->vertex_count, 4 * sizeof(float));
    mesh->parts = take_array(reader, pool, mesh->part_count, sizeof(MeshPart));
    mesh->materials = take_array(reader, pool, mesh->material_count, sizeof(Material));
    return mesh->materials && context_continues(pool->context);
}

static void turn_z_to_y(Vec3 *vectors, size_t count) {
    for (size_t i = 0; vectors && i < count; i++)
        vectors[i] = (Vec3){vectors[i].x, vectors[i].z, -vectors[i].y};
}

/* It lies beside the library in a build, and in libexec once that is installed. */
static bool start_importer(const MeshReader *reader, bool is_gltf) {
    char own[PATH_SIZE] = "";
    path_of_own_folder(own);
    const char *path = pool_print(reader->scratch, "%s/read-mesh", own);
    if (!file_kind(path, NULL))
        path = pool_print(reader->scratch, "%s/../libexec/dotwork/read-mesh", own);
    program_add(reader->importer, path, reader->path, is_gltf ? "gltf" : "other");
    return program_start(reader->importer, PIPE_FROM_PROGRAM, "it is installed with dotwork");
}

static bool read_report(MeshReader *reader, bool is_gltf) {
    Context *context = reader->pool->context;
    ImportReport report;
    if (!start_importer(reader, is_gltf) || !take_bytes(reader, &report, sizeof report))
        return false;
    const char *missing = take_side_files(reader, report.side_file_count);
    if (!missing)
        return false;
    report.fault[strcspn(report.fault, "\r\n")] = 0;
    if (*report.fault && *missing && is_gltf)
        return fail(context, "it needs %s, which is missing", missing);
    if (*report.fault)
        return fail(context, "%s", is_utf8(report.fault) ? report.fault : "it is damaged");
    if (*missing)
        warn(context, "%s: %s is missing, so it may lack its materials", reader->path, missing);
    if (*report.oddity)
        warn(context, "%s: left out: %s", reader->path,
             is_utf8(report.oddity) ? report.oddity : "some extensions");
    return take_arrays(reader, &report) && mesh_mend(context, reader->mesh) && take_textures(reader);
}

static bool check_file(Context *context, const char *path, bool is_gltf) {
    FileStamp stamp;
    if (!is_gltf && !ends_in(path, "obj") && !ends_in(path, "ply") && !ends_in(path, "stl"))
        return fail(context, "a mesh is " MESH_FORMATS ", named .obj, .ply, .stl, .gltf or .glb");
    if (!file_stamp(path, &stamp))
        return fail(context, "a mesh must be an ordinary file");
    if (stamp.size > MAX_MESH_BYTES)
        return fail(context, "it is over the limit of %d GB", (int)(MAX_MESH_BYTES >> 30));
    return stamp.size || fail(context, "it is empty");
}

static bool import_file(Pool *pool, const char *path, bool is_gltf, Mesh *mesh) {
    Context *context = pool->context;
    Pool scratch = {.context = context};
    Program importer = {.pool = &scratch};
    MeshReader reader = {pool, &scratch, path, folder_of(&scratch, path), &importer, .mesh = mesh};
    const bool is_read = given_refuse(context, path) && library_require(context, "assimp") &&
                         check_file(context, path, is_gltf) && read_report(&reader, is_gltf);
    program_stop(&importer);
    pool_free(&scratch);
    return is_read;
}

bool mesh_read(Pool *pool, const char *path, UpAxis up, Mesh *mesh) {
    Context *context = pool->context;
    const bool is_gltf = is_gltf_file(path);
    const dotwork_mesh *given = given_data(context, path, GIVEN_MESH);
    const bool is_read = given ? mesh_from_host(pool, given, mesh) : import_file(pool, path, is_gltf, mesh);
    if (!is_read)
        return prefix_error(context, "cannot read the mesh %s", path);

    const char *name = given ? given_named(context, path)->flag : path_file_name(path);
    mesh->name = pool_print(pool, "%s", is_utf8(name) ? name : "mesh");
    mesh->has_linear_colours = is_gltf;
    mesh->was_z_up = up == UP_Z || (up == UP_AUTO && ends_in(path, "stl"));
    mesh->is_said_z_up = up == UP_Z;
    if (mesh->was_z_up) {
        const double *origin = mesh->origin;
        memcpy(mesh->origin, (double[]){origin[0], origin[2], -origin[1]}, sizeof mesh->origin);
        turn_z_to_y(mesh->positions, mesh->vertex_count);
        turn_z_to_y(mesh->normals, mesh->vertex_count);
    }
    mesh_measure(mesh);
    return mesh->area > 0 || fail(context, "the faces of the mesh %s have no area", path);
}
