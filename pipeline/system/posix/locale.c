#include "pipeline/system/locale.h"

#include <iconv.h>
#include <locale.h>

Locale locale_make_plain(void) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void locale_restore(Locale previous) {
    if (previous)
        freelocale(uselocale(previous));
}

Converted convert_to_utf8(const char *encoding, char *from, size_t *size, char *to) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((ptrdiff_t)converter == -1)
        return UNKNOWN_ENCODING;

    size_t left = *size, room = 3 * *size;
    const bool is_whole = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
    iconv_close(converter);
    *size = 3 * *size - room;
    return is_whole ? CONVERTED : NOT_CONVERTIBLE;
}
