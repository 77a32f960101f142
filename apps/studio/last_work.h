/* The page's latest settings, kept among the uploads so that a later studio can offer to go on with them.
 *
 * The batches that they name stay too. A studio that ends lists those in the file, and the next takes them
 * over and strikes out the list. So each batch has one studio to remove it, even where several run in one
 * folder. */
#pragma once

#include "apps/studio/uploads.h"

#include <jansson.h>

typedef struct {
    pthread_mutex_t lock;
    json_t *draft; /* or NULL */
} LastWork;

/* Takes over what an earlier studio left. A file that cannot be read is as none. */
void last_work_open(Task *task, LastWork *work, Uploads *uploads);
bool last_work_keep(Task *task, LastWork *work, const Uploads *uploads, const json_t *draft);
/* Before the uploads are closed. */
void last_work_close(Task *task, LastWork *work, Uploads *uploads);
