/* Leads each request to what answers it.
 *
 * A job that fails is a proper answer, with status 200 and an `error`. Other statuses are for requests that
 * the page would not make. */
#include "apps/studio/studio.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

enum { MAX_REQUEST_BYTES = 1 << 20 };

static bool route_start(Studio *studio, Exchange *exchange, const json_t *asked) {
    (void)asked;
    return reply_text(exchange, "application/json", studio->start);
}

static bool route_describe(Studio *studio, Exchange *exchange, const json_t *asked) {
    const char *text =
        page_job_open(studio, &exchange->task, asked) ? task_describe(&exchange->task, "recipe", NULL) : NULL;
    return text && reply_text(exchange, "application/json", text);
}

static JobQueue *queue_asked(Studio *studio, const json_t *asked) {
    return &studio->queues[json_is_true(json_object_get(asked, "download")) ? DOWNLOADS : PREVIEWS];
}

static bool route_progress(Studio *studio, Exchange *exchange, const json_t *asked) {
    const JobQueue *queue = queue_asked(studio, asked);
    const double done = queue->done;
    return reply_json(exchange, json_pack("{so sf}", "stage", json_text(queue->stage), "done",
                                          done >= 0 && done <= 1 ? done : 0));
}

static bool route_cancel(Studio *studio, Exchange *exchange, const json_t *asked) {
    queue_cancel(queue_asked(studio, asked), number_at(asked, "time"));
    return reply_json(exchange, json_object());
}

static bool route_upload(Studio *studio, Exchange *exchange, const json_t *asked) {
    const char *path = exchange->unfinished;
    (void)studio;
    (void)asked;
    exchange->unfinished = NULL;
    return reply_json(exchange, json_pack("{so}", "path", json_text(path)));
}

/* Keeps the draft that it is given; or else gives the one that it has. */
static bool route_work(Studio *studio, Exchange *exchange, const json_t *asked) {
    LastWork *work = &studio->last_work;
    const json_t *draft = json_object_get(asked, "draft");
    if (draft)
        return last_work_keep(&exchange->task, work, &studio->uploads, draft) &&
               reply_json(exchange, json_object());

    pthread_mutex_lock(&work->lock);
    json_t *reply = json_pack("{so?}", "draft", json_deep_copy(work->draft));
    pthread_mutex_unlock(&work->lock);
    return reply_json(exchange, reply);
}

typedef struct {
    const char *path;
    Route answer;
    bool frees_much;
} RouteEntry;

static const RouteEntry entries[] = {
    {"start", route_start, false},        {"describe", route_describe, false},
    {"preview", route_preview, true},     {"view", route_view, false},
    {"thumbnail", route_thumbnail, true}, {"progress", route_progress, false},
    {"cancel", route_cancel, false},      {"upload", route_upload, false},
    {"download", route_download, true},   {"command", route_command, false},
    {"recipe", route_recipe, false},      {"work", route_work, false}};

/* The page's files all lie in one folder, and have plain names. */
static bool serve_page(const Studio *studio, Exchange *exchange) {
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    const char *name = *exchange->path ? exchange->path : "index.html";
    const char *ending = name + strspn(name, "abcdefghijklmnopqrstuvwxyz-");
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(ending, types[i][0]) != 0)
            continue;
        exchange->type = types[i][1];
        exchange->file = fopen(task_print(&exchange->task, "%s/%s", studio->page_folder, name), "rbe");
    }
    return exchange->file;
}

static bool refuse(Exchange *exchange, int status, const char *reason) {
    exchange->status = status;
    return misused(&exchange->task, "%s", reason);
}

static bool open_request(Studio *studio, Exchange *exchange) {
    if (!exchange->is_post)
        return serve_page(studio, exchange) || refuse(exchange, HTTP_NOT_FOUND, "there is no such page");

    const RouteEntry *entry = entries;
    while (entry < entries + COUNT_OF(entries) && strcmp(entry->path, exchange->path) != 0)
        entry++;
    if (entry == entries + COUNT_OF(entries))
        return refuse(exchange, HTTP_NOT_FOUND, "there is no such request");

    exchange->route = entry;
    if (entry->answer == route_upload)
        return upload_begin(&studio->uploads, exchange);
    if (exchange->length > MAX_REQUEST_BYTES)
        return refuse(exchange, HTTP_TOO_LARGE, "a request is limited to 1 MB");
    exchange->body = open_memstream(&exchange->text, &exchange->text_size);
    return exchange->body || failed(&exchange->task, "out of memory");
}

static void begin(void *user, Exchange *exchange) {
    if (open_request(user, exchange))
        return;
    exchange->route = NULL;
    reply_error(exchange);
}

static bool answer(Studio *studio, Exchange *exchange, int fault) {
    const RouteEntry *entry = exchange->route;
    if (fault)
        return failed(&exchange->task, "cannot store what was sent: %s", strerror(fault));
    if (entry->answer == route_upload)
        return route_upload(studio, exchange, NULL);

    json_t *asked = json_loadb(exchange->text, exchange->text_size, 0, NULL);
    if (!json_is_object(asked)) {
        json_decref(asked);
        return refuse(exchange, HTTP_BAD_REQUEST, "a request is a JSON object");
    }
    return task_adopt_json(&exchange->task, asked) && entry->answer(studio, exchange, asked);
}

static void finish(void *user, Exchange *exchange, int fault) {
    const RouteEntry *entry = exchange->route;
    if (entry && !answer(user, exchange, fault))
        reply_error(exchange);
    if (!exchange->status)
        exchange->status = HTTP_OK;

    /* Or the gaps that jobs of every size leave would add up to more than the cache. Only glibc has it. */
    int (*const trim_heap)(size_t) = entry && entry->frees_much ? dlsym(RTLD_DEFAULT, "malloc_trim") : NULL;
    if (trim_heap)
        trim_heap(0);
}

Handler studio_handler(Studio *studio) {
    return (Handler){begin, finish, studio};
}
