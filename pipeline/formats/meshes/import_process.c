/* Starts the process that reads a mesh, and waits for it. */
#include "pipeline/libraries/assimp/import.h"

#include "pipeline/base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void close_report(void *file) {
    fclose(file);
}

/* A failed assertion would print. */
static _Noreturn void be_importer(const Assimp *assimp, const char *path, bool is_gltf, FILE *report) {
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    import_mesh(assimp, path, is_gltf, report);
    _exit(fflush(report) || ferror(report));
}

static bool await_importer(Context *context, pid_t process) {
    int status = 0;
    return process_wait(context, process, "Assimp", &status) &&
           (!status || fail(context, "it is damaged or cut short"));
}

FILE *import_in_own_process(Pool *pool, const char *path, bool is_gltf) {
    static const char *const files[] = {"libassimp.so.5", "libassimp.so.6", NULL};
    static const char *const names[] = {EACH_ASSIMP_FUNCTION(AS_FUNCTION_NAME) NULL};
    Context *context = pool->context;
    Assimp assimp;
    if (!library_load(files, names, &assimp)) {
        context_fail(context, STATUS_FAILED, "meshes need Assimp (the package libassimp5)");
        return NULL;
    }

    const int memory = memfd_create("mesh", MFD_CLOEXEC);
    FILE *report = memory < 0 ? NULL : fdopen(memory, "w+");
    if (report && !pool_defer(pool, close_report, report))
        return NULL;
    const pid_t process = report ? fork() : -1;
    if (process < 0) {
        context_fail(context, STATUS_FAILED, "cannot start its reader: %s", strerror(errno));
        return NULL;
    }
    if (!process)
        be_importer(&assimp, path, is_gltf, report);

    if (!await_importer(context, process))
        return NULL;
    fseeko(report, 0, SEEK_SET);
    return report;
}
