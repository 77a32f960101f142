/* The studio: a second front end, which serves a page and runs the jobs that it asks for.
 *
 * The page holds all that the user has set, and sends it with each request. A request becomes the words of a
 * command, which the command line's own code reads. So the studio cannot make what that command would not. */
#pragma once

#include "apps/cli/commands.h"
#include "apps/studio/access.h"
#include "apps/studio/last_work.h"
#include "apps/studio/queue.h"

#include <jansson.h>
#include <math.h>

enum { MOST_VIEWS = 32, KEPT_RESULTS = 4 };

/* The views that one job gave. */
typedef struct {
    long id;
    int holders;                        /* under the studio's lock of results */
    dotwork_view *views[MOST_VIEWS][2]; /* each drawing and its original; or NULL */
} Result;

typedef enum { PREVIEWS, DOWNLOADS, THUMBNAILS, QUEUE_COUNT } JobQueueName;

typedef struct {
    /* These never change. */
    const char *current, *out, *data, *page_folder, *work_folder;
    const char *program; /* as a shell would find it */
    Words fixed_words;   /* flags of its own command line that every job has */
    const char *start;   /* JSON for the page to begin from */
    const char *threads;
    Access access;

    dotwork_cache *cache;
    Uploads uploads;
    LastWork last_work;
    JobQueue queues[QUEUE_COUNT];

    pthread_mutex_t results_lock, drawing_lock;
    long last_id;
    Result *results[KEPT_RESULTS], *thumbnails[KEPT_RESULTS]; /* the newest first */
} Studio;

/* A task's job, with the page's settings applied. */
typedef struct {
    Studio *studio;
    Task *task;
    const char *recipe_word;
    Words words; /* its flags */

    /* Once it runs. */
    JobQueue *queue;
    Ticket ticket;
    bool is_in_queue;
    json_t *summary, *warnings;
    Words files; /* that it set out to write */
} PageJob;

/* job.c. `asked` has `recipe`, and may have `params`, `keys` and `flags`: objects whose values are text. The
 * result is the task's, or NULL. */
PageJob *page_job_open(Studio *studio, Task *task, const json_t *asked);
/* It enters the queue, and stays in it until page_job_leave, whatever happens. */
bool page_job_run(PageJob *job, const json_t *asked, JobQueueName queue, dotwork_purpose purpose);
void page_job_leave(PageJob *job);

/* A route reads what was asked, and either sets the exchange's reply or fails. */
typedef bool (*Route)(Studio *studio, Exchange *exchange, const json_t *asked);

/* looking.c */
bool route_preview(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_view(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_thumbnail(Studio *studio, Exchange *exchange, const json_t *asked);
/* It may be NULL. */
void result_release(Studio *studio, Result *result);

/* export.c */
bool route_download(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_command(Studio *studio, Exchange *exchange, const json_t *asked);
bool route_recipe(Studio *studio, Exchange *exchange, const json_t *asked);

/* routes.c */
Handler studio_handler(Studio *studio);

/* replies.c */
bool is_valid_text(const char *text);
/* A string of any bytes, with "?" for those that are not UTF-8. NULL gives null. */
json_t *json_text(const char *text);
/* Both take over the JSON, which is NULL if memory ran out. The text is from the task, or NULL. */
const char *json_to_text(Task *task, json_t *json);
bool reply_json(Exchange *exchange, json_t *json);
/* Has the task let go of it. NULL on failure. */
json_t *task_adopt_json(Task *task, json_t *json);
/* A topic of the task's job. NULL on failure. */
json_t *describe_as_json(Task *task, const char *topic);
/* The text must last as long as the exchange. True. */
bool reply_text(Exchange *exchange, const char *type, const char *text);
/* The task's error, and the flag at fault if it starts with one. */
void reply_error(Exchange *exchange);

static inline double number_at(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

/* -2, which no index is, if it is not within 9 digits. */
static inline int index_at(const json_t *object, const char *key) {
    const double number = number_at(object, key);
    return number > -1e9 && number < 1e9 ? (int)number : -2;
}
