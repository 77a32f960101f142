/* Leads each topic to what describes it, and answers the short ones. */
#include "pipeline/api/hints.h"
#include "pipeline/api/json.h"
#include "pipeline/api/topics.h"
#include "pipeline/engine/recipe_text.h"
#include "pipeline/formats/keys/sequence.h"

#include <errno.h>
#include <string.h>

bool spell_out_recipe(const Question *question, Recipe *recipe, Spelling *spelling) {
    char current[PATH_SIZE];
    if (!path_of_current_folder(current))
        return fail(question->pool->context, "cannot tell the current folder: %s", strerror(errno));

    *recipe = question->job->recipe;
    recipe->pool = question->pool;
    return recipe_spell_out(recipe, current, spelling);
}

static bool describe_settings(const Question *question) {
    Recipe recipe;
    Spelling spelling;
    return spell_out_recipe(question, &recipe, &spelling) && recipe_write(&recipe, &spelling, question->file);
}

static bool add_path(JsonWriter *json, Context *context, const char *path) {
    add_text(json, NULL, path);
    return is_utf8(path) || misuse(context, "paths must be in UTF-8 here; rename %s", path);
}

static bool describe_paths(const Question *question) {
    Context *context = question->pool->context;
    Recipe recipe;
    Spelling spelling;
    JsonWriter json = {.file = question->file};
    open_list(&json, NULL);
    if (!spell_out_recipe(question, &recipe, &spelling) || !add_path(&json, context, recipe.path))
        return false;

    for (size_t p = 0; p < spelling.path_count; p++) {
        const NamedPath *named = &spelling.paths[p];
        if (!add_path(&json, context, named->path))
            return false;

        /* A sequence with no frames is for a run to report. */
        List frames = {0};
        if (named->is_sequence && context_may_read(context, named->path))
            sequence_list(question->pool, named->path, &frames);
        for (size_t i = 0; i < frames.count; i++)
            if (!add_path(&json, context, ((const char *const *)frames.items)[i]))
                return false;
    }
    close_list(&json);
    return true;
}

static bool describe_source(const Question *question) {
    Shelf shelf;
    const int index = shelf_list(question->pool, &shelf) ? shelf_find(&shelf, question->subject) : -1;
    return index >= 0 && shelf_write_copy(&shelf, index, question->file);
}

static bool describe_data(const Question *question) {
    Shelf shelf;
    if (!shelf_list(question->pool, &shelf) || !shelf_require_data(&shelf))
        return false;
    fputs(shelf.data, question->file);
    return true;
}

static bool describe_path(const Question *question) {
    fputs(path_of_address(question->pool, question->subject), question->file);
    return true;
}

static bool describe_shell_word(const Question *question) {
    fputs(shell_word(question->pool, question->subject), question->file);
    return true;
}

typedef struct {
    const char *name;
    bool (*describe)(const Question *question);
    enum { NEEDS_NOTHING, NEEDS_RECIPE, NEEDS_SUBJECT } needs;
} Topic;

static const Topic topics[] = {
    {"catalogue", describe_catalogue, NEEDS_NOTHING}, {"recipe", describe_recipe, NEEDS_RECIPE},
    {"paths", describe_paths, NEEDS_RECIPE},          {"result", describe_result, NEEDS_NOTHING},
    {"schema", describe_schema, NEEDS_NOTHING},       {"settings", describe_settings, NEEDS_RECIPE},
    {"source", describe_source, NEEDS_SUBJECT},       {"help", describe_help, NEEDS_RECIPE},
    {"recipes", describe_recipes, NEEDS_NOTHING},     {"stages", describe_stages, NEEDS_NOTHING},
    {"inks", describe_inks, NEEDS_NOTHING},           {"reference", describe_reference, NEEDS_NOTHING},
    {"data", describe_data, NEEDS_NOTHING},           {"parts", describe_parts, NEEDS_RECIPE},
    {"path", describe_path, NEEDS_SUBJECT},           {"shell-word", describe_shell_word, NEEDS_SUBJECT}};

static bool answer(const Question *question, const char *name) {
    Context *context = question->pool->context;
    Suggestion suggestion = {.wrong = name};
    for (const Topic *topic = topics; topic < topics + COUNT_OF(topics); topic++) {
        suggest(&suggestion, topic->name);
        if (strcmp(topic->name, name) != 0)
            continue;
        if (topic->needs == NEEDS_SUBJECT && !question->subject)
            return misuse(context, "the topic '%s' needs a subject", name);
        return (topic->needs != NEEDS_RECIPE || job_require_recipe(question->job)) &&
               topic->describe(question);
    }
    return misuse(context, "there is no topic '%s'; did you mean '%s'?", name, suggestion.best);
}

dotwork_status dotwork_describe(dotwork_job *job, const char *topic, const char *subject, const char **text) {
    Locale host_locale = job_begin(job);
    Pool scratch = {.context = &job->context};
    MemoryFile memory;
    bool done = memory_file_open(&memory) ? answer(&(Question){job, &scratch, subject, memory.file}, topic)
                                          : no_memory(&job->context);
    pool_free(&scratch);

    /* Only now, since the subject may be the last description. */
    pool_free(&job->description);
    done = memory_file_keep(&job->description, &memory) && done;
    *text = done ? memory.bytes : NULL;
    return job_end(job, host_locale, done);
}
