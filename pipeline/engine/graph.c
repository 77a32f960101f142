/* Sends requests up the links, and makes the steps.
 *
 * Most uses of a stage become one step, which hears all its readers' requests merged. But densities and
 * classes are quick to make and depend on the number of points, so they are made to order: once for each
 * request that would change them. So are a picture's points, for readers whose marks cover the paper
 * differently. */
#include "pipeline/engine/graph.h"

#include "pipeline/engine/links.h"
#include "pipeline/print/inks/sketch.h"
#include <string.h>

enum { MADE_TO_ORDER = DENSITIES | CLASSES | WINDOWS };

typedef struct {
    Pool *pool;
    const Settings *settings;
    const Link *links;
    Request *merged; /* for each link */
    int *shared;     /* for each link that is not made to order: its step */
    Graph *graph;
} GraphBuilder;

static bool is_made_to_order(const Link *link) {
    return link->use->stage->gives & MADE_TO_ORDER;
}

/* Returns what the stage keeps, and leaves in `request` what it asks of its inputs. */
static Request hear(const GraphBuilder *builder, const Link *link, Request *request) {
    Request own = {0};
    request->pool = builder->pool;
    if (link->use->stage->request)
        link->use->stage->request(link->arguments, request, &own);
    return own;
}

static void merge_requests(const GraphBuilder *builder, size_t link_count) {
    for (size_t i = link_count; i-- > 0;) {
        const Link *link = &builder->links[i];
        Request upstream = builder->merged[i];
        hear(builder, link, &upstream);
        for (int type = 0; type < VALUE_TYPE_COUNT; type++)
            if (link->inputs[type])
                request_merge(&builder->merged[link->inputs[type] - builder->links], &upstream);
    }
}

static Folder results_of(const GraphBuilder *builder, const Link *link) {
    const Stage *stage = link->use->stage;
    if (!stage_parameter(stage, "formats") && !(stage->traits & KEEPING_WORK))
        return (Folder){0};

    Folder folder = {.path = builder->settings->folder, .name = builder->settings->name};
    const Parameter *key = stage_parameter(stage, "suffix");
    const char *suffix = key ? *(const char *const *)((const char *)link->arguments + key->offset) : NULL;
    char plain[64] = "";
    if (suffix && !same_name(suffix, "none"))
        plain_name(suffix, plain, sizeof plain);
    if (*plain)
        folder.name = pool_print(builder->pool, "%s-%s", folder.name, plain);
    return folder;
}

static void make_key(const Context *context, const Graph *graph, GraphStep *step) {
    const fsot_options *solver = &step->solver;
    const uint64_t settings[] = {solver->seed, solver->quality,      solver->backend,
                                 solver->simd, step->effort.refines, step->effort.only_frame};
    digest_add_text(&step->key, step->use->stage->name);
    step->is_repeatable =
        parameters_digest(context, step->use->stage->parameters, step->arguments, &step->key);
    request_digest(&step->request, &step->key);
    digest_add(&step->key, settings, sizeof settings);
    digest_add_text(&step->key, step->folder.path);
    digest_add_text(&step->key, step->folder.name);

    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        if (step->inputs[type] < 0)
            continue;
        const GraphStep *input = &graph->steps[step->inputs[type]];
        digest_add(&step->key, &input->key, sizeof input->key);
        step->is_repeatable &= input->is_repeatable;
    }

    step->cache_key = step->key;
    digest_add(&step->cache_key, &step->has_view, sizeof step->has_view);
}

static void suit_purpose(const Settings *settings, GraphStep *step) {
    const Stage *stage = step->use->stage;
    const bool is_sketch = settings->purpose == FOR_SKETCH;
    step->has_view = (is_sketch || settings->purpose == FOR_VIEWS) && stage->traits & SHOWING;
    step->is_wanted |= step->has_view;
    step->effort = (Effort){.detail = 1, .most_solved = SIZE_MAX, .refines = true, .only_frame = ALL_FRAMES};

    /* A sketch reads about a pixel for each dot. */
    static const SolverStandIn stand_in = {sketch_suits, sketch_points};
    if (is_sketch && stage->traits & SKETCHING)
        step->effort = (Effort){.detail = 0.25,
                                .most_solved = 5000,
                                .only_frame = stage->gives & FRAMES ? settings->sketch_frame : 0,
                                .stand_in = &stand_in};
    if (is_sketch && stage->traits & SEEDED)
        step->solver.quality = FSOT_DRAFT;
}

/* The stages that are set to write that format do so; or else the last that can. NULL has none write. */
static void narrow_formats(const Link *links, size_t count, const char *format) {
    unsigned *last = NULL, last_choice = 0;
    bool is_written = false;
    for (const Link *link = links; link < links + count; link++) {
        const Parameter *key = stage_parameter(link->use->stage, "formats");
        if (!key)
            continue;
        unsigned *formats = (unsigned *)((char *)link->arguments + key->offset);
        const int choice = format ? find_name(key->choices, &(Suggestion){.wrong = format}) : -1;
        if (choice >= 0) {
            last = formats;
            last_choice = 1U << choice;
        }
        *formats &= choice >= 0 ? last_choice : 0;
        is_written |= *formats != 0;
    }
    if (last && !is_written)
        *last = last_choice;
}

static bool comes_from_picture(const Link *link) {
    bool found = link->use->stage->gives & DENSITIES;
    for (int type = 0; type < VALUE_TYPE_COUNT; type++)
        found |= link->inputs[type] && comes_from_picture(link->inputs[type]);
    return found;
}

/* Points that give a line its tone would give dots another. */
static bool needs_own_points(const GraphBuilder *builder, const Link *input, const Request *request) {
    const Request *shared = &builder->merged[input - builder->links];
    return input->use->stage->gives & POINTS && request->layout.width > 0 &&
           !request_covers_alike(request, shared) && comes_from_picture(input);
}

/* Returns the index of a step that answers the request, or -1 on failure. */
static int step_for(const GraphBuilder *builder, const Link *link, Request request) {
    const Stage *stage = link->use->stage;
    const fsot_options *solver = &builder->settings->solver;
    Graph *graph = builder->graph;
    GraphStep step = {.use = link->use,
                      .arguments = link->arguments,
                      .request = hear(builder, link, &request),
                      .folder = results_of(builder, link),
                      .is_per_frame = link->is_per_frame,
                      .is_wanted = !link->has_readers || stage_parameter(stage, "formats")};
    if (stage->traits & SEEDED)
        step.solver = (fsot_options){.seed = solver->seed,
                                     .quality = solver->quality,
                                     .backend = solver->backend,
                                     .simd = solver->simd};
    suit_purpose(builder->settings, &step);

    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        const Link *input = link->inputs[type];
        step.inputs[type] = -1;
        if (!input)
            continue;
        const bool is_own = is_made_to_order(input) || needs_own_points(builder, input, &request);
        step.inputs[type] =
            is_own ? step_for(builder, input, request) : builder->shared[input - builder->links];
        if (step.inputs[type] < 0)
            return -1;
    }
    make_key(builder->pool->context, graph, &step);

    for (int i = 0; i < graph->count; i++)
        if (graph->steps[i].use == step.use && !memcmp(&graph->steps[i].key, &step.key, sizeof step.key))
            return i;
    graph->steps = pool_grow(builder->pool, graph->steps, graph->count, sizeof step);
    if (!context_continues(builder->pool->context))
        return -1;
    graph->steps[graph->count] = step;
    return graph->count++;
}

bool graph_build(Pool *pool, const Recipe *recipe, const Settings *settings, Graph *graph) {
    *graph = (Graph){0};
    FileStamp stamp;
    if (file_stamp(recipe->path, &stamp) && !input_files_add(pool, &graph->inputs, recipe->path))
        return false;

    const GraphBuilder builder = {.pool = pool,
                                  .settings = settings,
                                  .links = links_make(pool, recipe, &graph->inputs),
                                  .merged = pool_take(pool, recipe->use_count, sizeof(Request)),
                                  .shared = pool_take(pool, recipe->use_count, sizeof(int)),
                                  .graph = graph};
    if (!builder.links || !builder.merged || !builder.shared)
        return false;
    if (settings->purpose != FOR_FILES)
        narrow_formats(builder.links, recipe->use_count, NULL);
    else if (settings->only_format)
        narrow_formats(builder.links, recipe->use_count, settings->only_format);
    merge_requests(&builder, recipe->use_count);

    for (size_t i = 0; i < recipe->use_count; i++) {
        const Link *link = &builder.links[i];
        if (is_made_to_order(link) && link->has_readers)
            continue;
        builder.shared[i] = step_for(&builder, link, builder.merged[i]);
        if (builder.shared[i] < 0)
            return false;
    }
    return true;
}
