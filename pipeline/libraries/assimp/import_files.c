#include "pipeline/libraries/assimp/import_files.h"

#include "pipeline/system/helper.h"
#include "pipeline/values/mesh.h"

#include <math.h>
#include <string.h>

static FILE *stream_of(const struct aiFile *file) {
    return (FILE *)file->UserData;
}

static size_t read_items(struct aiFile *file, char *items, size_t size, size_t count) {
    return fread(items, size, count, stream_of(file));
}

static size_t tell(struct aiFile *file) {
    return ftello(stream_of(file));
}

static size_t size_of(struct aiFile *file) {
    const off_t at = ftello(stream_of(file));
    fseeko(stream_of(file), 0, SEEK_END);
    const size_t size = tell(file);
    fseeko(stream_of(file), at, SEEK_SET);
    return size;
}

static enum aiReturn seek(struct aiFile *file, size_t offset, enum aiOrigin origin) {
    static const int origins[] = {
        [aiOrigin_SET] = SEEK_SET, [aiOrigin_CUR] = SEEK_CUR, [aiOrigin_END] = SEEK_END};
    return fseeko(stream_of(file), (off_t)offset, origins[origin]) ? aiReturn_FAILURE : aiReturn_SUCCESS;
}

/* Many times what any sound file of this size needs. */
static void limit_process(double bytes) {
    process_limit(1e9 + 100 * bytes, 3 + ceil(bytes / 1e6));
}

/* False if there are too many. */
static bool note_file(ImportFiles *files, const char *path, const FileStamp *stamp, bool is_missing) {
    if (!strcmp(path, files->mesh_path))
        return true;
    for (int i = 0; i < files->count; i++)
        if (!strcmp(path, files->side_files[i].path))
            return true;
    if (files->count == MOST_SIDE_FILES)
        return false;

    snprintf(files->side_files[files->count].path, PATH_SIZE, "%s", path);
    files->side_files[files->count++].is_missing = is_missing;
    files->bytes += (double)stamp->size;
    limit_process(files->bytes);
    return true;
}

/* Only ordinary files. */
static bool may_open(ImportFiles *files, const char *path) {
    FileStamp stamp;
    const bool is_there = file_stamp(path, &stamp);
    return note_file(files, path, &stamp, !is_there) && is_there;
}

static FILE *open_stream(ImportFiles *files, const char *path) {
    const AmendedMesh *amended = &files->amended;
    const char *slash = strrchr(path, '/');
    if (amended->file.size && !strcmp(path, files->mesh_path))
        return memory_reader(amended->file.data, amended->file.size);
    if (amended->floats.size && !strcmp(slash ? slash + 1 : path, AMENDED_BUFFER))
        return memory_reader(amended->floats.data, amended->floats.size);
    return may_open(files, path) ? file_open(path, "rb") : NULL;
}

static struct aiFile *open_file(struct aiFileIO *calls, const char *path, const char *mode) {
    struct aiFile *file = *mode == 'r' ? malloc(sizeof *file) : NULL;
    FILE *stream = file ? open_stream((ImportFiles *)calls, path) : NULL;
    if (!stream) {
        free(file);
        return NULL;
    }
    *file = (struct aiFile){.ReadProc = read_items,
                            .TellProc = tell,
                            .FileSizeProc = size_of,
                            .SeekProc = seek,
                            .UserData = (char *)stream};
    return file;
}

static void close_file(struct aiFileIO *calls, struct aiFile *file) {
    (void)calls;
    fclose(stream_of(file));
    free(file);
}

static bool read_side_file(void *user, Pool *pool, const char *name, Bytes *bytes) {
    ImportFiles *files = user;
    const char *slash = strrchr(files->mesh_path, '/');
    const int folder = slash ? (int)(slash + 1 - files->mesh_path) : 0;
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%.*s%s", folder, files->mesh_path, name);
    if (!file_stamp(path, &(FileStamp){0}))
        undo_percent_escapes(path + folder);
    return may_open(files, path) ? read_file(pool, path, MAX_MESH_BYTES, bytes)
                                 : fail(pool->context, "it needs %s, which cannot be read", path);
}

bool import_files_begin(Pool *pool, ImportFiles *files, const char *mesh_path, bool is_gltf) {
    FileStamp stamp;
    file_stamp(mesh_path, &stamp);
    files->calls = (struct aiFileIO){open_file, close_file, NULL};
    files->mesh_path = mesh_path;
    files->bytes = (double)stamp.size;
    limit_process(files->bytes);

    Bytes file;
    if (!read_file(pool, mesh_path, MAX_MESH_BYTES, &file))
        return false;
    const bool is_amended =
        is_gltf ? amend_gltf(pool, &file, (SideFileReader){read_side_file, files}, &files->amended)
                : amend_far_mesh(pool, &file, &files->amended);
    if (files->amended.file.data != file.data)
        pool_drop(pool, file.data);
    return is_amended;
}
