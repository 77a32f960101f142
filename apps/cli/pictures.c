/* The short command: one recipe for each of several pictures, with results named after them. */
#include "apps/cli/cli.h"
#include "apps/cli/terminal.h"
#include "pipeline/api/flags.h"

#include <signal.h>
#include <string.h>
#include <strings.h>

typedef struct {
    Recipe recipe;
    Flags flags;
    const char *param;   /* that takes the picture */
    const char **names;  /* of each picture's results */
    const char **faults; /* each picture's error, or NULL */
    InputFiles kept;     /* all the pictures, and the results so far */
} PictureBatch;

const char *recipe_for_pictures(int count, char **words, const char *usual) {
    const char *name = usual;
    for (int i = 0; i < count; i++) {
        if (!strncmp(words[i], "--recipe=", strlen("--recipe=")))
            name = strchr(words[i], '=') + 1;
        else if (!strcmp(words[i], "--recipe") && i + 1 < count)
            name = words[i + 1];
    }
    return name;
}

const char *picture_param(const Recipe *recipe) {
    static const char *const names[] = {"image", "frames"};
    for (size_t n = 0; n < COUNT_OF(names); n++)
        for (size_t i = 0; i < recipe->variables.count; i += 2)
            if (same_name(recipe->variables.items[i]->text, names[n]))
                return recipe->variables.items[i]->text;
    return NULL;
}

const char *path_as_value(Pool *pool, const char *path) {
    const bool is_plain = names_a_file(path) && !strchr("[{~ -", *path);
    return is_plain || !strcmp(path, "-") ? path : pool_print(pool, "./%s", path);
}

bool prefer_video(Recipe *recipe) {
    const Node *formats = node_find(&recipe->variables, "formats");
    const bool is_default = formats && !strcmp(formats->source, recipe->path);
    return !is_default || !is_shipped(recipe) || !node_find(&recipe->variables, "frames") ||
           recipe_set_param(recipe, "formats", "mp4");
}

/* Some file systems ignore case. */
static int count_name(const char *const *names, int count, const char *name) {
    int found = 0;
    for (int i = 0; i < count; i++)
        found += !strcasecmp(names[i], name);
    return found;
}

/* Pictures that would share a name get their extension, and then if need be a number. */
static bool name_results(Pool *pool, PictureBatch *batch) {
    const int count = batch->flags.stray_count;
    char **paths = batch->flags.strays;
    const char **stems = pool_take(pool, count, sizeof *stems);
    batch->names = pool_take(pool, count, sizeof *batch->names);
    if (!stems || !batch->names)
        return false;
    for (int i = 0; i < count; i++)
        stems[i] = batch->flags.name       ? batch->flags.name
                   : strcmp(paths[i], "-") ? stem_of(pool, paths[i])
                                           : "picture";

    for (int i = 0; i < count; i++) {
        const char *slash = strrchr(paths[i], '/'), *dot = strrchr(slash ? slash : paths[i], '.');
        const bool is_shared = count_name(stems, count, stems[i]) > 1;
        const char *base = is_shared && dot ? pool_print(pool, "%s-%s", stems[i], dot + 1) : stems[i],
                   *name = base;
        for (int number = 2;
             context_continues(pool->context) &&
             (count_name(batch->names, i, name) || (is_shared && count_name(stems, count, name)));
             number++)
            name = pool_print(pool, "%s-%d", base, number);
        batch->names[i] = name;
    }
    return context_continues(pool->context);
}

static bool open_batch(Pool *pool, int count, char **words, PictureBatch *batch) {
    Context *context = pool->context;
    Recipe *recipe = &batch->recipe;
    bool has_video = false, has_picture = false;
    for (int i = 0; i < count; i++) {
        has_video |= is_video_file(words[i]);
        has_picture |= is_picture_file(words[i]);
    }

    /* Among pictures, a video is the odd one out. */
    has_video &= !has_picture;
    if (!open_recipe(pool, recipe_for_pictures(count, words, has_video ? "animation" : "cmyk"), recipe) ||
        !read_flags(recipe, count, words, &batch->flags) || (has_video && !prefer_video(recipe)))
        return false;
    if (batch->flags.help)
        return true;

    batch->param = picture_param(recipe);
    const Node *given = batch->param ? node_find(&recipe->variables, batch->param) : NULL;
    if (!given)
        return misuse(context, "%s has no param 'image' to take a picture; see dotwork run RECIPE --help",
                      recipe->path);
    if (!given->line && *given->text)
        return misuse(context, "name the pictures without --%s, as in: dotwork photo.jpg; or use dotwork run",
                      batch->param);
    if (!batch->flags.stray_count)
        return misuse(context, "name a picture or a command; see dotwork --help");
    if (batch->flags.name && batch->flags.stray_count > 1)
        return misuse(context, "--name would give %d pictures the same results", batch->flags.stray_count);

    batch->faults = pool_take(pool, batch->flags.stray_count, sizeof *batch->faults);
    return batch->faults && name_results(pool, batch);
}

/* A file that is missing is left for its own run to report. */
static void keep_file(Pool *pool, PictureBatch *batch, const char *path) {
    if (file_stamp(path, &(FileStamp){0}))
        input_files_add(pool, &batch->kept, path);
}

static bool run_picture(Pool *pool, PictureBatch *batch, int index) {
    Context *context = pool->context;
    const char *path = batch->flags.strays[index];
    if (!recipe_set_param(&batch->recipe, batch->param, path_as_value(pool, path)))
        return false;

    Settings settings = settings_of(&batch->recipe, &batch->flags);
    settings.name = batch->names[index];
    settings.kept = batch->kept;
    Terminal terminal;
    context->listener = terminal_open(&terminal, pool, batch->flags.quiet);
    const double started = fsot_seconds();

    const bool done = engine_run(context, &batch->recipe, &settings);
    if (done)
        summarise(context, "done in %.2f s", fsot_seconds() - started);
    terminal_close(&terminal);
    context->listener = (Listener){0};
    fflush(stdout);

    for (size_t i = 0; done && i < terminal.file_count; i++)
        keep_file(pool, batch, terminal.files[i]);
    return done;
}

/* A wrong flag would be as wrong for every other picture. */
static bool is_fault_of_a_flag(const Context *context, const PictureBatch *batch) {
    const char *message = context->message;
    return context->status == DOTWORK_MISUSE && !strncmp(message, "--", 2) &&
           strncmp(message + 2, batch->param, strlen(batch->param)) != 0;
}

static bool report_faults(Context *context, const PictureBatch *batch) {
    int failed = 0;
    for (int i = 0; i < batch->flags.stray_count; i++) {
        const char *path = batch->flags.strays[i], *fault = batch->faults[i];
        if (!fault)
            continue;
        const bool names_it = strstr(fault, path);
        fprintf(stderr, "dotwork: %s%s%s\n", names_it ? "" : path, names_it ? "" : ": ", fault);
        failed++;
    }
    return !failed || fail(context, "%d of %d pictures failed", failed, batch->flags.stray_count);
}

bool command_pictures(Pool *pool, int count, char **words) {
    Context *context = pool->context;
    PictureBatch batch = {0};
    if (!open_batch(pool, count, words, &batch))
        return false;
    if (batch.flags.help) {
        print_recipe_help(&batch.recipe);
        return true;
    }

    /* A reader of the summaries that leaves early must not stop the work. */
    signal(SIGPIPE, SIG_IGN);
    context->threads = (int)batch.flags.threads;
    for (int i = 0; i < batch.flags.stray_count; i++)
        keep_file(pool, &batch, batch.flags.strays[i]);

    for (int i = 0; i < batch.flags.stray_count; i++) {
        if (run_picture(pool, &batch, i))
            continue;
        if (batch.flags.stray_count == 1 || context->cancelled || is_fault_of_a_flag(context, &batch))
            return false;
        context->shortage = NULL;
        batch.faults[i] = pool_print(pool, "%s", context->message);
    }
    return report_faults(context, &batch);
}
