/* Hands views to the host, and draws them. */
#include "pipeline/api/flags.h"

#include <math.h>

/* It is a value, which holds all that the view reads. */
struct dotwork_view {
    const View *view;
    Givens givens;
};

dotwork_view *dotwork_view_take(dotwork_job *job, size_t index, int is_original) {
    const Results *results = &job->results;
    const ResultView *result = index < results->view_count ? &results->views[index] : &(ResultView){0};
    const View *view = is_original ? result->original : result->drawing;
    dotwork_view *taken = view ? value_new(&job->context, sizeof *taken) : NULL;
    if (!taken)
        return NULL;

    /* The folder is held first, so that it goes last. */
    Pool *pool = value_pool(taken);
    const bool is_whole = (!job->view_folder || pool_hold(pool, job->view_folder)) && pool_hold(pool, view) &&
                          givens_hold(pool, &results->givens, &taken->givens);
    taken->view = view;
    value_seal(taken);
    if (!is_whole)
        value_release(taken);
    return is_whole ? taken : NULL;
}

void dotwork_view_free(dotwork_view *view) {
    value_release(view);
}

static Viewport complete_viewport(const View *view, dotwork_viewport *asked) {
    Rectangle window = {asked->x, asked->y, asked->width, asked->height};
    if (window.x == 0 && window.y == 0 && window.width == 0 && window.height == 0)
        window = (Rectangle){0, 0, view->width, view->height};
    if (!asked->rows && window.width > 0)
        asked->rows = (int)fmax(1, fmin(INT32_MAX, round(asked->columns * window.height / window.width)));

    const bool has_frame = asked->frame >= 0 && asked->frame <= INT32_MAX;
    return (Viewport){window, asked->columns, asked->rows, has_frame ? (int64_t)asked->frame : -1,
                      asked->only_ink >= 0 ? asked->only_ink - 1 : ALL_INKS - 1};
}

static uint8_t *draw(dotwork_job *job, const View *view, const Viewport *viewport) {
    Context *context = &job->context;
    if (!job_read_flags(job, &job->drawing, &(Flags){0}) || !view_accepts(context, view, viewport))
        return NULL;
    uint8_t *pixels = pool_take(&job->drawing, (size_t)viewport->columns * viewport->rows, 4);
    return pixels && view_draw(context, view, viewport, pixels) ? pixels : NULL;
}

dotwork_status dotwork_draw(dotwork_job *job, const dotwork_view *view, dotwork_viewport *viewport,
                            const uint8_t **pixels) {
    Locale host_locale = job_begin(job);
    const Viewport whole = complete_viewport(view->view, viewport);
    pool_free(&job->drawing);

    job->context.givens = &view->givens;
    *pixels = draw(job, view->view, &whole);
    job->context.givens = &job->givens;
    return job_end(job, host_locale, *pixels);
}
