#include "apps/studio/studio.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const char *path_of(Task *task, const Uploads *uploads) {
    return task_print(task, "%s/work.json", uploads->folder);
}

/* Whole or not at all. `batches` may be NULL. */
static bool write_work(Task *task, const LastWork *work, const Uploads *uploads, json_t *batches) {
    const char *path = path_of(task, uploads), *partial = task_print(task, "%s.%d", path, (int)getpid());
    const json_t *whole =
        task_adopt_json(task, json_pack("{sO sO?}", "draft", work->draft, "batches", batches));
    if (!whole || task->lacks_memory)
        return false;

    make_folders(task, uploads->folder);
    if (!json_dump_file(whole, partial, JSON_COMPACT) && !rename(partial, path))
        return true;
    const int fault = errno;
    unlink(partial);
    return failed(task, "cannot keep the work in %s: %s", path, strerror(fault));
}

void last_work_open(Task *task, LastWork *work, Uploads *uploads) {
    json_t *kept = json_load_file(path_of(task, uploads), 0, NULL), *draft = json_object_get(kept, "draft");
    const json_t *batches = json_object_get(kept, "batches");
    pthread_mutex_init(&work->lock, NULL);
    work->draft = json_is_object(draft) ? json_incref(draft) : NULL;
    if (work->draft && json_array_size(batches) && write_work(task, work, uploads, NULL))
        for (size_t i = 0; i < json_array_size(batches); i++)
            uploads_adopt(uploads, json_string_value(json_array_get(batches, i)));
    json_decref(kept);
}

bool last_work_keep(Task *task, LastWork *work, const Uploads *uploads, const json_t *draft) {
    if (!json_is_object(draft))
        return misused(task, "no draft is given");

    pthread_mutex_lock(&work->lock);
    json_decref(work->draft);
    work->draft = json_deep_copy(draft);
    const bool is_kept = write_work(task, work, uploads, NULL);
    pthread_mutex_unlock(&work->lock);
    return is_kept;
}

void last_work_close(Task *task, LastWork *work, Uploads *uploads) {
    const char *text = work->draft ? json_to_text(task, json_incref(work->draft)) : NULL;
    json_t *batches = text ? task_adopt_json(task, json_array()) : NULL;
    for (Batch *batch = uploads->batches; batches && batch < uploads->batches + uploads->count; batch++)
        if (!batch->is_kept && strstr(text, batch->name)) {
            json_array_append_new(batches, json_string(batch->name));
            batch->is_kept = true;
        }
    if (json_array_size(batches))
        write_work(task, work, uploads, batches);
    json_decref(work->draft);
}
