/* Checks a recipe whole, then runs its stages in order. */
#include "pipeline/recipe/recipe.h"

#include <string.h>

/* Every format that some stage of the recipe writes, as choices. */
static const char *list_formats(const Recipe *recipe) {
    const char *all = "|";
    for (size_t i = 0; i < recipe->use_count; i++) {
        const Parameter *formats = stage_formats(recipe->uses[i].stage);
        char name[32];
        for (int k = 0; formats && choice_name(formats->choices, k, name, sizeof name); k++)
            if (!strstr(all, pool_print(recipe->pool, "|%s|", name)))
                all = pool_print(recipe->pool, "%s%s|", all, name);
    }
    return pool_print(recipe->pool, "%.*s", all[1] ? (int)strlen(all) - 2 : 0, all + 1);
}

static bool check_order(const Use *use, unsigned at_hand, Error *error) {
    for (unsigned bit = 1; bit <= use->stage->needs; bit <<= 1)
        if (use->stage->needs & bit & ~at_hand) {
            char givers[256] = "";
            for (const Stage *const *stage = all_stages; *stage; stage++)
                if ((*stage)->gives & ~(*stage)->needs & bit)
                    snprintf(givers + strlen(givers), sizeof givers - strlen(givers), "%s%s",
                             *givers ? ", " : "", (*stage)->name);
            return node_fail(use->place, error, "'%s' needs %s; put one of these stages before it: %s",
                             use->stage->name, value_name(bit), givers);
        }
    return true;
}

/* Formats that are file extensions name their files now, so that a clash with an input shows at once. */
static bool check_outputs(const Use *use, const Job *job, Error *error) {
    const Parameter *formats = stage_formats(use->stage);
    char suffix[32] = ".";
    for (int k = 0; formats && choice_name(formats->choices, k, suffix + 1, sizeof suffix - 1); k++)
        if (*(const unsigned *)((const char *)use->arguments + formats->offset) >> k & 1 &&
            !folder_may_write(&job->folder, suffix, error))
            return false;
    return true;
}

static bool check_params_used(const Recipe *recipe, const bool *used, Error *error) {
    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Node *name = recipe->variables.items[i];
        if (!used[i / 2])
            return node_fail(name, error, "no stage uses the param '%s'; write $%s where it belongs",
                             name->text, name->text);
    }
    return true;
}

bool recipe_check(Recipe *recipe, Job *job, Error *error) {
    Scope scope = {.pool = recipe->pool,
                   .folder = &job->folder,
                   .variables = &recipe->variables,
                   .variable_used = pool_take(recipe->pool, recipe->variables.count, sizeof(bool)),
                   .formats = list_formats(recipe)};
    unsigned at_hand = 0;
    for (size_t i = 0; i < recipe->use_count; i++) {
        Use *use = &recipe->uses[i];
        use->arguments = pool_take(recipe->pool, 1, use->stage->size);
        if (!parameters_read(use->stage->parameters, &use->settings, &scope, use->arguments, error) ||
            !check_order(use, at_hand, error))
            return false;
        at_hand |= use->stage->gives;
        if (use->stage->plan && !use->stage->plan(job, use->arguments, error)) {
            error->status = STATUS_MISUSE;
            return blame(error, "%s:%d:%d: %s", recipe->path, use->place->line, use->place->column,
                         use->stage->name);
        }
    }
    for (size_t i = 0; i < recipe->use_count; i++)
        if (!check_outputs(&recipe->uses[i], job, error))
            return false;
    /* --set may have replaced a param's only use. */
    return recipe->has_overrides || check_params_used(recipe, scope.variable_used, error);
}

bool recipe_run(const Recipe *recipe, Job *job, Error *error) {
    for (size_t i = 0; i < recipe->use_count; i++) {
        const Use *use = &recipe->uses[i];
        progress_begin(&job->progress, use->stage->name);
        bool done = use->stage->run(job, use->arguments, error);
        progress_clear(&job->progress);
        if (!done)
            return blame(error, "%s", use->stage->name);
    }
    clip_discard(&job->clip);
    return true;
}
