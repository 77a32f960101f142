/* Reading files, and knowing them again. */
#pragma once

#include "pipeline/base/pool.h"

#include <stdint.h>

typedef struct {
    char *data; /* ends in a zero that `size` does not count */
    size_t size;
} Bytes;

/* Reads a whole file, or the context's standard input for "-". */
bool read_file(Pool *pool, const char *path, uint64_t limit, Bytes *bytes);

/* Whether it is an ordinary file whose first kB passes a test. */
bool file_starts_as(const char *path, bool (*test)(const Bytes *start));

/* Which file a path leads to, and which version of it. It has no padding, so it compares as bytes. */
typedef struct {
    uint64_t device, inode, size, modified, changed;
} FileStamp;

/* False, with a stamp of zeros, unless the path leads to an ordinary file. */
bool file_stamp(const char *path, FileStamp *stamp);

/* The files that a run reads, and so must not write. */
typedef struct {
    FileStamp *stamps;
    size_t count;
} InputFiles;

/* Checks that the file can be read, too. */
bool input_files_add(Pool *pool, InputFiles *files, const char *path);
bool input_files_include(const InputFiles *files, const char *path);

/* The path that a file:// address means, as a file manager gives it for a dropped file. Any other text is
 * returned as it is. */
const char *path_of_address(Pool *pool, const char *text);
/* A path as a glob pattern that matches it alone. */
const char *glob_escape(Pool *pool, const char *path);
