#include "apps/studio/uploads.h"

#include "pipeline/base/output.h"
#include "pipeline/base/text.h"

#include <errno.h>
#include <ftw.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static Batch *find_batch(Uploads *uploads, const char *name) {
    for (int i = 0; i < uploads->count; i++)
        if (!strncmp(uploads->batches[i].name, name, BATCH_NAME_LENGTH))
            return &uploads->batches[i];
    return NULL;
}

/* A folder that is there already is not this run's to write in, or to remove. */
static bool open_batch(Context *context, Uploads *uploads, const char *name, const char *folder) {
    if (find_batch(uploads, name))
        return true;
    if (uploads->count == MAX_BATCHES)
        return fail(context, "the studio takes %d uploads; start it again", MAX_BATCHES);
    if (!folder_prepare(context, uploads->folder, true))
        return false;
    if (mkdir(folder, 0777))
        return fail(context, "cannot make the folder %s: %s", folder, strerror(errno));

    memcpy(uploads->batches[uploads->count++].name, name, BATCH_NAME_LENGTH);
    return true;
}

/* The name as it was, but for what would lead out of the folder, hide the file or break a line. */
static const char *safe_name(Pool *pool, const char *given) {
    char *copy = pool_copy(pool, given, strlen(given) + 1, 1);
    if (!copy)
        return "";

    char *name = trim(copy);
    for (char *at = name; *at; at++)
        if (*at == '/' || (unsigned char)*at < ' ' || *at == 127 || (*at == '.' && at == name))
            *at = '_';
    return name;
}

static bool reserve(Uploads *uploads, Exchange *exchange, const char *batch, const char *folder) {
    Context *context = &exchange->context;
    if (exchange->length > MAX_UPLOAD_BYTES || uploads->bytes + exchange->length > MAX_UPLOADED_BYTES) {
        exchange->status = HTTP_TOO_LARGE;
        return fail(
            context,
            "uploads are limited to %d GB a file, and %d GB in all; name larger files on the command line",
            (int)(MAX_UPLOAD_BYTES >> 30), (int)(MAX_UPLOADED_BYTES >> 30));
    }
    if (!open_batch(context, uploads, batch, folder))
        return false;
    uploads->bytes += exchange->length;
    return true;
}

bool upload_begin(Uploads *uploads, Exchange *exchange) {
    Pool *pool = &exchange->pool;
    const char *batch = exchange_argument(exchange, "batch"), *given = exchange_argument(exchange, "name");
    const char *name = given && is_utf8(given) ? safe_name(pool, given) : "";
    if (!*name || !batch || strspn(batch, "0123456789abcdef") != BATCH_NAME_LENGTH ||
        batch[BATCH_NAME_LENGTH]) {
        exchange->status = HTTP_BAD_REQUEST;
        return misuse(pool->context, "an upload needs a name in UTF-8, and a batch of %d hex digits",
                      BATCH_NAME_LENGTH);
    }

    const char *folder = pool_print(pool, "%s/%s", uploads->folder, batch),
               *path = pool_print(pool, "%s/%s", folder, name);
    pthread_mutex_lock(&uploads->lock);
    const bool has_room = context_continues(pool->context) && reserve(uploads, exchange, batch, folder);
    pthread_mutex_unlock(&uploads->lock);
    if (!has_room)
        return false;

    exchange->body = fopen(path, "wbxe");
    if (!exchange->body)
        return fail(pool->context, "cannot store %s: %s", name, strerror(errno));
    exchange->unfinished = path;
    return true;
}

void uploads_keep(Uploads *uploads, const char *path) {
    const size_t length = strlen(uploads->folder);
    if (strncmp(path, uploads->folder, length) != 0 || path[length] != '/')
        return;

    pthread_mutex_lock(&uploads->lock);
    Batch *batch = find_batch(uploads, path + length + 1);
    if (batch)
        batch->is_kept = true;
    pthread_mutex_unlock(&uploads->lock);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    remove(path);
    return 0;
}

void remove_folder(const char *path) {
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

void uploads_close(Uploads *uploads) {
    for (int i = 0; i < uploads->count; i++) {
        char path[PATH_MAX];
        if (!uploads->batches[i].is_kept &&
            snprintf(path, sizeof path, "%s/%s", uploads->folder, uploads->batches[i].name) < PATH_MAX)
            remove_folder(path);
    }
    if (uploads->count)
        rmdir(uploads->folder);
}
