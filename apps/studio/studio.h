/* The studio: a second front end, which serves a page and runs the jobs that it asks for.
 *
 * The page holds all that the user has set, and sends it with each request. A request becomes the words of a
 * command, which the command line's own code reads. So the studio cannot make what that command would not. */
#pragma once

#include "apps/cli/cli.h"
#include "apps/studio/access.h"
#include "apps/studio/queue.h"
#include "apps/studio/uploads.h"
#include "pipeline/api/flags.h"

#include <jansson.h>
#include <math.h>

enum { MOST_VIEWS = 32, KEPT_RESULTS = 4 };

/* The views that one job gave. */
typedef struct {
    long id;
    int count;
    const View *views[MOST_VIEWS], *originals[MOST_VIEWS];
} Result;

typedef enum { PREVIEWS, DOWNLOADS, THUMBNAILS, QUEUE_COUNT } JobQueueName;

typedef struct {
    /* These never change. */
    const char *current, *home, *out, *data, *page_folder, *work_folder;
    const char *program;      /* as a shell would find it */
    const char **fixed_words; /* flags of its own command line that every job has; ending with NULL */
    const char *start;        /* JSON for the page to begin from */
    int threads;
    Access access;

    Cache *cache;
    Uploads uploads;
    JobQueue queues[QUEUE_COUNT];

    pthread_mutex_t results_lock, drawing_lock;
    long last_id;
    Result results[KEPT_RESULTS];
} Studio;

/* A recipe with the page's settings applied. */
typedef struct {
    Studio *studio;
    Recipe recipe;
    Flags flags;
    const char *recipe_word;
    char **words; /* its flags */
    int word_count;

    /* Once it has run. */
    JobQueue *queue;
    bool is_in_queue;
    bool is_sketch;
    json_t *summary, *warnings, *titles;
    Result result;
    const char **files;
    size_t file_count;
} PageJob;

/* job.c. `asked` has `recipe`, and may have `params`, `keys` and `flags`: objects whose values are text. */
bool job_open(Studio *studio, Pool *pool, const json_t *asked, PageJob *job);
bool job_spell_out(const PageJob *job, Spelling *spelling);
/* A sketch is passed over if the full result is solved already. It enters the queue, and stays in it until
 * job_leave, whatever happens. What it gives lasts as long as its pool. */
bool job_run(PageJob *job, const json_t *asked, JobQueueName queue, Purpose purpose);
void job_leave(PageJob *job);

/* A route reads what was asked, and either sets the exchange's reply or fails. */
typedef bool (*Route)(Studio *studio, Exchange *exchange, const json_t *asked);

/* describe.c */
bool route_describe(Studio *studio, Exchange *exchange, const json_t *asked);
/* `id` is what the page is to call the recipe. NULL on failure. */
const char *describe_start(const Studio *studio, const Recipe *recipe, const char *id, const Flags *flags);

/* looking.c */
bool route_preview(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_view(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_thumbnail(Studio *studio, Exchange *exchange, const json_t *asked);
void result_release(Result *result);

/* export.c */
bool route_download(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_command(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_recipe(Studio *studio, Exchange *exchange, const json_t *asked);

/* routes.c */
Handler studio_handler(Studio *studio);

/* replies.c */
/* A string of any bytes, with "?" for those that are not UTF-8. NULL gives null. */
json_t *json_text(const char *text);
/* Both take over the JSON, which is NULL if memory ran out. The text is from the pool, or NULL. */
const char *json_to_text(Pool *pool, json_t *json);
bool reply_json(Exchange *exchange, json_t *json);
/* Has the pool let go of it. NULL on failure. */
json_t *pool_adopt_json(Pool *pool, json_t *json);
/* The context's error, and the flag at fault if it starts with one. */
void reply_error(Exchange *exchange);

static inline double number_at(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

/* -2, which no index is, if it is not within 9 digits. */
static inline int index_at(const json_t *object, const char *key) {
    const double number = number_at(object, key);
    return number > -1e9 && number < 1e9 ? (int)number : -2;
}
