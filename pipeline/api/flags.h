/* dotwork's own flags, as against a recipe's params. */
#pragma once

#include "pipeline/api/job.h"

extern const char *const qualities[];

typedef struct {
    const char *out, *name, *recipe, *format;
    int64_t seed, threads;
    int quality, backend, simd;
    bool quiet, help;
} Flags;

/* As they are set now. The name is the recipe's unless it is set. It gives the context its threads. */
bool job_read_flags(dotwork_job *job, Pool *pool, Flags *flags);
/* For a run with files. */
Settings job_settings(const dotwork_job *job, const Flags *flags);
/* For a param, an own flag or STAGE.KEY. */
bool job_set_flag(dotwork_job *job, const char *flag, const char *value);

/* Whether a flag has given the value, rather than the recipe. */
bool is_from_flag(const Node *node);
