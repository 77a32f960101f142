/* The part of files.h that needs no file system, which a browser therefore shares. */
#include "pipeline/system/files.h"

#include <string.h>

bool path_is_separator(char letter) {
    return letter == '/';
}

const char *path_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool path_is_absolute(const char *path) {
    return *path == '/';
}

FILE *memory_reader(const void *bytes, size_t size) {
    return fmemopen((void *)bytes, size, "r");
}

bool memory_file_open(MemoryFile *memory) {
    *memory = (MemoryFile){0};
    memory->file = open_memstream(&memory->bytes, &memory->size);
    return memory->file;
}

bool memory_file_close(MemoryFile *memory) {
    FILE *file = memory->file;
    memory->file = NULL;
    const bool is_whole = file && !ferror(file);
    return file && !fclose(file) && is_whole && memory->bytes;
}
