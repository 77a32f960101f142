/* Turns what the page asks for into a command's words, and runs them. */
#include "apps/studio/studio.h"

#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static void add_word(PageJob *job, const char *word) {
    Pool *pool = job->recipe.pool;
    char **words = pool_grow(pool, job->words, job->word_count, sizeof *words);
    if (!words)
        return;
    job->words = words;
    words[job->word_count++] = (char *)word;
}

static void add_flag(PageJob *job, const char *name, const char *value) {
    Pool *pool = job->recipe.pool;
    if (*value == '-' || !*value) {
        add_word(job, pool_print(pool, "--%s=%s", name, value));
        return;
    }
    add_word(job, pool_print(pool, "--%s", name));
    add_word(job, value);
}

typedef enum { PARAMS, KEYS, FLAGS, GROUP_COUNT } Group;

static bool add_setting(PageJob *job, Group group, const char *name, const char *value) {
    Pool *pool = job->recipe.pool;
    const bool is_known = group == PARAMS  ? node_find(&job->recipe.variables, name) != NULL
                          : group == FLAGS ? !strcmp(name, "seed") || !strcmp(name, "quality")
                                           : true;
    if (!value || !is_known || strchr(name, '='))
        return misuse(pool->context, "this recipe has no setting '%s' that takes text", name);

    /* A saved recipe would take it for a param. */
    if (value[strspn(value, " ")] == '$')
        return node_fail(pool->context,
                         &(Node){.source = pool_print(pool, group == KEYS ? "--set %s" : "--%s", name)},
                         "a value cannot start with $");

    if (group == KEYS)
        add_flag(job, "set", pool_print(pool, "%s=%s", name, value));
    else
        add_flag(job, name, value);
    return group != FLAGS || recipe_set_flag(&job->recipe, name, value);
}

/* As in the short command, results are named after the picture. */
static void add_name(PageJob *job, const json_t *params) {
    const char *param = picture_param(&job->recipe);
    const char *path = param ? json_string_value(json_object_get(params, param)) : NULL;
    if (!path || !access_allows(&job->studio->access, &(Context){0}, path) ||
        !file_stamp(path, &(FileStamp){0}) || node_find(&job->recipe.variables, "name"))
        return;

    const char *stem = stem_of(job->recipe.pool, path);
    if (*stem != '~')
        add_flag(job, "name", stem);
}

static bool open_asked_recipe(const Studio *studio, Pool *pool, const char *name, Recipe *recipe) {
    if (!name)
        return misuse(pool->context, "no recipe is named");
    if (names_a_file(name) ? !access_allows(&studio->access, pool->context, name)
                           : !names_shipped_recipe(pool, name))
        return false;
    return open_recipe(pool, name, recipe);
}

bool job_open(Studio *studio, Pool *pool, const json_t *asked, PageJob *job) {
    static const char *const groups[] = {[PARAMS] = "params", [KEYS] = "keys", [FLAGS] = "flags"};
    *job = (PageJob){.studio = studio, .recipe_word = json_string_value(json_object_get(asked, "recipe"))};

    pool->context->threads = studio->threads;
    if (!open_asked_recipe(studio, pool, job->recipe_word, &job->recipe))
        return false;

    for (Group group = 0; group < GROUP_COUNT; group++) {
        const char *name;
        const json_t *value;
        json_object_foreach (json_object_get(asked, groups[group]), name, value) {
            if (!add_setting(job, group, name, json_string_value(value)))
                return false;
        }
    }
    add_name(job, json_object_get(asked, "params"));
    for (const char **word = studio->fixed_words; *word; word++)
        add_word(job, *word);

    if (!context_continues(pool->context) ||
        !read_flags(&job->recipe, job->word_count, job->words, &job->flags))
        return false;
    return !job->flags.stray_count ||
           misuse(pool->context, "'%s' is neither true nor false", job->flags.strays[0]);
}

bool job_spell_out(const PageJob *job, Spelling *spelling) {
    return recipe_spell_out(&job->recipe, job->studio->current, spelling);
}

static void hear_warning(void *user, const char *text) {
    json_array_append_new(((PageJob *)user)->warnings, json_text(text));
}

static void hear_summary(void *user, const char *text) {
    json_array_append_new(((PageJob *)user)->summary, json_text(text));
}

static void hear_file(void *user, const char *path) {
    PageJob *job = user;
    const char **files = pool_grow(job->recipe.pool, job->files, job->file_count, sizeof *files);
    if (!files)
        return;
    job->files = files;
    files[job->file_count++] = pool_print(job->recipe.pool, "%s", path);
}

static void hear_progress(void *user, const char *stage, double done) {
    JobQueue *queue = ((PageJob *)user)->queue;
    queue->stage = stage;
    queue->done = done;
}

static void hear_view(void *user, const char *title, const void *view, const void *original) {
    PageJob *job = user;
    Result *result = &job->result;
    Pool *pool = job->recipe.pool;
    if (result->count == MOST_VIEWS || !pool_hold(pool, view) || (original && !pool_hold(pool, original)))
        return;
    json_array_append_new(job->titles, json_text(title));
    result->views[result->count] = view;
    result->originals[result->count++] = original;
}

static const char *check_path(void *user, const char *path) {
    const PageJob *job = user;
    Context asking = {0};
    return access_allows(&job->studio->access, &asking, path)
               ? NULL
               : pool_print(job->recipe.pool, "%s", asking.message);
}

typedef struct {
    const PageJob *job;
    Settings settings;
    bool done;
} Running;

static void run_engine(Running *running) {
    const Recipe *recipe = &running->job->recipe;
    running->done = engine_run(recipe->pool->context, recipe, &running->settings);
}

/* Zooming, and the browser itself, then go first. On Linux this holds for one thread and those it starts. */
static void *run_politely(void *running) {
    enum { NICENESS = 10 };
    setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + NICENESS);
    run_engine(running);
    return NULL;
}

bool job_run(PageJob *job, const json_t *asked, JobQueueName queue, Purpose purpose) {
    Pool *pool = job->recipe.pool;
    Context *context = pool->context;
    job->queue = &job->studio->queues[queue];
    job->summary = pool_adopt_json(pool, json_array());
    job->warnings = pool_adopt_json(pool, json_array());
    job->titles = pool_adopt_json(pool, json_array());
    job->is_in_queue =
        context_continues(context) && queue_enter(job->queue, context, number_at(asked, "time"));
    if (!job->is_in_queue)
        return false;

    Running running = {job, settings_of(&job->recipe, &job->flags), false};
    running.settings.folder = job->studio->work_folder;
    running.settings.cache = job->studio->cache;
    context->host = (dotwork_host){job, .check_path = check_path};
    running.settings.purpose = purpose == FOR_SKETCH ? FOR_VIEWS : purpose;
    job->is_sketch = purpose == FOR_SKETCH && !engine_is_solved(context, &job->recipe, &running.settings);
    if (job->is_sketch)
        running.settings.purpose = FOR_SKETCH;
    running.settings.sketch_frame = index_at(asked, "frame") > 0 ? index_at(asked, "frame") : 0;
    context->listener =
        (Listener){job, hear_warning, hear_summary, hear_file, hear_progress, NULL, hear_view, NULL};

    pthread_t thread;
    if (purpose != FOR_SKETCH && !pthread_create(&thread, NULL, run_politely, &running))
        pthread_join(thread, NULL);
    else
        run_engine(&running);

    context->listener = (Listener){0};
    return running.done;
}

void job_leave(PageJob *job) {
    if (job->is_in_queue)
        queue_leave(job->queue);
    job->is_in_queue = false;
}
