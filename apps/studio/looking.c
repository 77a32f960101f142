/* Runs jobs for their views, keeps the last few, and draws what the page asks of them. */
#include "apps/studio/studio.h"

#include <stdlib.h>

void result_release(Studio *studio, Result *result) {
    pthread_mutex_lock(&studio->results_lock);
    const bool is_last = result && !--result->holders;
    pthread_mutex_unlock(&studio->results_lock);
    if (!is_last)
        return;

    for (int i = 0; i < MOST_VIEWS; i++) {
        dotwork_view_free(result->views[i][0]);
        dotwork_view_free(result->views[i][1]);
    }
    free(result);
}

/* Returns its id, or 0. */
static long keep_result(Studio *studio, Task *task, Result **kept) {
    Result *result = malloc(sizeof *result);
    task->lacks_memory |= !result;
    if (!result)
        return 0;
    for (int i = 0; i < MOST_VIEWS; i++) {
        result->views[i][0] = dotwork_view_take(task->job, i, false);
        result->views[i][1] = dotwork_view_take(task->job, i, true);
    }

    pthread_mutex_lock(&studio->results_lock);
    const long id = result->id = ++studio->last_id;
    Result *oldest = kept[KEPT_RESULTS - 1];
    for (int i = KEPT_RESULTS - 1; i > 0; i--)
        kept[i] = kept[i - 1];
    kept[0] = result;
    result->holders = 1;
    pthread_mutex_unlock(&studio->results_lock);
    result_release(studio, oldest);
    return id;
}

/* Held for the caller. NULL if it is no longer kept. */
static Result *find_result(Studio *studio, int id) {
    pthread_mutex_lock(&studio->results_lock);
    Result *result = NULL;
    for (int i = 0; i < KEPT_RESULTS; i++) {
        if (studio->results[i] && studio->results[i]->id == id)
            result = studio->results[i];
        if (studio->thumbnails[i] && studio->thumbnails[i]->id == id)
            result = studio->thumbnails[i];
    }
    if (result)
        result->holders++;
    pthread_mutex_unlock(&studio->results_lock);
    return result;
}

static bool reply_result(Studio *studio, Exchange *exchange, const json_t *asked, JobQueueName queue,
                         Result **kept) {
    Task *task = &exchange->task;
    PageJob *job = page_job_open(studio, task, asked);
    if (!job)
        return false;

    const dotwork_purpose purpose =
        json_is_true(json_object_get(asked, "sketch")) ? DOTWORK_SKETCH : DOTWORK_VIEWS;
    const long id = page_job_run(job, asked, queue, purpose) ? keep_result(studio, task, kept) : 0;
    page_job_leave(job);
    json_t *reply = id ? describe_as_json(task, "result") : NULL;
    if (!reply)
        return false;

    json_t *views = json_object_get(reply, "views");
    while (json_array_size(views) > MOST_VIEWS)
        json_array_remove(views, MOST_VIEWS);
    json_object_set_new(reply, "id", json_integer(id));
    json_object_set(reply, "summary", job->summary);
    json_object_set(reply, "warnings", job->warnings);
    return reply_json(exchange, json_incref(reply));
}

bool route_preview(Studio *studio, Exchange *exchange, const json_t *asked) {
    return reply_result(studio, exchange, asked, PREVIEWS, studio->results);
}

/* It neither cancels a preview nor takes its place. */
bool route_thumbnail(Studio *studio, Exchange *exchange, const json_t *asked) {
    return reply_result(studio, exchange, asked, THUMBNAILS, studio->thumbnails);
}

static bool reply_pixels(Studio *studio, Exchange *exchange, const dotwork_view *view,
                         dotwork_viewport viewport) {
    Task *task = &exchange->task;
    const uint8_t *pixels;
    if (!viewport.rows || viewport.width == 0)
        return misused(task, "the window is empty");

    pthread_mutex_lock(&studio->drawing_lock);
    const bool is_drawn = task_did(task, dotwork_draw(task->job, view, &viewport, &pixels));
    pthread_mutex_unlock(&studio->drawing_lock);
    exchange->type = "application/octet-stream";
    exchange->bytes = pixels;
    exchange->size = 4 * (size_t)viewport.columns * viewport.rows;
    return is_drawn;
}

static bool reply_view(Studio *studio, Exchange *exchange, const Result *result, const json_t *asked) {
    const int index = index_at(asked, "view");
    const bool is_original = json_is_true(json_object_get(asked, "original"));
    const dotwork_view *view =
        result && index >= 0 && index < MOST_VIEWS ? result->views[index][is_original] : NULL;
    if (!view)
        return reply_json(exchange,
                          json_pack("{ss sb}", "error", "that result is no longer kept", "gone", true));

    const dotwork_viewport viewport = {
        number_at(asked, "x"),
        number_at(asked, "y"),
        number_at(asked, "width"),
        number_at(asked, "height"),
        index_at(asked, "columns"),
        index_at(asked, "rows"),
        index_at(asked, "frame"),
        .only_ink = json_is_number(json_object_get(asked, "ink")) ? index_at(asked, "ink") + 1 : 0};
    Task *task = &exchange->task;
    return task_start_job(task, NULL) && task_did(task, dotwork_set(task->job, "threads", studio->threads)) &&
           reply_pixels(studio, exchange, view, viewport);
}

bool route_view(Studio *studio, Exchange *exchange, const json_t *asked) {
    Result *result = find_result(studio, index_at(asked, "id"));
    const bool has_replied = reply_view(studio, exchange, result, asked);
    result_release(studio, result);
    return has_replied;
}
