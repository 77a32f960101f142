/* The ways out of the studio: a job's files, its command, and its recipe. */
#include "apps/studio/studio.h"

#include <errno.h>
#include <minizip/zip.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static const char *name_of(const char *path) {
    return strrchr(path, '/') + 1;
}

static bool add_to_zip(Context *context, zipFile zip, const char *path) {
    enum { STORED = 0, FROM_UNIX = 3 << 8, NAME_IS_UTF8 = 1 << 11, READABLE_FILE = 0100644 };
    struct tm now;
    localtime_r(&(time_t){time(NULL)}, &now);
    const zip_fileinfo information = {
        {now.tm_sec, now.tm_min, now.tm_hour, now.tm_mday, now.tm_mon, now.tm_year + 1900},
        .external_fa = (uLong)READABLE_FILE << 16};
    FileStamp stamp;
    FILE *file = file_stamp(path, &stamp) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;

    bool added =
        !zipOpenNewFileInZip4_64(zip, name_of(path), &information, NULL, 0, NULL, 0, NULL, STORED, 0, false,
                                 0, 0, 0, NULL, 0, FROM_UNIX, NAME_IS_UTF8, stamp.size >= UINT32_MAX);
    while (added && !feof(file)) {
        char piece[1 << 16];
        const size_t size = fread(piece, 1, sizeof piece, file);
        added =
            context_continues(context) && !ferror(file) && !zipWriteInFileInZip(zip, piece, (unsigned)size);
    }
    fclose(file);
    return added && !zipCloseFileInZip(zip);
}

static bool write_zip(Context *context, const PageJob *job, const char *path) {
    zipFile zip = zipOpen64(path, APPEND_STATUS_CREATE);
    bool written = zip;
    for (size_t i = 0; written && i < job->file_count; i++)
        written = add_to_zip(context, zip, job->files[i]);
    if (zip && zipClose(zip, NULL))
        written = false;
    return written || fail(context, "cannot write %s: %s", path, strerror(errno));
}

/* A clip's work lies in a folder beneath them. */
static void keep_only_results(PageJob *job) {
    const size_t name_start = strlen(job->studio->work_folder) + 1;
    size_t count = 0;
    for (size_t i = 0; i < job->file_count; i++)
        if (name_of(job->files[i]) == job->files[i] + name_start)
            job->files[count++] = job->files[i];
    job->file_count = count;
}

/* One file as it is, or several in a zip. */
static bool reply_files(Exchange *exchange, const PageJob *job) {
    Pool *pool = &exchange->pool;
    if (!job->file_count)
        return misuse(pool->context, "this recipe writes no file");

    const char *zip =
        pool_print(pool, "%s/%s.zip", job->studio->work_folder, settings_of(&job->recipe, &job->flags).name);
    const char *path = job->file_count == 1 ? job->files[0] : zip;
    const bool is_ready = path != zip || write_zip(pool->context, job, zip);
    exchange->file = is_ready ? fopen(path, "rbe") : NULL;
    exchange->type = "application/octet-stream";
    exchange->saved_as = name_of(path);
    if (is_ready && !exchange->file)
        context_fail(pool->context, DOTWORK_FAILED, "cannot read %s: %s", path, strerror(errno));
    unlink(zip);
    return exchange->file;
}

bool route_download(Studio *studio, Exchange *exchange, const json_t *asked) {
    PageJob job;
    if (!job_open(studio, &exchange->pool, asked, &job))
        return false;

    const bool has_run = job_run(&job, asked, DOWNLOADS, FOR_FILES);
    keep_only_results(&job);
    const bool replied = has_run && reply_files(exchange, &job);
    for (size_t i = 0; i < job.file_count; i++)
        unlink(job.files[i]);
    job_leave(&job);
    return replied;
}

/* What leaves the studio must still work after it has ended. */
static bool keep_uploads(const PageJob *job, Spelling *spelling) {
    if (!job_spell_out(job, spelling))
        return false;
    uploads_keep(&job->studio->uploads, job->recipe.path);
    for (size_t i = 0; i < spelling->path_count; i++)
        uploads_keep(&job->studio->uploads, spelling->paths[i].path);
    return true;
}

bool route_command(Studio *studio, Exchange *exchange, const json_t *asked) {
    Pool *pool = &exchange->pool;
    PageJob job;
    if (!job_open(studio, pool, asked, &job) || !keep_uploads(&job, &(Spelling){0}))
        return false;

    const char *command =
        pool_print(pool, "%s run %s", shell_word(pool, studio->program), shell_word(pool, job.recipe_word));
    for (int i = 0; i < job.word_count && context_continues(pool->context); i++) {
        const char *shorter = command;
        command = pool_print(pool, "%s %s", shorter, shell_word(pool, job.words[i]));
        if (*shorter)
            pool_drop(pool, (char *)shorter);
    }
    return context_continues(pool->context) &&
           reply_json(exchange, json_pack("{so}", "command", json_text(command)));
}

/* Its name is that of its results. */
bool route_recipe(Studio *studio, Exchange *exchange, const json_t *asked) {
    Pool *pool = &exchange->pool;
    PageJob job;
    Spelling spelling;
    if (!job_open(studio, pool, asked, &job) || !keep_uploads(&job, &spelling))
        return false;

    char *text = NULL;
    FILE *file = open_memstream(&text, &exchange->size);
    if (!file)
        return no_memory(pool->context);
    const bool written = recipe_write(&job.recipe, &spelling, file);
    const bool is_closed = !fclose(file) || no_memory(pool->context);

    exchange->type = "application/octet-stream";
    exchange->bytes = text;
    exchange->saved_as = pool_print(pool, "%s.yaml", settings_of(&job.recipe, &job.flags).name);
    return pool_defer(pool, free, text) && written && is_closed;
}
