/* Takes a graph's steps through their two passes: all prepare, and then all run. */
#include "pipeline/engine/engine.h"

#include "pipeline/base/solve.h"
#include "pipeline/engine/graph.h"
#include "pipeline/engine/planned_files.h"

#include <assert.h>
#include <string.h>

/* What a step gave and said. It is itself a value, and is what the cache keeps. */
typedef struct {
    Inputs outputs;
    const View *view; /* or NULL */
    Journal journal;
} StepResult;

typedef struct RecipeRun RecipeRun;

/* A step on its way. */
typedef struct {
    Call call; /* first, so that a call leads back here */
    RecipeRun *run;
    const GraphStep *step;
    const Stage *stage;
    Pool scratch;
    Frames frames; /* of its input, if it needs frames */

    StepResult *making;       /* from `prepare` until it is done */
    const StepResult *result; /* the same, or from the cache; NULL after its last use */
    const View *view;         /* or NULL; held until the run ends */
    int readers;              /* that are yet to finish */
    bool is_needed, is_cached, is_done;
} StepRun;

struct RecipeRun {
    Context *context;
    Cache *cache;
    Pool pool;
    Graph graph;
    StepRun *jobs;
    PlannedFiles planned;
    bool has_named_stage;
};

static StepRun *input_of(const StepRun *job, int type) {
    return job->step->inputs[type] < 0 ? NULL : &job->run->jobs[job->step->inputs[type]];
}

/* Frames lead back into their run, so they cannot outlive it. */
static bool may_be_cached(const StepRun *job) {
    return job->run->cache && job->step->is_repeatable && !job->step->is_per_frame &&
           !(job->stage->needs & FRAMES);
}

/* Calls one of the stage's functions. A failure is put down to the innermost stage at work. */
static bool call_stage(StepRun *job, bool (*function)(Call *)) {
    Context *context = job->run->context;
    const char *outer_stage = context->stage;
    Journal *outer_journal = context->journal;
    context->stage = job->stage->name;
    if (job->making)
        context->journal = &job->making->journal;

    bool done = context_continues(context) && function(&job->call) && context_continues(context);
    context->stage = outer_stage;
    context->journal = outer_journal;
    if (done || job->run->has_named_stage)
        return done;

    job->run->has_named_stage = true;
    if (context->is_located)
        return false;
    context_prefix(context, "%s", job->stage->name);
    return context->status == DOTWORK_MISUSE && node_prefix_error(context, job->step->use->place);
}

static bool begin_call(StepRun *job) {
    const GraphStep *step = job->step;
    job->call = (Call){.context = job->run->context,
                       .arguments = step->arguments,
                       .request = step->request,
                       .scratch = &job->scratch,
                       .state = pool_take(&job->scratch, 1, job->stage->state_size),
                       .folder = step->folder.path ? &step->folder : NULL,
                       .solver = step->solver,
                       .effort = step->effort,
                       .cache = job->run->cache};
    if (step->has_view)
        job->view = job->call.view = value_new(job->run->context, sizeof(View));
    return context_continues(job->run->context);
}

/* A stage that works frame by frame has at most one input, and one output. */
static const void *make_frame(void *source, int64_t frame) {
    StepRun *job = source;
    Call *call = &job->call;
    int output = __builtin_ctz(job->stage->gives & ~FRAMES);
    int input = job->stage->needs ? __builtin_ctz(job->stage->needs) : -1;
    if (input >= 0) {
        call->in.all[input] = make_frame(input_of(job, input), frame);
        call->frame_count = input_of(job, input)->call.frame_count;
        call->timing = input_of(job, input)->call.timing;
        if (!call->in.all[input])
            return NULL;
    }

    call->frame = frame;
    void *made = call->out.all[output] = value_new(call->context, value_types[output].size);
    bool done = made && call_stage(job, job->stage->prepare);
    if (input >= 0)
        value_release(call->in.all[input]);
    if (!done) {
        value_release(made);
        return NULL;
    }
    value_seal(made);
    return made;
}

/* Making the first frame checks the stages that give it, and tells how many there are. */
static bool try_first_frame(StepRun *job) {
    const void *first = make_frame(job, 0);
    value_release(first);
    if (job->call.view)
        value_seal(job->call.view);
    job->call.view = NULL;
    return first;
}

static bool gather_inputs(StepRun *job) {
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        StepRun *input = input_of(job, type);
        if (!input)
            continue;
        if (!input->step->is_per_frame) {
            job->call.in.all[type] = input->result->outputs.all[type];
            continue;
        }

        if (!try_first_frame(input))
            return false;
        job->frames = (Frames){input->call.frame_count, input->call.timing, make_frame, input};
        job->call.in.frames = &job->frames;
    }
    return true;
}

static bool make_outputs(StepRun *job) {
    Context *context = job->run->context;
    job->result = job->making = value_new(context, sizeof(StepResult));
    if (!job->making)
        return false;
    Pool *pool = job->making->journal.pool = value_pool(job->making);

    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        if (!has_type(job->stage->gives, type))
            continue;
        void *output = value_new(context, value_types[type].size);
        bool held = output && pool_hold(pool, output);
        value_release(output);
        if (!held)
            return false;
        job->making->outputs.all[type] = job->call.out.all[type] = output;
    }
    return true;
}

static void release_if_unused(StepRun *job) {
    if (!job->is_done || job->readers || job->is_cached || job->stage->after_success)
        return;
    value_release(job->result);
    job->result = NULL;
}

static void tell_done(const StepRun *job) {
    const Listener *listener = &job->run->context->listener;
    if (listener->stage_done)
        listener->stage_done(listener->user, job->stage->name, job->is_cached);
}

/* False if memory runs out. */
static bool hand_all_to_view(StepRun *job) {
    Pool *pool = value_pool(job->call.view);
    pool_take_over(pool, &job->scratch);
    for (int type = 0; type < VALUE_TYPE_COUNT; type++)
        if (job->call.in.all[type] && !pool_hold(pool, job->call.in.all[type]))
            return false;
    return true;
}

static void complete(StepRun *job) {
    StepResult *result = job->making;
    const bool is_whole = job->view && (!(job->stage->traits & VIEW_KEEPS_ALL) || hand_all_to_view(job));
    if (is_whole && pool_hold(result->journal.pool, job->view))
        result->view = job->view;
    if (job->view)
        value_seal(job->call.view);
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        void *output = job->call.out.all[type];
        if (!output)
            continue;
        result->journal.pool->bytes += value_bytes(output);
        value_seal(output);
    }
    for (int type = 0; type < VALUE_TYPE_COUNT; type++)
        if (input_of(job, type) && input_of(job, type)->result)
            journal_inherit_inputs(&result->journal, &input_of(job, type)->result->journal);
    if (may_be_cached(job))
        journal_stamp_files(&result->journal);

    /* Short of memory, it may lack a note. */
    value_seal(result);
    if (may_be_cached(job) && result->view == job->view && !job->run->context->shortage)
        cache_add(job->run->cache, &job->step->cache_key, result);

    job->making = NULL;
    job->is_done = true;
    pool_free(&job->scratch);
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        StepRun *input = input_of(job, type);
        if (!input)
            continue;
        input->readers--;
        release_if_unused(input);
    }
    release_if_unused(job);
    tell_done(job);
}

static bool prepare_job(StepRun *job) {
    RecipeRun *run = job->run;
    if (job->is_cached) {
        journal_repeat(run->context, &job->result->journal, NOTE_WARNING);
        journal_repeat(run->context, &job->result->journal, NOTE_FILE);
        return planned_files_add(&run->pool, &run->planned, job->step->use, &job->result->journal,
                                 &run->graph.inputs);
    }
    if (!job->is_needed)
        return true;

    if (!begin_call(job))
        return false;
    if (job->step->is_per_frame)
        return !job->step->is_wanted || try_first_frame(job);
    if (!gather_inputs(job) || !make_outputs(job) || !call_stage(job, job->stage->prepare) ||
        !planned_files_add(&run->pool, &run->planned, job->step->use, &job->result->journal,
                           &run->graph.inputs))
        return false;
    if (!job->stage->run)
        complete(job);
    return true;
}

static bool run_job(StepRun *job) {
    if (!job->making)
        return true;
    if (!call_finish_inputs(&job->call) || !call_stage(job, job->stage->run))
        return false;
    complete(job);
    return true;
}

bool call_finish_inputs(Call *call) {
    const StepRun *job = (const StepRun *)call;
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        StepRun *input = input_of(job, type);
        if (!input || !input->making)
            continue;
        assert(!input->call.folder && "a check writes nothing");
        if (!run_job(input))
            return false;
    }
    return true;
}

bool call_plan_formats(Call *call, unsigned formats, const char *const *names) {
    for (int format = 0; names[format]; format++)
        if (has_format(formats, format) &&
            !folder_plan_file(call->context, call->folder, pool_print(call->scratch, ".%s", names[format])))
            return false;
    return true;
}

/* A result counts only while the files that it wrote, and those that others led it to, are unchanged. */
static void look_in_cache(StepRun *job) {
    if (!may_be_cached(job))
        return;
    job->result = cache_find(job->run->cache, &job->step->cache_key);
    if (job->result && !journal_files_unchanged(&job->result->journal)) {
        cache_forget(job->run->cache, &job->step->cache_key);
        value_release(job->result);
        job->result = NULL;
    }
    job->is_cached = job->is_done = job->result;
    if (job->result && job->result->view)
        job->view = value_hold(job->result->view);
}

/* From the last step back, so that a result in the cache spares all that led to it. */
static bool choose_jobs(RecipeRun *run) {
    run->jobs = pool_take(&run->pool, run->graph.count, sizeof(StepRun));
    if (!run->jobs)
        return false;

    for (int i = run->graph.count - 1; i >= 0; i--) {
        StepRun *job = &run->jobs[i];
        job->run = run;
        job->step = &run->graph.steps[i];
        job->stage = job->step->use->stage;
        job->scratch.context = run->context;
        look_in_cache(job);

        job->is_needed = !job->is_cached && (job->step->is_wanted || job->readers);
        for (int type = 0; job->is_needed && type < VALUE_TYPE_COUNT; type++)
            if (input_of(job, type))
                input_of(job, type)->readers++;
    }
    return true;
}

static bool check_solver(Context *context, const fsot_options *solver) {
    fsot_report report;
    if (!solver_outcome(context, fsot_check_backend(solver->backend, &report), &report))
        return false;
    if (solver->simd == FSOT_SIMD_AUTO)
        return true;

    const fsot_options brief = {.backend = FSOT_BACKEND_CPU, .simd = solver->simd, .steps = 1};
    float point[2];
    return solve_points(context, &(fsot_problem){.point_count = 1}, &brief, SOLVE_QUIETLY, point, NULL);
}

static bool prepare_all(RecipeRun *run, const Recipe *recipe, const Settings *settings) {
    if (!graph_build(&run->pool, recipe, settings, &run->graph) ||
        !check_solver(run->context, &settings->solver) ||
        !folder_prepare(run->context, settings->folder, false) || !choose_jobs(run))
        return false;

    for (int i = 0; i < run->graph.count; i++)
        if (!prepare_job(&run->jobs[i]))
            return false;
    return planned_files_check(run->context, &run->planned, &settings->kept);
}

/* The nearest among the job's inputs, and theirs. */
static const View *original_of(const StepRun *job) {
    for (int type = 0; type < VALUE_TYPE_COUNT; type++) {
        const StepRun *input = input_of(job, type);
        if (!input)
            continue;
        const View *original = input->view && input->view->is_original ? input->view : original_of(input);
        if (original)
            return original;
    }
    return NULL;
}

/* A view is named by its stage's suffix, or else by the stage. */
static void hand_over_views(const RecipeRun *run, const Settings *settings, bool of_sheets) {
    const Listener *listener = &run->context->listener;
    for (const StepRun *job = run->jobs; listener->view && job < run->jobs + run->graph.count; job++) {
        if (!job->view || !job->view->look || job->view->is_original ||
            of_sheets != (bool)(job->stage->needs & SHEET))
            continue;
        const char *name = job->step->folder.name, *suffix = name ? name + strlen(settings->name) : "";
        listener->view(listener->user, *suffix ? suffix + 1 : job->stage->name, job->view, original_of(job));
    }
}

static bool run_all(RecipeRun *run, const Settings *settings) {
    if (!folder_prepare(run->context, settings->folder, true))
        return false;

    for (int i = 0; i < run->graph.count; i++) {
        StepRun *job = &run->jobs[i];
        if (!run_job(job))
            return false;
        if (job->is_cached) {
            journal_repeat(run->context, &job->result->journal, NOTE_SUMMARY);
            tell_done(job);
        }
    }

    for (int i = 0; i < run->graph.count; i++) {
        const StepRun *job = &run->jobs[i];
        if (job->stage->after_success && job->result)
            job->stage->after_success(&job->result->outputs);
    }
    if (run->context->shortage)
        return false;
    /* Views that come and go with a key are last, so that the others keep their numbers. */
    hand_over_views(run, settings, false);
    hand_over_views(run, settings, true);
    return true;
}

static void end_run(RecipeRun *run) {
    for (int i = 0; run->jobs && i < run->graph.count; i++) {
        pool_free(&run->jobs[i].scratch);
        value_release(run->jobs[i].result);
        value_release(run->jobs[i].view);
    }
    pool_free(&run->pool);
}

bool engine_is_solved(Context *context, const Recipe *recipe, const Settings *settings) {
    RecipeRun run = {.context = context, .cache = settings->cache, .pool.context = context};
    bool is_solved = graph_build(&run.pool, recipe, settings, &run.graph) && choose_jobs(&run);
    for (int i = 0; is_solved && i < run.graph.count; i++)
        is_solved = !(run.jobs[i].is_needed && run.jobs[i].stage->traits & SEEDED);

    end_run(&run);
    return is_solved;
}

static bool take_recipe(Context *context, const Recipe *recipe, const Settings *settings, bool check_only) {
    RecipeRun run = {.context = context, .cache = settings->cache, .pool.context = context};
    bool done = prepare_all(&run, recipe, settings) && (check_only || run_all(&run, settings));

    end_run(&run);
    return context_conclude(context, done);
}

bool engine_check(Context *context, const Recipe *recipe, const Settings *settings) {
    return take_recipe(context, recipe, settings, true);
}

bool engine_run(Context *context, const Recipe *recipe, const Settings *settings) {
    return take_recipe(context, recipe, settings, false);
}
