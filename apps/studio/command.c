/* The command `dotwork studio`: reads its words, starts the server, and clears up after it. */
#include "apps/cli/signals.h"
#include "apps/studio/studio.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    long port, memory;
    bool no_open;
} Options;

static const Parameter option_table[] = {
    KEY(Options, port, COUNT, "0", "Port", RANGE(0, 65535)),
    KEY(Options, memory, COUNT, "1024", "MB that it keeps between jobs", RANGE(128, 1e7)),
    KEY(Options, no_open, SWITCH, "false", "Start no browser"),
    {0}};

/* Leaves the other words. */
static bool take_options(Pool *pool, int *count, char **words, Options *options) {
    static const char *const names[] = {"--port", "--memory", "--no-open"};
    const Node *items[2 * COUNT_OF(names)];
    const char *values[COUNT_OF(names)] = {0};
    int kept = 0;
    for (int i = 0; i < *count;) {
        int taken = 0;
        if (!strcmp(words[i], "--no-open")) {
            values[2] = "true";
            taken = 1;
        }
        for (size_t n = 0; !taken && n < 2; n++)
            taken = match_flag(names[n], *count - i, words + i, &values[n]);
        if (!taken)
            words[kept++] = words[i++];
        i += taken;
    }
    *count = kept;

    Node map = {.kind = NODE_MAP, .source = "flags", .items = items};
    for (size_t n = 0; n < COUNT_OF(names); n++) {
        if (!values[n])
            continue;
        if (!*values[n])
            return misuse(pool->context, "%s needs a value", names[n]);
        items[map.count++] = node_from_text(pool, names[n] + 2, &(Node){.source = names[n]});
        items[map.count++] = node_from_text(pool, values[n], &(Node){.source = names[n]});
    }
    return parameters_read(&(Scope){.pool = pool}, option_table, &map, options);
}

static const char *absolute(Pool *pool, const Studio *studio, const char *path) {
    return *path == '/' ? path : pool_print(pool, "%s/%s", studio->current, path);
}

/* The flags that say how and where to work, rather than what to make. */
static bool list_fixed_words(Pool *pool, Studio *studio, int count, char **words) {
    static const char *const names[] = {"--threads", "--backend", "--simd", "--name", "--out"};
    const char **fixed = studio->fixed_words = pool_take(pool, count + 1, sizeof *fixed);
    for (int i = 0; fixed && i < count; i++)
        for (size_t n = 0; n < COUNT_OF(names); n++) {
            const char *value;
            if (match_flag(names[n], count - i, words + i, &value))
                *fixed++ =
                    pool_print(pool, "%s=%s", names[n], strcmp(names[n], "--out") ? value : studio->out);
        }
    return fixed;
}

static bool allow_recipe(Studio *studio, const Recipe *recipe) {
    Spelling spelling;
    return recipe_spell_out(recipe, studio->current, &spelling) &&
           access_add_recipe(recipe->pool, &studio->access, &spelling);
}

static bool give_picture(const Studio *studio, Recipe *recipe, const Flags *flags) {
    Pool *pool = recipe->pool;
    if (!flags->stray_count)
        return true;
    if (flags->stray_count > 1)
        return misuse(pool->context, "the studio opens one picture or recipe; for frames, name their folder");
    if (access(flags->strays[0], R_OK))
        return misuse(pool->context, "cannot read %s: %s", flags->strays[0], strerror(errno));
    if (!picture_param(recipe))
        return misuse(pool->context, "%s has no param 'image' to take a picture", recipe->path);
    if (is_video_file(flags->strays[0]) && !prefer_video(recipe))
        return false;
    return recipe_set_param(recipe, picture_param(recipe), absolute(pool, studio, flags->strays[0]));
}

/* Works out what the page starts with, and so what may be read. */
static bool read_words(Pool *pool, Studio *studio, int count, char **words) {
    const bool names_recipe = count && *words[0] != '-' && names_a_recipe(pool, words[0]);
    struct stat status;
    const bool names_frames =
        count && !stat(words[0], &status) && (S_ISDIR(status.st_mode) || is_video_file(words[0]));
    const char *id =
        names_recipe ? words[0] : recipe_for_pictures(count, words, names_frames ? "animation" : "cmyk");
    if (names_a_file(id) || (!names_shipped_recipe(pool, id) && !access(id, F_OK)))
        id = absolute(pool, studio, id);

    Recipe recipe;
    Flags flags;
    if (!open_recipe(pool, id, &recipe) || !access_add_path(pool, &studio->access, recipe.path) ||
        !allow_recipe(studio, &recipe) ||
        !read_flags(&recipe, count - names_recipe, words + names_recipe, &flags) ||
        !give_picture(studio, &recipe, &flags) || !allow_recipe(studio, &recipe) ||
        !folder_prepare(pool->context, flags.out, false))
        return false;

    studio->threads = (int)flags.threads;
    studio->out = absolute(pool, studio, flags.out);
    studio->uploads.folder = studio->access.uploads = pool_print(pool, "%s/dotwork-uploads", studio->out);
    if (!is_utf8(studio->out))
        return misuse(pool->context, "the studio needs paths in UTF-8; choose another folder with --out");
    studio->start = describe_start(studio, &recipe, id, &flags);
    return studio->start && list_fixed_words(pool, studio, count, words);
}

static bool find_folders(Pool *pool, Studio *studio) {
    char path[PATH_MAX];
    const char *data = studio->data = find_data_folder(pool);
    if (!data)
        return false;
    if (!getcwd(path, sizeof path))
        return fail(pool->context, "cannot tell the current folder: %s", strerror(errno));
    studio->current = pool_print(pool, "%s", path);

    studio->access.samples = pool_print(pool, "%s/samples", data);

    studio->program = own_command(pool);

    /* Installed, or in the source. */
    static const char *const places[] = {"studio", "apps/studio/page"};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        studio->page_folder = pool_print(pool, "%s/%s", data, places[i]);
        if (!access(pool_print(pool, "%s/index.html", studio->page_folder), R_OK))
            return true;
    }
    return fail(pool->context, "cannot find the studio's page in %s/studio", data);
}

static bool make_work_folder(Pool *pool, Studio *studio) {
    const char *given = getenv("TMPDIR"), *parent = given && *given ? absolute(pool, studio, given) : "/tmp";
    char *path = (char *)pool_print(pool, "%s/dotwork-studio-XXXXXX", parent);
    if (!context_continues(pool->context) || !mkdtemp(path))
        return fail(pool->context, "cannot make a work folder in %s: %s", parent, strerror(errno));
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

static bool serve(Pool *pool, Studio *studio, const Options *options) {
    Server *server = server_start(pool, (int)options->port, studio_handler(studio));
    if (!server)
        return false;
    puts(server_address(server));
    fflush(stdout);

    pid_t browser = options->no_open ? 0 : open_browser(server_address(server));
    fputs(browser ? "The studio is opening in your browser. Ctrl-C ends it.\n"
                  : "Open that address in a browser. Ctrl-C ends the studio.\n",
          stderr);
    signal(SIGPIPE, SIG_IGN);
    limit_memory();
    while (!pool->context->cancelled) {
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

bool command_studio(Pool *pool, int count, char **words) {
    Options options;
    Studio *studio = pool_take(pool, 1, sizeof *studio);
    if (!studio || !take_options(pool, &count, words, &options) || !find_folders(pool, studio) ||
        !read_words(pool, studio, count, words) || !make_work_folder(pool, studio))
        return false;

    for (JobQueueName queue = 0; queue < QUEUE_COUNT; queue++)
        studio->queues[queue] = (JobQueue)NEW_QUEUE;
    pthread_mutex_init(&studio->uploads.lock, NULL);
    pthread_mutex_init(&studio->results_lock, NULL);
    pthread_mutex_init(&studio->drawing_lock, NULL);
    /* The rest is for the program itself, and the results on show. */
    studio->cache = cache_new(((size_t)options.memory << 20) / 4 * 3);

    const bool had_out = !access(studio->out, F_OK);
    const bool served = studio->cache ? serve(pool, studio, &options) : no_memory(pool->context);
    for (int i = 0; i < KEPT_RESULTS; i++)
        result_release(&studio->results[i]);
    cache_free(studio->cache);
    remove_folder(studio->work_folder);
    uploads_close(&studio->uploads);
    if (!had_out)
        rmdir(studio->out);
    return served;
}
