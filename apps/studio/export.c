/* The ways out of the studio: a job's files, its command, and its recipe. */
#include "apps/studio/studio.h"

#include <errno.h>
#include <minizip/zip.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static bool add_to_zip(const PageJob *job, zipFile zip, const char *path) {
    enum { STORED = 0, FROM_UNIX = 3 << 8, NAME_IS_UTF8 = 1 << 11, READABLE_FILE = 0100644 };
    struct tm now;
    localtime_r(&(time_t){time(NULL)}, &now);
    const zip_fileinfo information = {
        {now.tm_sec, now.tm_min, now.tm_hour, now.tm_mday, now.tm_mon, now.tm_year + 1900},
        .external_fa = (uLong)READABLE_FILE << 16};
    struct stat status;
    FILE *file = !stat(path, &status) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;

    bool added = !zipOpenNewFileInZip4_64(zip, file_name_of(path), &information, NULL, 0, NULL, 0, NULL,
                                          STORED, 0, false, 0, 0, 0, NULL, 0, FROM_UNIX, NAME_IS_UTF8,
                                          status.st_size >= UINT32_MAX);
    while (added && !feof(file)) {
        char piece[1 << 16];
        const size_t size = fread(piece, 1, sizeof piece, file);
        added =
            !job->ticket.is_cancelled && !ferror(file) && !zipWriteInFileInZip(zip, piece, (unsigned)size);
    }
    fclose(file);
    return added && !zipCloseFileInZip(zip);
}

static const char *result_path(const PageJob *job, size_t index) {
    return dotwork_file(job->task->job, index, NULL, NULL);
}

static bool write_zip(const PageJob *job, const char *path) {
    zipFile zip = zipOpen64(path, APPEND_STATUS_CREATE);
    bool written = zip;
    for (size_t i = 0; written && result_path(job, i); i++)
        written = add_to_zip(job, zip, result_path(job, i));
    if (zip && zipClose(zip, NULL))
        written = false;

    if (job->ticket.is_cancelled)
        task_set_error(job->task, DOTWORK_CANCELLED, "cancelled");
    else if (!written)
        task_set_error(job->task, DOTWORK_FAILED, "cannot write %s: %s", path, strerror(errno));
    return written;
}

/* One file as it is, or several in a zip. */
static bool reply_files(Exchange *exchange, const PageJob *job, const char *name) {
    Task *task = &exchange->task;
    if (!result_path(job, 0))
        return misused(task, "this recipe writes no file");

    const char *zip = task_print(task, "%s/%s.zip", job->studio->work_folder, name);
    const char *path = result_path(job, 1) ? zip : result_path(job, 0);
    const bool is_ready = path != zip || write_zip(job, zip);
    exchange->file = is_ready ? fopen(path, "rbe") : NULL;
    exchange->type = "application/octet-stream";
    exchange->saved_as = file_name_of(path);
    if (is_ready && !exchange->file)
        task_set_error(task, DOTWORK_FAILED, "cannot read %s: %s", path, strerror(errno));
    unlink(zip);
    return exchange->file;
}

bool route_download(Studio *studio, Exchange *exchange, const json_t *asked) {
    PageJob *job = page_job_open(studio, &exchange->task, asked);
    if (!job)
        return false;

    const char *name = task_get(job->task, "job.name");
    const bool has_replied =
        page_job_run(job, asked, DOWNLOADS, DOTWORK_FILES) && reply_files(exchange, job, name);
    for (int i = 0; i < job->files.count; i++)
        unlink(job->files.list[i]);
    page_job_leave(job);
    return has_replied;
}

/* What leaves the studio must still work after it has ended. */
static bool keep_uploads(const PageJob *job) {
    const json_t *paths = describe_as_json(job->task, "paths");
    for (size_t i = 0; i < json_array_size(paths); i++)
        uploads_keep(&job->studio->uploads, json_string_value(json_array_get(paths, i)));
    return paths;
}

bool route_command(Studio *studio, Exchange *exchange, const json_t *asked) {
    Task *task = &exchange->task;
    const PageJob *job = page_job_open(studio, task, asked);
    char *command = NULL;
    size_t size;
    FILE *text = job && keep_uploads(job) ? open_memstream(&command, &size) : NULL;
    if (!text)
        return false;

    fprintf(text, "%s run %s", for_shell(task, studio->program), for_shell(task, job->recipe_word));
    for (int i = 0; i < job->words.count; i++)
        fprintf(text, " %s", for_shell(task, job->words.list[i]));
    task->lacks_memory |= fclose(text) != 0;
    return task_defer(task, free, command) && !task->lacks_memory &&
           reply_json(exchange, json_pack("{so}", "command", json_text(command)));
}

/* Its name is that of its results. */
bool route_recipe(Studio *studio, Exchange *exchange, const json_t *asked) {
    Task *task = &exchange->task;
    const PageJob *job = page_job_open(studio, task, asked);
    const char *text = job && keep_uploads(job) ? task_describe(task, "settings", NULL) : NULL;
    if (!text)
        return false;
    exchange->saved_as = task_print(task, "%s.yaml", task_get(task, "job.name"));
    return reply_text(exchange, "application/octet-stream", text);
}
