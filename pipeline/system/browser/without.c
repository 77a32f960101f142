/* What a browser does not have: other programs, libraries to load, an environment, links and locales. */
#include "pipeline/system/browser/browser.h"
#include "pipeline/system/files.h"
#include "pipeline/system/library.h"
#include "pipeline/system/locale.h"
#include "pipeline/system/process.h"

#include <errno.h>

#pragma GCC diagnostic ignored "-Wunused-parameter"

static bool refuse(void) {
    errno = ENOTSUP;
    return false;
}

/* clang-format off */
/* NOLINTBEGIN(readability-non-const-parameter, misc-unused-parameters) */
int process_start(Process *process, const char *const *words, PipeDirection direction) { return ENOTSUP; }
bool process_read(const Process *process, void *bytes, size_t size, size_t *done) { return false; }
bool process_write(const Process *process, const void *bytes, size_t size, size_t *done) { return false; }
ProcessState process_await(Process *process, const char **cause) { return PROCESS_LOST; }
void process_read_errors(const Process *process, char *text, size_t size) { *text = 0; }
void process_close(Process *process) {}
int64_t own_process_id(void) { return 1; }
bool environment_value(const char *name, char *value, size_t size) { return false; }
bool library_load(const char *const *files, const char *const *names, void *functions) { return false; }

FileKind stream_kind(FILE *file, FileStamp *stamp) { return FILE_MISSING; }
FILE *file_lock(const char *path, bool creates) { refuse(); return NULL; }
bool file_link(const char *target, const char *link) { return refuse(); }
bool path_of_own_folder(char *path) { return false; }
bool path_of_home(char *path) { return false; }

Locale locale_make_plain(void) { return NULL; }
void locale_restore(Locale previous) {}
/* NOLINTEND(readability-non-const-parameter, misc-unused-parameters) */
/* clang-format on */

/* The browser's decoder spares the download iconv's tables. It gives the size, or -1. */
IMPORTED(convertToUtf8) int browser_convert_to_utf8(const char *encoding, char *from, size_t size, char *to);

Converted convert_to_utf8(const char *encoding, char *from, size_t *size, char *to) {
    const int converted = browser_convert_to_utf8(encoding, from, *size, to);
    *size = converted < 0 ? 0 : converted;
    return converted < 0 ? NOT_CONVERTIBLE : CONVERTED;
}
