#include "pipeline/engine/links.h"

#include "pipeline/engine/registry.h"
#include "pipeline/libraries/optional.h"

#include <assert.h>

/* Every format that some stage of the recipe writes. */
static const char *const *list_formats(Pool *pool, const Recipe *recipe) {
    enum { MOST_FORMATS = 64 };
    const char **all = pool_take(pool, MOST_FORMATS + 1, sizeof *all);
    int count = 0;
    for (size_t i = 0; all && i < recipe->use_count; i++) {
        const Parameter *formats = stage_parameter(recipe->uses[i].stage, "formats");
        for (int k = 0; formats && formats->choices[k]; k++) {
            assert(count < MOST_FORMATS);
            if (find_name(all, &(Suggestion){.wrong = formats->choices[k]}) < 0)
                all[count++] = formats->choices[k];
        }
    }
    return all;
}

/* The stages that give a type from something else, or else those that need it. */
static const char *name_stages(Pool *pool, int type, bool givers) {
    const char *names = "";
    for (const Stage *const *stage = all_stages; *stage; stage++)
        if (has_type(givers ? (*stage)->gives & ~(*stage)->needs : (*stage)->needs, type))
            names = pool_print(pool, "%s%s%s", names, *names ? ", " : "", (*stage)->name);
    return names;
}

static bool check_frames(Context *context, const Link *link, int type) {
    const Stage *stage = link->use->stage;
    bool from_frames = link->inputs[type]->is_per_frame, needs_frames = stage->needs & FRAMES;
    if (needs_frames && !from_frames)
        return node_fail(
            context, link->use->place,
            "'%s' needs %s made from the frames, but those of '%s' are not; put separate and mixtures "
            "between frames and it",
            stage->name, value_types[type].name, link->inputs[type]->use->stage->name);
    if (from_frames && !needs_frames && !(stage->traits & PER_FRAME))
        return node_fail(context, link->use->place, "%s: frames are solved by the stages windows and animate",
                         stage->name);
    return true;
}

static bool connect_inputs(Pool *pool, Link *link, Link *const *latest) {
    const Stage *stage = link->use->stage;
    link->is_per_frame = stage->gives & FRAMES;
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        Link *giver = latest[type];
        bool needed = has_type(stage->needs, type);
        if (needed && !giver)
            return node_fail(pool->context, link->use->place,
                             "'%s' needs %s; put one of these stages before it: %s", stage->name,
                             value_types[type].name, name_stages(pool, type, true));

        bool welcome = has_type(stage->may_use, type) && giver && !giver->is_per_frame;
        if (type == FRAMES_INDEX || !(needed || welcome))
            continue;
        link->inputs[type] = giver;
        if (!check_frames(pool->context, link, type))
            return false;
        giver->has_readers = true;
        link->is_per_frame |= giver->is_per_frame && stage->traits & PER_FRAME;
    }
    return true;
}

static bool check_params_used(Context *context, const Recipe *recipe, const bool *used) {
    /* --set may have replaced a param's only use. */
    if (recipe->has_overrides)
        return true;

    for (size_t i = 0; i < recipe->variables.count; i += 2) {
        const Node *name = recipe->variables.items[i];
        if (!used[i / 2])
            return node_fail(context, name, "no stage uses the param '%s'; write $%s where it belongs",
                             name->text, name->text);
    }
    return true;
}

static void warn_if_wasted(Pool *pool, const Recipe *recipe, const Link *link) {
    const Stage *stage = link->use->stage;
    if (link->has_readers || stage_parameter(stage, "formats"))
        return;

    /* Of several outputs, the last is the stage's purpose. */
    int type = VALUE_TYPE_COUNT - 1;
    while (!has_type(stage->gives & ~FRAMES, type))
        type--;

    char place[PLACE_ROOM];
    warn(pool->context,
         "%s%s: '%s' gives %s that no stage uses, so nothing is written of it; follow it with: %s",
         recipe->path, node_place(link->use->place, place), stage->name, value_types[type].name,
         name_stages(pool, type, false));
}

static bool has_its_renderer(Context *context, const Link *link) {
    const Parameter *key = stage_parameter(link->use->stage, "renderer");
    const bool uses_cairo =
        key && *(const int *)((const char *)link->arguments + key->offset) == RENDERER_CAIRO;
    return !uses_cairo || library_require(context, "cairo");
}

Link *links_make(Pool *pool, const Recipe *recipe, InputFiles *inputs) {
    const Scope scope = {.pool = pool,
                         .inputs = inputs,
                         .variables = &recipe->variables,
                         .variable_used = pool_take(pool, recipe->variables.count, sizeof(bool)),
                         .formats = list_formats(pool, recipe)};
    Link *links = pool_take(pool, recipe->use_count, sizeof *links), *latest[VALUE_TYPE_COUNT] = {0};
    if (!context_continues(pool->context))
        return NULL;

    for (size_t i = 0; i < recipe->use_count; i++) {
        const Use *use = &recipe->uses[i];
        Link *link = &links[i];
        *link = (Link){.use = use, .arguments = pool_take(pool, 1, use->stage->argument_size)};
        if (!link->arguments ||
            !parameters_read(&scope, use->stage->parameters, &use->settings, link->arguments) ||
            !connect_inputs(pool, link, latest) || !has_its_renderer(pool->context, link))
            return NULL;
        for (int type = 0; type < VALUE_TYPE_COUNT; type++)
            if (has_type(use->stage->gives, type))
                latest[type] = link;
    }
    if (!check_params_used(pool->context, recipe, scope.variable_used))
        return NULL;

    for (size_t i = 0; i < recipe->use_count; i++)
        warn_if_wasted(pool, recipe, &links[i]);
    return links;
}
