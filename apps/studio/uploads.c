#include "apps/studio/studio.h"

#include <errno.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_batch_name(const char *name) {
    return name && strspn(name, "0123456789abcdef") == BATCH_NAME_LENGTH && !name[BATCH_NAME_LENGTH];
}

static Batch *find_batch(Uploads *uploads, const char *name) {
    for (int i = 0; i < uploads->count; i++)
        if (!strncmp(uploads->batches[i].name, name, BATCH_NAME_LENGTH))
            return &uploads->batches[i];
    return NULL;
}

void make_folders(Task *task, const char *path) {
    for (const char *end = strchr(path + 1, '/'); end; end = strchr(end + 1, '/'))
        mkdir(task_print(task, "%.*s", (int)(end - path), path), 0777);
    mkdir(path, 0777);
}

/* A folder that is there already is not this run's to write in, or to remove. */
static bool open_batch(Task *task, Uploads *uploads, const char *name, const char *folder) {
    if (find_batch(uploads, name))
        return true;
    if (uploads->count == MAX_BATCHES)
        return failed(task, "the studio takes %d uploads; start it again", MAX_BATCHES);
    make_folders(task, uploads->folder);
    if (mkdir(folder, 0777))
        return failed(task, "cannot make the folder %s: %s", folder, strerror(errno));

    memcpy(uploads->batches[uploads->count++].name, name, BATCH_NAME_LENGTH);
    return true;
}

/* The name as it was, but for what would lead out of the folder, hide the file or break a line. */
static const char *safe_name(Task *task, const char *given) {
    static const char spaces[] = " \t\r\n";
    given += strspn(given, spaces);
    size_t length = strlen(given);
    while (length && strchr(spaces, given[length - 1]))
        length--;

    char *name = task_take(task, length + 2, 1);
    if (!name)
        return "";
    snprintf(name, length + 1, "%s", given);
    /* A flag's value loses a no-break space at its end. */
    if (length > 1 && !strcmp(name + length - 2, "\xc2\xa0"))
        name[length] = '_';
    for (char *at = name; *at; at++)
        if (*at == '/' || (unsigned char)*at < ' ' || *at == 127 || (*at == '.' && at == name))
            *at = '_';
    return name;
}

static bool reserve(Uploads *uploads, Exchange *exchange, const char *batch, const char *folder) {
    Task *task = &exchange->task;
    if (exchange->length > MAX_UPLOAD_BYTES || uploads->bytes + exchange->length > MAX_UPLOADED_BYTES) {
        exchange->status = HTTP_TOO_LARGE;
        return failed(
            task,
            "uploads are limited to %d GB a file, and %d GB in all; name larger files on the command line",
            (int)(MAX_UPLOAD_BYTES >> 30), (int)(MAX_UPLOADED_BYTES >> 30));
    }
    if (!open_batch(task, uploads, batch, folder))
        return false;
    uploads->bytes += exchange->length;
    return true;
}

bool upload_begin(Uploads *uploads, Exchange *exchange) {
    Task *task = &exchange->task;
    const char *batch = exchange_argument(exchange, "batch"), *given = exchange_argument(exchange, "name");
    const char *name = given && is_valid_text(given) ? safe_name(task, given) : "";
    if (!*name || !is_batch_name(batch)) {
        exchange->status = HTTP_BAD_REQUEST;
        return misused(task, "an upload needs a name in UTF-8, and a batch of %d hex digits",
                       BATCH_NAME_LENGTH);
    }

    const char *folder = task_print(task, "%s/%s", uploads->folder, batch),
               *path = task_print(task, "%s/%s", folder, name);
    pthread_mutex_lock(&uploads->lock);
    const bool has_room = !task->lacks_memory && reserve(uploads, exchange, batch, folder);
    pthread_mutex_unlock(&uploads->lock);
    if (!has_room)
        return false;

    exchange->body = fopen(path, "wbxe");
    if (!exchange->body)
        return failed(task, "cannot store %s: %s", name, strerror(errno));
    exchange->unfinished = path;
    return true;
}

void uploads_adopt(Uploads *uploads, const char *name) {
    if (is_batch_name(name) && uploads->count < MAX_BATCHES && !find_batch(uploads, name))
        memcpy(uploads->batches[uploads->count++].name, name, BATCH_NAME_LENGTH);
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
