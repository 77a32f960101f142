/* Runs jobs for their views, keeps the last few, and draws what the page asks of them. */
#include "apps/studio/studio.h"

void result_release(Result *result) {
    for (int i = 0; i < result->count; i++) {
        value_release(result->views[i]);
        value_release(result->originals[i]);
    }
    *result = (Result){0};
}

static long keep_result(Studio *studio, const Result *result) {
    for (int i = 0; i < result->count; i++) {
        value_hold(result->views[i]);
        if (result->originals[i])
            value_hold(result->originals[i]);
    }

    pthread_mutex_lock(&studio->results_lock);
    const long id = ++studio->last_id;
    Result *place = &studio->results[id % KEPT_RESULTS], oldest = *place;
    *place = *result;
    place->id = id;
    pthread_mutex_unlock(&studio->results_lock);
    result_release(&oldest);
    return id;
}

static json_t *describe_inks(const View *view) {
    json_t *inks = json_array();
    for (int i = 0; view->palette && i < view->palette->count; i++) {
        const Ink *ink = &view->palette->inks[i];
        const InkFigures *figures = &view->figures[i];
        json_array_append_new(inks, json_pack("{so so sI s[ff] sf ss?}", "name", json_text(ink->name),
                                              "colour", json_sprintf("#%06x", colour_to_hex(ink->colour)),
                                              "count", (json_int_t)figures->count, "diameters",
                                              figures->least_diameter, figures->most_diameter, "coverage",
                                              figures->coverage, "noun", figures->noun));
    }
    return inks;
}

static json_t *describe_view(const View *view) {
    if (!view)
        return json_null();
    const Rectangle *picture = &view->picture;
    return json_pack("{sf sf s{sf sf sf sf} sI sf so sf sI}", "width", view->width, "height", view->height,
                     "picture", "x", picture->x, "y", picture->y, "width", picture->width, "height",
                     picture->height, "frames", (json_int_t)view->frame_count, "fps", view->fps, "inks",
                     describe_inks(view), "plottingSeconds", view->plotting_seconds, "objects",
                     (json_int_t)view->object_count);
}

bool route_preview(Studio *studio, Exchange *exchange, const json_t *asked) {
    const bool is_sketch = json_is_true(json_object_get(asked, "sketch"));
    PageJob job;
    if (!job_open(studio, &exchange->pool, asked, &job))
        return false;
    const long id = job_run(&job, asked, PREVIEWS, is_sketch ? FOR_SKETCH : FOR_VIEWS)
                        ? keep_result(studio, &job.result)
                        : 0;
    job_leave(&job);
    if (!id)
        return false;

    json_t *views = json_array();
    for (int i = 0; i < job.result.count; i++) {
        json_t *view = describe_view(job.result.views[i]);
        json_object_set(view, "title", json_array_get(job.titles, i));
        json_object_set_new(view, "original", describe_view(job.result.originals[i]));
        json_array_append_new(views, view);
    }
    return reply_json(exchange, json_pack("{sI sb so sO sO}", "id", (json_int_t)id, "sketch", job.is_sketch,
                                          "views", views, "summary", job.summary, "warnings", job.warnings));
}

static bool reply_pixels(Studio *studio, Exchange *exchange, const View *view, const Viewport *viewport) {
    Context *context = &exchange->context;
    if (!view_accepts(context, view, viewport))
        return false;
    const size_t size = 4 * (size_t)viewport->columns * viewport->rows;
    uint8_t *pixels = pool_take(&exchange->pool, size, 1);
    if (!pixels)
        return false;

    context->threads = studio->threads;
    pthread_mutex_lock(&studio->drawing_lock);
    const bool drawn = view_draw(context, view, viewport, pixels);
    pthread_mutex_unlock(&studio->drawing_lock);

    exchange->type = "application/octet-stream";
    exchange->bytes = pixels;
    exchange->size = size;
    return drawn;
}

/* Held by the pool. NULL if it is no longer kept. */
static const View *find_view(Studio *studio, Pool *pool, const json_t *asked) {
    const int id = index_at(asked, "id"), index = index_at(asked, "view");
    const View *view = NULL;
    pthread_mutex_lock(&studio->results_lock);
    const Result *result = &studio->results[abs(id) % KEPT_RESULTS];
    if (result->id == id && index >= 0 && index < result->count)
        view = json_is_true(json_object_get(asked, "original")) ? result->originals[index]
                                                                : result->views[index];
    if (view && !pool_hold(pool, view))
        view = NULL;
    pthread_mutex_unlock(&studio->results_lock);
    return view;
}

bool route_view(Studio *studio, Exchange *exchange, const json_t *asked) {
    const View *view = find_view(studio, &exchange->pool, asked);
    if (!view)
        return reply_json(exchange,
                          json_pack("{ss sb}", "error", "that result is no longer kept", "gone", true));

    const Viewport viewport = {
        {number_at(asked, "x"), number_at(asked, "y"), number_at(asked, "width"), number_at(asked, "height")},
        index_at(asked, "columns"),
        index_at(asked, "rows"),
        index_at(asked, "frame"),
        json_is_number(json_object_get(asked, "ink")) ? index_at(asked, "ink") : ALL_INKS};
    return reply_pixels(studio, exchange, view, &viewport);
}

/* Most of the picture, from a little nearer if its dots are fine. Heads are usually near the top. */
static Viewport thumbnail_of(const View *view, int columns, int rows) {
    const double dots_across = 110;
    const Rectangle whole =
        view->picture.width > 0 ? view->picture : (Rectangle){0, 0, view->width, view->height};
    double width = fmin(whole.width, whole.height * columns / rows);
    if (view_dot_diameter(view) > 0)
        width = fmin(width, fmax(0.8 * width, dots_across * view_dot_diameter(view)));

    const double height = width * rows / columns;
    return (Viewport){
        {whole.x + (whole.width - width) / 2, whole.y + (whole.height - height) * 0.2, width, height},
        columns,
        rows,
        0,
        ALL_INKS};
}

bool route_thumbnail(Studio *studio, Exchange *exchange, const json_t *asked) {
    PageJob job;
    if (!job_open(studio, &exchange->pool, asked, &job))
        return false;
    const bool has_run = job_run(&job, asked, THUMBNAILS, FOR_SKETCH);
    job_leave(&job);
    if (!has_run)
        return false;
    if (!job.result.count)
        return fail(&exchange->context, "this recipe draws nothing");

    const Viewport viewport =
        thumbnail_of(job.result.views[0], index_at(asked, "columns"), index_at(asked, "rows"));
    return reply_pixels(studio, exchange, job.result.views[0], &viewport);
}
