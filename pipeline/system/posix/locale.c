#include "pipeline/system/locale.h"

#include "pipeline/system/library.h"

#include <locale.h>
#ifdef __APPLE__
#include <xlocale.h>
#else
#include <iconv.h>
#endif

Locale locale_make_plain(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void locale_restore(Locale previous) {
    if (previous)
        freelocale(uselocale(previous));
}

typedef struct {
    void *(*open)(const char *to, const char *from);
    size_t (*convert)(void *converter, char **from, size_t *left, char **to, size_t *room);
    int (*close)(void *converter);
} Iconv;

/* On macOS it is a library of its own, which a cross compiler cannot link. */
static bool find_iconv(Iconv *functions) {
#ifdef __APPLE__
    return library_load((const char *const[]){"/usr/lib/libiconv.2.dylib", NULL},
                        (const char *const[]){"iconv_open", "iconv", "iconv_close", NULL}, functions);
#else
    *functions = (Iconv){iconv_open, iconv, iconv_close};
    return true;
#endif
}

Converted convert_to_utf8(const char *encoding, char *from, size_t *size, char *to) {
    Iconv functions;
    if (!find_iconv(&functions))
        return UNKNOWN_ENCODING;
    void *converter = functions.open("UTF-8", encoding);
    if ((ptrdiff_t)converter == -1)
        return UNKNOWN_ENCODING;

    size_t left = *size, room = 3 * *size;
    const bool is_whole = functions.convert(converter, &from, &left, &to, &room) != (size_t)-1;
    functions.close(converter);
    *size = 3 * *size - room;
    return is_whole ? CONVERTED : NOT_CONVERTIBLE;
}
