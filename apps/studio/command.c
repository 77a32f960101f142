/* The command `dotwork studio`: reads its words, starts the server, and clears up after it. */
#include "apps/studio/studio.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    int64_t port, memory; /* the second in MB, which it keeps between jobs */
    bool opens_browser;
} Options;

/* Leaves the other words. */
static bool take_options(Task *task, int *count, const char **words, Options *options) {
    *options = (Options){.memory = 1024, .opens_browser = true};
    int kept = 0;
    for (int i = 0; i < *count; i++) {
        if (strcmp(words[i], "--no-open") != 0)
            words[kept++] = words[i];
        else
            options->opens_browser = false;
    }
    *count = kept;

    const char *port = take_flag("--port", count, words), *memory = take_flag("--memory", count, words);
    return (!port || task_did(task, dotwork_read_count(task->job, "port", port, 0, 65535, &options->port))) &&
           (!memory ||
            task_did(task, dotwork_read_count(task->job, "memory", memory, 128, 10000000, &options->memory)));
}

static const char *absolute(Task *task, const Studio *studio, const char *path) {
    return *path == '/' ? path : task_print(task, "%s/%s", studio->current, path);
}

/* The flags that say how and where to work, rather than what to make. */
static void list_fixed_words(Task *task, Studio *studio, int count, const char **words) {
    static const char *const names[] = {"--threads", "--backend", "--simd", "--name", "--out"};
    for (int i = 0; i < count; i++)
        for (size_t n = 0; n < COUNT_OF(names); n++) {
            const char *value;
            if (match_flag(names[n], count - i, words + i, &value))
                words_add(
                    task, &studio->fixed_words,
                    task_print(task, "%s=%s", names[n], strcmp(names[n], "--out") ? value : studio->out));
        }
}

static bool give_picture(Task *task, const Studio *studio, int count, const char **paths) {
    if (!count)
        return true;
    if (count > 1)
        return misused(task, "the studio opens one picture or recipe; for frames, name their folder");
    if (access(paths[0], R_OK))
        return misused(task, "cannot read %s: %s", paths[0], strerror(errno));

    const char *param = param_for_picture(task);
    if (!param)
        return misused(task, "%s has no param 'image' to take a picture", task_get(task, "job.path"));
    if (content_of(paths[0]) == DOTWORK_VIDEO && !prefer_video(task))
        return false;
    return task_did(task, dotwork_set(task->job, param, absolute(task, studio, paths[0])));
}

/* `id` is what the page is to call the recipe. NULL on failure. */
static const char *describe_start(Task *task, const Studio *studio, const char *id) {
    json_t *draft = json_object_get(describe_as_json(task, "recipe"), "set");
    json_t *start = draft ? describe_as_json(task, "catalogue") : NULL;
    if (!start)
        return NULL;

    json_object_set_new(draft, "recipe", json_text(id));
    json_object_set(start, "draft", draft);
    json_object_set_new(start, "uploads", json_text(studio->uploads.folder));
    json_object_set_new(start, "uploadLimit", json_integer(MAX_UPLOAD_BYTES));
    json_object_del(start, "stages");
    return json_to_text(task, json_incref(start));
}

static const char *choose_recipe(Task *task, const Studio *studio, int *count, const char ***words) {
    const char *first = *count ? **words : "", *id = first;
    if (*count && *first != '-' && names_a_recipe(task, first)) {
        --*count;
        ++*words;
    } else {
        struct stat status;
        const bool names_frames =
            !stat(first, &status) && (S_ISDIR(status.st_mode) || content_of(first) == DOTWORK_VIDEO);
        id = recipe_for_pictures(*count, *words, names_frames ? "animation" : "cmyk");
    }

    const bool is_file = is_path(id) || (!is_shipped_name(task, id) && !access(id, F_OK));
    return is_file ? absolute(task, studio, id) : id;
}

/* Works out what the page starts with, and so what may be read. */
static bool read_words(Task *task, Studio *studio, int count, const char **words) {
    const char *id = choose_recipe(task, studio, &count, &words);
    int other_count;
    if (!task_did(task, dotwork_open(task->job, id)) || !access_add_recipe(task, &studio->access) ||

        !task_did(task, dotwork_set_words(task->job, count, words, &other_count)) ||
        !give_picture(task, studio, other_count, words) || !access_add_recipe(task, &studio->access))
        return false;

    /* Setting the default folder checks it. */
    if (!task_did(task, dotwork_set(task->job, "out", task_get(task, "job.out"))))
        return false;
    studio->threads = task_get(task, "job.threads");
    studio->out = absolute(task, studio, task_get(task, "job.out"));
    studio->uploads.folder = studio->access.uploads = task_print(task, "%s/dotwork-uploads", studio->out);
    if (!is_valid_text(studio->out))
        return misused(task, "the studio needs paths in UTF-8; choose another folder with --out");

    list_fixed_words(task, studio, count - other_count, words + other_count);
    studio->start = describe_start(task, studio, id);
    return studio->start && !task->lacks_memory;
}

static bool find_folders(Task *task, Studio *studio) {
    char path[PATH_MAX];
    const char *data = studio->data = task_describe(task, "data", NULL);
    if (!data)
        return false;
    if (!getcwd(path, sizeof path))
        return failed(task, "cannot tell the current folder: %s", strerror(errno));
    studio->current = task_print(task, "%s", path);

    studio->access.samples = task_print(task, "%s/samples", data);

    /* Installed, or in the source. */
    static const char *const places[] = {"studio", "apps/studio/page"};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        studio->page_folder = task_print(task, "%s/%s", data, places[i]);
        if (!access(task_print(task, "%s/index.html", studio->page_folder), R_OK))
            return true;
    }
    return failed(task, "cannot find the studio's page in %s/studio", data);
}

static bool make_work_folder(Task *task, Studio *studio) {
    const char *given = getenv("TMPDIR"), *parent = given && *given ? absolute(task, studio, given) : "/tmp";
    char *path = (char *)task_print(task, "%s/dotwork-studio-XXXXXX", parent);
    if (task->lacks_memory || !mkdtemp(path))
        return failed(task, "cannot make a work folder in %s: %s", parent, strerror(errno));
    studio->work_folder = path;
    return true;
}

/* A job that is too large must be refused its memory. Otherwise Linux would grant it, and then kill the
 * studio. */
static void limit_memory(void) {
#ifndef DOTWORK_SANITIZED
    const rlim_t most = (rlim_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 8 * 7;
    struct rlimit limit;
    if (!getrlimit(RLIMIT_DATA, &limit) && limit.rlim_cur > most) {
        limit.rlim_cur = most;
        setrlimit(RLIMIT_DATA, &limit);
    }
#endif
}

/* Returns its process, or 0. It has a session of its own, so that Ctrl-C does not close the browser. */
static pid_t open_browser(const char *address) {
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_t actions;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
    posix_spawn_file_actions_init(&actions);
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        posix_spawn_file_actions_addopen(&actions, file, "/dev/null", O_RDWR, 0);

    pid_t process;
    if (posix_spawnp(&process, "xdg-open", &actions, &attributes,
                     (char *[]){"xdg-open", (char *)address, NULL}, environ))
        process = 0;
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return process;
}

static bool serve(Task *task, Studio *studio, const Options *options) {
    Server *server = server_start(task, (int)options->port, studio_handler(studio));
    if (!server)
        return false;
    puts(server_address(server));
    fflush(stdout);

    pid_t browser = options->opens_browser ? open_browser(server_address(server)) : 0;
    fputs(browser ? "The studio is opening in your browser. Ctrl-C ends it.\n"
                  : "Open that address in a browser. Ctrl-C ends the studio.\n",
          stderr);
    signals_ignore_broken_pipe();
    limit_memory();
    while (!signals_have_come()) {
        usleep(50000);
        if (browser && waitpid(browser, NULL, WNOHANG))
            browser = 0;
    }

    /* A signal is the usual way to end it, and no failure. */
    signals_forget();
    for (JobQueueName queue = 0; queue < QUEUE_COUNT; queue++)
        queue_close(&studio->queues[queue]);
    server_stop(server);
    return true;
}

bool command_studio(Terminal *terminal, int count, const char **words) {
    Task *task = &terminal->task;
    Options options;
    Studio *studio = task_take(task, 1, sizeof *studio);
    if (!studio || !take_options(task, &count, words, &options) || !find_folders(task, studio) ||
        !read_words(task, studio, count, words) || !make_work_folder(task, studio))
        return false;
    studio->program = own_command(task, terminal->program);

    for (JobQueueName queue = 0; queue < QUEUE_COUNT; queue++)
        studio->queues[queue] = (JobQueue)NEW_QUEUE;
    pthread_mutex_init(&studio->uploads.lock, NULL);
    pthread_mutex_init(&studio->results_lock, NULL);
    pthread_mutex_init(&studio->drawing_lock, NULL);
    /* The rest is for the program itself, and the results on show. */
    studio->cache = dotwork_cache_new(((size_t)options.memory << 20) / 4 * 3);

    const bool had_out = !access(studio->out, F_OK);
    last_work_open(task, &studio->last_work, &studio->uploads);
    const bool served = studio->cache ? serve(task, studio, &options) : failed(task, "out of memory");
    for (int i = 0; i < KEPT_RESULTS; i++) {
        result_release(studio, studio->results[i]);
        result_release(studio, studio->thumbnails[i]);
    }
    dotwork_cache_free(studio->cache);
    remove_folder(studio->work_folder);
    last_work_close(task, &studio->last_work, &studio->uploads);
    uploads_close(&studio->uploads);
    if (!had_out)
        rmdir(studio->out);
    return served;
}
