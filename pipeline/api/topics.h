/* The topics of dotwork_describe. */
#pragma once

#include "pipeline/api/flags.h"
#include "pipeline/api/shipped.h"
#include "pipeline/engine/spelling.h"

typedef struct {
    dotwork_job *job;
    Pool *pool;          /* freed once it is answered */
    const char *subject; /* or NULL */
    FILE *file;
} Question;

/* The job's recipe in plain form, from the question's pool. */
bool spell_out_recipe(const Question *question, Recipe *recipe, Spelling *spelling);

/* help.c */
bool describe_help(const Question *question);
bool describe_recipes(const Question *question);
bool describe_stages(const Question *question);
bool describe_inks(const Question *question);
bool describe_reference(const Question *question);

/* controls.c */
bool describe_catalogue(const Question *question);
bool describe_recipe(const Question *question);

bool describe_result(const Question *question);
bool describe_schema(const Question *question);
bool describe_parts(const Question *question);
