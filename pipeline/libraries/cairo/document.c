/* Cairo only records a page while it is drawn. At the page's end it analyses the whole, which takes seconds
 * for a large scene and cannot be interrupted. So that runs on a thread of its own. A cancelled run leaves
 * the thread behind, cut off from the file; it then fails at its first write, and frees the document. */
#include "pipeline/libraries/cairo/document.h"
#include "pipeline/libraries/cairo/shared.h"
#include "pipeline/system/locale.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

struct Document {
    Context *context;
    cairo_t *cairo;
    int64_t page_count;
    void (*task)(cairo_t *cairo);
    pthread_t thread;

    pthread_mutex_t lock; /* of what follows */
    pthread_cond_t idle;
    FILE *file; /* NULL once the run must stop */
    bool is_busy, is_abandoned;
};

static cairo_status_t write_bytes(void *closure, const unsigned char *bytes, unsigned size) {
    Document *document = closure;
    pthread_mutex_lock(&document->lock);
    bool written = document->file && fwrite(bytes, 1, size, document->file) == size;
    pthread_mutex_unlock(&document->lock);
    return written ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_WRITE_ERROR;
}

static cairo_surface_t *make_surface(Document *document, DrawingFormat format, double width, double height) {
    if (format == DRAW_SVG) {
        cairo_surface_t *surface = cairo_svg_surface_create_for_stream(write_bytes, document, width, height);
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
        return surface;
    }

    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(write_bytes, document, width, height);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "dotwork");
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z");
    return surface;
}

Document *document_open(Context *context, FILE *file, DrawingFormat format, double width, double height) {
    Document *document = malloc(sizeof *document);
    if (!document) {
        no_memory(context);
        return NULL;
    }

    *document = (Document){.context = context, .file = file};
    pthread_mutex_init(&document->lock, NULL);
    pthread_cond_init(&document->idle, NULL);

    cairo_surface_t *surface = make_surface(document, format, width * POINTS_A_MM, height * POINTS_A_MM);
    document->cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_scale(document->cairo, POINTS_A_MM, POINTS_A_MM);
    return document;
}

void document_draw(Document *document, Drawing draw, const void *subject) {
    if (document->page_count++)
        cairo_show_page(document->cairo);
    draw(document->context, document->cairo, subject);
}

static void let_go(void *source) {
    cairo_surface_destroy(source);
}

void document_hold(Document *document, const Source *source) {
    Surface *surface = source->surface;
    if (!surface)
        return;
    /* Only a key's address matters. */
    if (cairo_surface_set_user_data(cairo_get_target(document->cairo), (cairo_user_data_key_t *)surface,
                                    surface, let_go))
        no_memory(document->context);
    else
        cairo_surface_reference(surface);
}

static void free_document(Document *document) {
    cairo_destroy(document->cairo);
    pthread_cond_destroy(&document->idle);
    pthread_mutex_destroy(&document->lock);
    free(document);
}

static void *do_task(void *argument) {
    Document *document = argument;
    Locale outer_locale = locale_make_plain();
    document->task(document->cairo);
    locale_restore(outer_locale);

    pthread_mutex_lock(&document->lock);
    bool is_abandoned = document->is_abandoned;
    document->is_busy = false;
    pthread_cond_signal(&document->idle);
    pthread_mutex_unlock(&document->lock);

    if (is_abandoned)
        free_document(document);
    return NULL;
}

static void wait_a_moment(Document *document) {
    enum { NANOSECONDS = 5000000, A_SECOND = 1000000000 };
    struct timespec until;
    timespec_get(&until, TIME_UTC);
    until.tv_nsec += NANOSECONDS;
    until.tv_sec += until.tv_nsec / A_SECOND;
    until.tv_nsec %= A_SECOND;
    pthread_cond_timedwait(&document->idle, &document->lock, &until);
}

/* False if the task is left running. */
static bool run_task(Document *document, void (*task)(cairo_t *)) {
    enum { MOMENTS_OF_GRACE = 16 };
    document->task = task;
    document->is_busy = true;
    if (pthread_create(&document->thread, NULL, do_task, document)) {
        task(document->cairo);
        document->is_busy = false;
        return true;
    }

    pthread_mutex_lock(&document->lock);
    while (document->is_busy && context_continues(document->context))
        wait_a_moment(document);
    if (!context_continues(document->context))
        document->file = NULL;
    for (int moment = 0; document->is_busy && moment < MOMENTS_OF_GRACE; moment++)
        wait_a_moment(document);
    bool has_ended = !document->is_busy;
    pthread_mutex_unlock(&document->lock);

    if (has_ended)
        pthread_join(document->thread, NULL);
    else
        pthread_detach(document->thread);
    return has_ended;
}

/* Hands the document to its thread, if that is still at work. */
static bool abandon_if_busy(Document *document) {
    pthread_mutex_lock(&document->lock);
    bool is_busy = document->is_abandoned = document->is_busy;
    pthread_mutex_unlock(&document->lock);
    return is_busy;
}

static void finish(cairo_t *cairo) {
    cairo_surface_finish(cairo_get_target(cairo));
}

/* A cleared page has nothing to analyse. */
static void discard(cairo_t *cairo) {
    cairo_reset_clip(cairo);
    cairo_set_operator(cairo, CAIRO_OPERATOR_CLEAR);
    cairo_paint(cairo);
    finish(cairo);
}

bool document_close(Document *document) {
    Context *context = document->context;
    if (!run_task(document, context_continues(context) ? finish : discard) && abandon_if_busy(document))
        return false;

    cairo_status_t status = cairo_status(document->cairo);
    if (!status)
        status = cairo_surface_status(cairo_get_target(document->cairo));
    free_document(document);
    return context_continues(context) && cairo_went_well(context, status);
}
