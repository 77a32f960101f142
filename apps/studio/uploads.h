/* Files that the page hands over. Those that arrive together share a batch, which is a folder.
 *
 * They lie among the results, so that a copied command or a saved recipe can go on using them. Batches that
 * neither refers to, nor the latest work, are removed when the studio ends. */
#pragma once

#include "apps/studio/http.h"

#include <pthread.h>

#define MAX_UPLOAD_BYTES ((uint64_t)2 << 30)
#define MAX_UPLOADED_BYTES ((uint64_t)16 << 30)
enum { MAX_BATCHES = 10000, BATCH_NAME_LENGTH = 12 };

typedef struct {
    char name[BATCH_NAME_LENGTH + 1];
    bool is_kept;
} Batch;

typedef struct {
    const char *folder;
    pthread_mutex_t lock;
    uint64_t bytes;
    int count;
    Batch batches[MAX_BATCHES];
} Uploads;

/* Opens the exchange's body as the file that its arguments `batch` and `name` give. */
bool upload_begin(Uploads *uploads, Exchange *exchange);
/* An earlier studio's batch, before any request. Anything that is no batch's name is ignored. */
void uploads_adopt(Uploads *uploads, const char *name);
/* If the path leads into a batch. */
void uploads_keep(Uploads *uploads, const char *path);
void uploads_close(Uploads *uploads);

/* With its parents. What cannot be made is found by the next step. */
void make_folders(Task *task, const char *path);
/* With all that is in it. Links are not followed. */
void remove_folder(const char *path);
