#include "pipeline/base/work_folder.h"

#include "pipeline/base/hash.h"

#include <errno.h>
#include <string.h>

enum { MOST_FOLDERS = 1000, MOST_STOPPED = 8 };

/* Holds the key, and is what a run locks. */
#define KEY_FILE "key"

typedef struct {
    bool removes;
    int64_t count;
} WorkCount;

static void count_file(void *user, const char *path) {
    WorkCount *work = user;
    const char *name = path_file_name(path);
    if (!strcmp(name, KEY_FILE))
        return;
    work->count += *name != '.';
    if (work->removes)
        file_remove(path);
}

/* Counts a folder's files of work, and may remove them and those that were left half written. */
static int64_t count_work(Context *context, const char *path, bool removes) {
    Pool scratch = {.context = context};
    WorkCount work = {.removes = removes};
    const char *folder = glob_escape(&scratch, path), *const patterns[] = {
                                                          pool_print(&scratch, "%s/*", folder),
                                                          pool_print(&scratch, "%s/.*.part", folder)};
    for (size_t i = 0; i < COUNT_OF(patterns) && context_continues(context); i++)
        if (!files_match(patterns[i], count_file, &work))
            no_memory(context);
    pool_free(&scratch);
    return work.count;
}

static void close_work(void *object) {
    const WorkFolder *work = object;
    if (work->is_spent) {
        /* The lock's file goes last, since without it another run may move in. */
        count_work(&(Context){0}, work->files.path, true);
        file_remove(work->key_path);
    }
    fclose(work->lock);

    /* On Windows a removed file stays until it is closed. */
    if (work->is_spent)
        file_remove(work->files.path);
}

static const char *folder_number(Pool *pool, const Folder *results, int number) {
    const char *first = pool_print(pool, "%s/.%s-work", results->path, results->name);
    return number == 1 ? first : pool_print(pool, "%s-%d", first, number);
}

/* Returns the folder's number, or 0. Finished runs leave gaps in the numbers, so it looks some way past one.
 */
static int find_resumable(Pool *scratch, const Folder *results, WorkFolder *work) {
    enum { LONGEST_GAP = 32 };
    int last_seen = 0;
    for (int number = 1; number <= last_seen + LONGEST_GAP; number++) {
        const char *path = pool_print(scratch, "%s/" KEY_FILE, folder_number(scratch, results, number));
        work->lock = file_lock(path, false);
        if (work->lock || errno == EWOULDBLOCK)
            last_seen = number;
        if (!work->lock)
            continue;

        uint64_t key;
        if (fread(&key, sizeof key, 1, work->lock) && key == work->key)
            return number;
        fclose(work->lock);
    }
    return 0;
}

/* Returns the number of a folder that nobody holds and that has no work left, or 0 on failure. */
static int take_free(Pool *scratch, const Folder *results, WorkFolder *work) {
    Context *context = scratch->context;
    int stopped = 0, smallest = 0;
    int64_t least_work = INT64_MAX;
    for (int next = 1; next <= MOST_FOLDERS; next++) {
        const bool must_evict = stopped == MOST_STOPPED;
        const int number = must_evict ? smallest : next;
        const char *folder = folder_number(scratch, results, number);
        const char *path = pool_print(scratch, "%s/" KEY_FILE, folder);
        if (!context_continues(context) || !folder_prepare(context, folder, true))
            return 0;

        stopped -= must_evict;
        work->lock = file_lock(path, true);
        if (!work->lock && (errno == EWOULDBLOCK || errno == ENOENT))
            continue;

        const int64_t files = !work->lock ? 0 : count_work(context, folder, must_evict);
        /* A count that was cut short must not pass for an empty folder. */
        if (work->lock && !context_continues(context)) {
            fclose(work->lock);
            return 0;
        }
        if (files && !must_evict) {
            fclose(work->lock);
            stopped++;
            smallest = files < least_work ? number : smallest;
            least_work = files < least_work ? files : least_work;
            summarise(context, "%s holds a stopped job with other settings, and is kept", folder);
            continue;
        }
        if (work->lock && fwrite(&work->key, sizeof work->key, 1, work->lock) && !fflush(work->lock))
            return number;

        context_fail(context, DOTWORK_FAILED, "cannot write %s: %s", path, strerror(errno));
        if (work->lock)
            fclose(work->lock);
        return 0;
    }

    context_fail(context, DOTWORK_FAILED, "%d animations are at work in %s already", MOST_FOLDERS,
                 results->path);
    return 0;
}

WorkFolder *work_open(Pool *pool, const Folder *results, uint64_t key) {
    WorkFolder *work = pool_take(pool, 1, sizeof *work);
    if (!work)
        return NULL;
    work->key = key;

    Pool scratch = {.context = pool->context};
    int number = find_resumable(&scratch, results, work);
    if (!number)
        number = take_free(&scratch, results, work);

    pool_free(&scratch);
    if (!number)
        return NULL;

    work->files = (Folder){.path = folder_number(pool, results, number), .name = "", .is_unlisted = true};
    work->key_path = pool_print(pool, "%s/" KEY_FILE, work->files.path);
    if (!pool_defer(pool, close_work, work))
        return NULL;
    /* So that a cache notices if the folder is removed. */
    return folder_plan_file(pool->context, &work->files, KEY_FILE) ? work : NULL;
}

bool work_store(Context *context, const WorkFolder *work, const char *name, const void *bytes, size_t size) {
    Output output;
    if (!output_open(context, &output, &work->files, name))
        return false;
    uint64_t seal = hash_bytes(work->key, bytes, size);
    fwrite(bytes, 1, size, output.file);
    fwrite(&seal, sizeof seal, 1, output.file);
    return output_close(&output, true);
}

bool work_fetch(Pool *pool, const WorkFolder *work, const char *name, Bytes *bytes) {
    uint64_t seal;
    const char *path = pool_print(pool, "%s/%s", work->files.path, name);
    if (!read_file(pool, path, UINT64_MAX, bytes) || bytes->size < sizeof seal)
        return false;

    bytes->size -= sizeof seal;
    memcpy(&seal, bytes->data + bytes->size, sizeof seal);
    return seal == hash_bytes(work->key, bytes->data, bytes->size);
}

bool work_require(Pool *pool, const WorkFolder *work, const char *name, Bytes *bytes) {
    return work_fetch(pool, work, name, bytes) ||
           fail(pool->context, "%s/%s is missing or damaged; remove that folder and run again",
                work->files.path, name);
}
