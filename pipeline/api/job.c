/* Makes jobs, and opens their recipes. */
#include "pipeline/api/job.h"

#include "pipeline/api/hints.h"
#include "pipeline/api/shipped.h"

#include <stdlib.h>
#include <string.h>

const char *dotwork_version(void) {
    return DOTWORK_VERSION;
}

dotwork_cache *dotwork_cache_new(size_t bytes) {
    return cache_new(bytes);
}

void dotwork_cache_free(dotwork_cache *cache) {
    cache_free(cache);
}

Locale job_begin(dotwork_job *job) {
    job->context.shortage = NULL;
    context_fail(&job->context, DOTWORK_FAILED, "it failed");
    return locale_make_plain();
}

dotwork_status job_end(dotwork_job *job, Locale host_locale, bool done) {
    Context *context = &job->context;
    if (!context_conclude(context, done))
        memcpy(job->message, context->message, sizeof job->message);
    context->listener = (Listener){0};
    locale_restore(host_locale);
    return context->status;
}

bool job_require_recipe(dotwork_job *job) {
    return job->recipe.use_count || misuse(&job->context, "no recipe is open");
}

void job_forget_results(dotwork_job *job) {
    pool_free(&job->results.pool);
    job->results = (Results){.pool.context = &job->context};
}

static void forget_recipe(dotwork_job *job) {
    job_forget_results(job);
    for (size_t i = 0; i < job->givens.count; i++)
        value_release(job->givens.list[i]);
    pool_free(&job->recipe_pool);

    job->givens = (Givens){0};
    job->recipe =
        (Recipe){.pool = &job->recipe_pool, .path = "", .about = "", .flags = {.kind = NODE_MAP, .text = ""}};
    job->is_shipped = false;
    job->sketch_frame = 0;
}

dotwork_job *dotwork_new(const dotwork_host *host) {
    dotwork_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;

    Context *context = &job->context;
    if (host)
        context->host = *host;
    context->standard_input = context->host.lends_standard_input ? stdin : NULL;
    context->givens = &job->givens;
    job->recipe_pool = job->lasting = job->description = job->drawing = (Pool){.context = context};
    forget_recipe(job);
    return job;
}

void dotwork_free(dotwork_job *job) {
    if (!job)
        return;
    forget_recipe(job);
    pool_free(&job->lasting);
    pool_free(&job->description);
    pool_free(&job->drawing);
    free(job);
}

const char *dotwork_message(const dotwork_job *job) {
    return job->message;
}

void dotwork_cancel(dotwork_job *job) {
    context_cancel(&job->context);
}

/* Whatever goes wrong with a recipe, short of memory, is wrong usage. */
static dotwork_status end_opening(dotwork_job *job, Locale host_locale, bool done) {
    if (!done)
        forget_recipe(job);
    job->context.status = DOTWORK_MISUSE;
    return job_end(job, host_locale, done);
}

static bool open_named(dotwork_job *job, const char *name) {
    Pool *pool = &job->recipe_pool;
    if (!names_a_file(name)) {
        Shelf shelf;
        const bool has_shelf = shelf_list(pool, &shelf);
        const int index = has_shelf ? shelf_find(&shelf, name) : -1;
        job->is_shipped = index >= 0;
        if (job->is_shipped)
            return shelf_open(&shelf, index, &job->recipe);

        /* The error must not tell of a file that the host keeps from the job. */
        const bool is_allowed = context_may_read(&(Context){.host = job->context.host}, name);
        const FileKind kind = is_allowed ? file_kind(name, NULL) : FILE_MISSING;
        if (kind == FILE_MISSING || kind == FILE_FOLDER)
            return false;
    }
    return context_may_read(&job->context, name) && !hint_at_recipe(pool, name) &&
           recipe_open(pool, name, &job->recipe);
}

dotwork_status dotwork_open(dotwork_job *job, const char *name) {
    Locale host_locale = job_begin(job);
    Pool scratch = {.context = &job->context};
    /* The name may be one that dotwork_get gave. */
    name = pool_print(&scratch, "%s", name);
    forget_recipe(job);
    const bool done = open_named(job, name);
    pool_free(&scratch);
    return end_opening(job, host_locale, done);
}

dotwork_status dotwork_open_text(dotwork_job *job, const char *yaml, size_t size, const char *path) {
    Locale host_locale = job_begin(job);
    forget_recipe(job);
    const bool done =
        size <= MAX_RECIPE_BYTES
            ? recipe_parse(&job->recipe_pool, yaml, size, path, &job->recipe)
            : misuse(&job->context, "%s is over the limit of %d MB", path, MAX_RECIPE_BYTES >> 20);
    return end_opening(job, host_locale, done);
}

dotwork_status dotwork_open_tree(dotwork_job *job, const dotwork_node *root, const char *path) {
    Locale host_locale = job_begin(job);
    forget_recipe(job);
    const Node origin = recipe_begin(&job->recipe_pool, path, &job->recipe), *tree;
    const bool done =
        node_from_tree(&job->recipe_pool, root, &origin, &tree) && recipe_read(&job->recipe, tree);
    return end_opening(job, host_locale, done);
}

dotwork_status dotwork_protect(dotwork_job *job, const char *path) {
    Locale host_locale = job_begin(job);
    return job_end(job, host_locale,
                   !file_stamp(path, &(FileStamp){0}) || input_files_add(&job->lasting, &job->kept, path));
}
