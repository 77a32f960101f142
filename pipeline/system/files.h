/* Files and folders, as each operating system has them. Paths are UTF-8, and a path that is written to has
 * room for PATH_SIZE bytes. A failure leaves its cause in errno. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

enum { PATH_SIZE = 4096, LONGEST_FILE_NAME = 255 };

/* Which file a path leads to, and which version of it. It has no padding, so it compares as bytes. */
typedef struct {
    uint64_t device, inode, size, modified, changed;
} FileStamp;

typedef enum { FILE_MISSING, FILE_ORDINARY, FILE_FOLDER, FILE_SPECIAL } FileKind;

/* Each follows links. `stamp` may be NULL, and is zeros for what is missing. */
FileKind file_kind(const char *path, FileStamp *stamp);
FileKind stream_kind(FILE *file, FileStamp *stamp);
bool file_is_readable(const char *path);
bool folder_is_writable(const char *path);

/* As fopen, but no program that is started inherits the file. */
FILE *file_open(const char *path, const char *mode);
/* For reading and writing, by this caller alone until it is closed. EWOULDBLOCK means that another has it. */
FILE *file_lock(const char *path, bool creates);
/* In one step, so that `to` is never missing or half written. EBUSY means that another program holds it. */
bool file_replace(const char *from, const char *to);
/* Another name for a file, or else a copy. */
bool file_link(const char *target, const char *link);
/* A file, or an empty folder. */
void file_remove(const char *path);

bool folder_make(const char *path);
/* A new one of this user's own, among the system's temporary files. */
bool folder_make_temporary(char *path);
/* Calls `visit` for what matches a glob pattern, in no set order. False if memory runs out. */
bool files_match(const char *pattern, void (*visit)(void *user, const char *path), void *user);
/* Removes a folder with all that is in it. Links are not followed. */
void folder_remove_all(const char *path);

/* A slash is one on every system. Paths that come from here have no other. */
bool path_is_separator(char letter);
/* What follows its last folder. */
const char *path_file_name(const char *path);
bool path_is_absolute(const char *path);
bool path_resolve(const char *path, char *real);
bool path_of_current_folder(char *path);
/* The folder of the library or the program that holds this code. */
bool path_of_own_folder(char *path);
bool path_of_home(char *path);

/* A stream that reads these bytes. */
FILE *memory_reader(const void *bytes, size_t size);

/* A stream that gathers what is written to it. It must stay where it is while it is open. */
typedef struct {
    FILE *file;
    char *bytes; /* once it is closed, with a zero after them. The owner frees them in any case */
    size_t size;
} MemoryFile;

/* Both are false if memory has run out. */
bool memory_file_open(MemoryFile *memory);
bool memory_file_close(MemoryFile *memory);
