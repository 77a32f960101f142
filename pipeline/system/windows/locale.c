#include "pipeline/system/locale.h"

#include "pipeline/system/windows/wide.h"

#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

typedef struct {
    int scope; /* whether the thread had a locale of its own */
    wchar_t name[];
} SavedLocale;

Locale locale_make_plain(void) {
    const wchar_t *name = _wsetlocale(LC_ALL, NULL);
    SavedLocale *saved = name ? malloc(sizeof *saved + (wcslen(name) + 1) * sizeof *name) : NULL;
    if (!saved)
        return NULL;
    wcscpy(saved->name, name);
    saved->scope = _configthreadlocale(_ENABLE_PER_THREAD_LOCALE);
    _wsetlocale(LC_ALL, L"C");
    return saved;
}

void locale_restore(Locale previous) {
    SavedLocale *saved = previous;
    if (!saved)
        return;
    _wsetlocale(LC_ALL, saved->name);
    _configthreadlocale(saved->scope);
    free(saved);
}

/* Returns how many units of UTF-16 it has written, or 0 if the text is not whole. */
static int read_as_wide(const char *encoding, const char *from, int size, wchar_t *wide) {
    enum { WESTERN = 1252 };
    if (!strcmp(encoding, "WINDOWS-1252"))
        return MultiByteToWideChar(WESTERN, MB_ERR_INVALID_CHARS, from, size, wide, size);

    const int high = strcmp(encoding, "UTF-16BE") != 0;
    for (int at = 0; at + 1 < size; at += 2)
        wide[at / 2] = (wchar_t)((uint8_t)from[at + high] << 8 | (uint8_t)from[at + !high]);
    return size % 2 ? 0 : size / 2;
}

Converted convert_to_utf8(const char *encoding, char *from, size_t *size, char *to) {
    if (!*size)
        return CONVERTED;
    wchar_t *wide = *size < INT_MAX / 3 ? calloc(*size, sizeof *wide) : NULL;
    if (!wide)
        return UNKNOWN_ENCODING;

    const int count = read_as_wide(encoding, from, (int)*size, wide);
    *size = count ? WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide, count, to, 3 * (int)*size, NULL,
                                        NULL)
                  : 0;
    free(wide);
    return *size ? CONVERTED : NOT_CONVERTIBLE;
}
