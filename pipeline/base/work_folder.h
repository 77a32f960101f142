/* A folder on disk for work in progress, which a stopped run can take up again.
 *
 * Its files are no release format. Each is sealed with the key of the job, and one with another key is
 * ignored. */
#pragma once

#include "pipeline/base/output.h"

typedef struct {
    Folder files;
    uint64_t key;
    const char *key_path;
    FILE *lock;           /* keeps every other run out */
    atomic_bool is_spent; /* the folder goes when its pool does; otherwise it stays, to resume from */
} WorkFolder;

/* Takes `.NAME-work` among the results, or `.NAME-work-2` and so on while others are in use or hold a stopped
 * job's work. It prefers one that holds work with this key. Of eight stopped jobs, the one with least work
 * gives way. */
WorkFolder *work_open(Pool *pool, const Folder *results, uint64_t key);
bool work_store(Context *context, const WorkFolder *work, const char *name, const void *bytes, size_t size);
/* False if there is no such file for this key. That is no error. */
bool work_fetch(Pool *pool, const WorkFolder *work, const char *name, Bytes *bytes);
/* The same for a file that must be there. */
bool work_require(Pool *pool, const WorkFolder *work, const char *name, Bytes *bytes);
