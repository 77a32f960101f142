/* What lies behind the handles of dotwork.h. */
#pragma once

#include "pipeline/base/given.h"
#include "pipeline/engine/engine.h"
#include "pipeline/system/locale.h"

typedef struct {
    const char *name;
    Bytes bytes; /* unless it is on disk */
} ResultFile;

typedef struct {
    const char *title;
    const View *drawing, *original; /* the second may be NULL */
} ResultView;

/* Of a job's last run. */
typedef struct {
    Pool pool;
    ResultFile *files;
    ResultView *views;
    size_t file_count, view_count;
    Givens givens; /* as they were then */
    bool is_sketch;
    const char *folder,
        *hidden_folder; /* while it runs: where it writes, and the same if that is temporary */
} Results;

struct dotwork_job {
    Context context;
    char message[sizeof((Context *)0)->message];

    Pool recipe_pool;
    Recipe recipe; /* it has no stages until one is opened */
    bool is_shipped;
    Givens givens; /* each is held */
    int64_t sketch_frame;

    Pool lasting;
    InputFiles kept;
    const char *const *view_folder; /* a value that `lasting` holds; NULL until it is needed */

    const char *told_stage; /* the last progress that the host heard of, and when */
    double told_at;
    Results results;
    Pool description, drawing;
};

/* Each function of the API does its work between these two. */
Locale job_begin(dotwork_job *job);
dotwork_status job_end(dotwork_job *job, Locale host_locale, bool done);

bool job_require_recipe(dotwork_job *job);
void job_forget_results(dotwork_job *job);
/* Passes on to the host what the engine says. */
Listener job_listener(dotwork_job *job);

/* Fills `copy`, whose givens are then held until the pool is freed. */
bool givens_hold(Pool *pool, const Givens *givens, Givens *copy);
