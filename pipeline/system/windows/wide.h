/* What the Windows sources share: its text is UTF-16, and it has errors of its own. */
#pragma once

#include "pipeline/system/files.h"

#define WIN32_LEAN_AND_MEAN
#include <windows.h>

/* The C runtime and our own headers keep handles as numbers. */
static inline HANDLE as_handle(intptr_t number) {
    return (HANDLE)number; /* NOLINT(performance-no-int-to-ptr) */
}

/* Sets errno from the thread's last error. Always false. */
bool windows_failure(void);

/* `size` counts the zero at the end. */
bool to_wide(const char *text, wchar_t *wide, size_t size);
bool from_wide(const wchar_t *wide, char *text, size_t size);

typedef struct {
    wchar_t text[PATH_SIZE];
} WidePath;

/* In a form that Windows takes at any length. */
bool path_to_wide(const char *path, WidePath *wide);
/* In the plain form, with slashes. */
bool path_from_wide(const wchar_t *wide, char *path);

/* A temporary file, which goes when its last handle is closed. INVALID_HANDLE_VALUE on failure. */
HANDLE open_nameless_file(void);
