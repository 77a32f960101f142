/* Runs a job, and gathers what it gives. */
#include "kernels/core/progress.h"
#include "pipeline/api/flags.h"

#include <string.h>

static void tell_host(const dotwork_job *job, dotwork_note kind, const char *text) {
    const dotwork_host *host = &job->context.host;
    if (!host->note)
        return;

    /* A temporary folder means nothing to the host. */
    char shorter[2 * PATH_SIZE];
    const char *folder = job->results.hidden_folder, *found = folder ? strstr(text, folder) : NULL;
    if (found && found[strlen(folder)] == '/')
        snprintf(shorter, sizeof shorter, "%.*s%s", (int)(found - text), text, found + strlen(folder) + 1);
    else
        found = NULL;
    host->note(host->user, kind, found ? shorter : text);
}

static void hear_warning(void *job, const char *text) {
    tell_host(job, DOTWORK_WARNING, text);
}

static void hear_summary(void *job, const char *text) {
    tell_host(job, DOTWORK_SUMMARY, text);
}

static void hear_stage(void *job, const char *stage, bool from_cache) {
    (void)from_cache;
    tell_host(job, DOTWORK_STAGE_DONE, stage);
}

/* A host may have to wait for a lock of its own each time, as Python does. */
static void hear_progress(void *user, const char *stage, double done) {
    const double seconds_between = 0.05, now = fsot_seconds();
    dotwork_job *job = user;
    if (stage == job->told_stage && now < job->told_at + seconds_between)
        return;

    job->told_stage = stage;
    job->told_at = now;
    job->context.host.progress(job->context.host.user, stage ? stage : "", done);
}

static void hear_file(void *user, const char *path) {
    dotwork_job *job = user;
    Results *results = &job->results;

    /* A clip's work lies in a folder beneath the results. */
    if (results->folder && strchr(path + strlen(results->folder) + 1, '/'))
        return;
    tell_host(job, DOTWORK_WILL_WRITE, path);

    ResultFile *files = pool_grow(&results->pool, results->files, results->file_count, sizeof *files);
    if (!files)
        return;
    results->files = files;
    files[results->file_count++] = (ResultFile){.name = pool_print(&results->pool, "%s", path)};
}

static void hear_view(void *user, const char *title, const void *drawing, const void *original) {
    Results *results = &((dotwork_job *)user)->results;
    Pool *pool = &results->pool;
    ResultView *views = pool_grow(pool, results->views, results->view_count, sizeof *views);
    if (!views)
        return;
    results->views = views;
    if (pool_hold(pool, drawing) && (!original || pool_hold(pool, original)))
        views[results->view_count++] = (ResultView){pool_print(pool, "%s", title), drawing, original};
}

Listener job_listener(dotwork_job *job) {
    return (Listener){.user = job,
                      .warning = hear_warning,
                      .summary = hear_summary,
                      .file = hear_file,
                      .progress = job->context.host.progress ? hear_progress : NULL,
                      .stage_done = hear_stage,
                      .view = hear_view};
}

static bool run_in_folder(dotwork_job *job, const Settings *settings) {
    job->results.folder = settings->folder;
    job->context.listener = job_listener(job);
    return engine_run(&job->context, &job->recipe, settings);
}

static bool run_for_files(dotwork_job *job, const Settings *settings) {
    if (!run_in_folder(job, settings))
        return false;
    return job->results.file_count || !settings->only_format ||
           misuse(&job->context, "no stage of %s writes the format '%s'", path_file_name(job->recipe.path),
                  settings->only_format);
}

static bool run_for_bytes(dotwork_job *job, Pool *scratch, Settings *settings) {
    Results *results = &job->results;
    settings->folder = results->hidden_folder = temporary_folder(scratch);
    if (!settings->folder || !run_for_files(job, settings))
        return false;

    for (ResultFile *file = results->files; file < results->files + results->file_count; file++) {
        if (!read_file(&results->pool, file->name, UINT64_MAX, &file->bytes))
            return false;
        file_remove(file->name);
        file->name += strlen(settings->folder) + 1;
    }
    return true;
}

/* A clip keeps its work on disk. All the job's views share one folder, so that the cache knows them again. */
static const char *folder_for_views(dotwork_job *job) {
    if (job->view_folder)
        return *job->view_folder;

    const char **folder = value_new(&job->context, sizeof *folder);
    if (!folder)
        return NULL;
    *folder = temporary_folder(value_pool(folder));
    value_seal(folder);
    if (*folder && pool_hold(&job->lasting, folder))
        job->view_folder = folder;
    value_release(folder);
    return job->view_folder ? *job->view_folder : NULL;
}

static bool run_for_views(dotwork_job *job, Settings *settings, bool may_sketch) {
    Results *results = &job->results;
    if (!is_from_flag(node_find(&job->recipe.flags, "out")))
        settings->folder = results->hidden_folder = folder_for_views(job);
    if (!settings->folder || !givens_hold(&results->pool, &job->givens, &results->givens))
        return false;

    settings->purpose = FOR_VIEWS;
    results->is_sketch = may_sketch && !engine_is_solved(&job->context, &job->recipe, settings);
    if (results->is_sketch)
        settings->purpose = FOR_SKETCH;
    return run_in_folder(job, settings);
}

static bool run_for(dotwork_job *job, Pool *scratch, dotwork_purpose purpose) {
    Flags flags;
    if (!job_require_recipe(job) || !job_read_flags(job, scratch, &flags))
        return false;

    Settings settings = job_settings(job, &flags);
    switch (purpose) {
    case DOTWORK_CHECK:
        job->results.folder = settings.folder;
        job->context.listener = job_listener(job);
        return engine_check(&job->context, &job->recipe, &settings);
    case DOTWORK_FILES:
        return run_for_files(job, &settings);
    case DOTWORK_POINTS:
        settings.only_format = "csv";
        return run_for_bytes(job, scratch, &settings);
    case DOTWORK_BYTES:
        return run_for_bytes(job, scratch, &settings);
    case DOTWORK_VIEWS:
    case DOTWORK_SKETCH:
        return run_for_views(job, &settings, purpose == DOTWORK_SKETCH);
    }
    return misuse(&job->context, "this version of dotwork has no purpose %d", (int)purpose);
}

dotwork_status dotwork_run(dotwork_job *job, dotwork_purpose purpose) {
    Locale host_locale = job_begin(job);
    Pool scratch = {.context = &job->context};
    job_forget_results(job);
    const bool done = run_for(job, &scratch, purpose);

    job->results.folder = job->results.hidden_folder = NULL;
    if (!done || purpose == DOTWORK_CHECK)
        job_forget_results(job);
    pool_free(&scratch);
    return job_end(job, host_locale, done);
}

void dotwork_sketch_frame(dotwork_job *job, int64_t frame) {
    job->sketch_frame = frame < 0 ? 0 : frame < INT32_MAX ? (int64_t)frame : INT32_MAX;
}

const char *dotwork_file(const dotwork_job *job, size_t index, const void **bytes, size_t *size) {
    const ResultFile file = index < job->results.file_count ? job->results.files[index] : (ResultFile){0};
    if (bytes)
        *bytes = file.bytes.data;
    if (size)
        *size = file.bytes.size;
    return file.name;
}
