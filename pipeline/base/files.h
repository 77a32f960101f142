/* Reading files, and knowing them again. */
#pragma once

#include "pipeline/base/pool.h"
#include "pipeline/system/files.h"

typedef struct {
    char *data; /* ends in a zero that `size` does not count */
    size_t size;
} Bytes;

/* Reads a whole file, or the context's standard input for "-". */
bool read_file(Pool *pool, const char *path, uint64_t limit, Bytes *bytes);

/* Whether it is an ordinary file whose first kB passes a test. */
bool file_starts_as(const char *path, bool (*test)(const Bytes *start));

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
/* It ends in a separator, or is empty. */
const char *folder_of(Pool *pool, const char *path);
/* A file's name without its folder and extension. */
const char *stem_of(Pool *pool, const char *path);

/* A path as a glob pattern that matches it alone. */
const char *glob_escape(Pool *pool, const char *path);

typedef struct {
    const char **list;
    size_t count;
} Paths;

/* False when memory runs out. It copies the path. */
bool paths_add(Pool *pool, Paths *paths, const char *path);
/* What a glob pattern matches, in natural order: 2 comes before 10. */
Paths paths_matching(Pool *pool, const char *pattern);

/* Closes it, and has the pool free its bytes. False if memory has run out. */
bool memory_file_keep(Pool *pool, MemoryFile *memory);
