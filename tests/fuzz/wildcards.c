/* Our wildcards must agree with the C library's. The first line is the pattern, and the rest is the name. */
#include "pipeline/system/wildcards.h"
#include "tests/fuzz/fuzz.h"

#include <fnmatch.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {0};
    Pool pool = {.context = &context};
    char *name = as_file(&pool, data, size < 512 ? size : 512).data;
    const char *pattern = strsep(&name, "\n");
    const bool matches = name && wildcards_match(pattern, strlen(pattern), name);

    /* Beyond these letters, the library has named sets and its own rules for broken ones. */
    static const char plain[] = "abcABC012*?[]!-";
    const char *last_opening = strrchr(pattern, '[');
    const bool is_plain = name && !pattern[strspn(pattern, plain)] && !name[strspn(name, plain)] &&
                          (!last_opening || (strlen(last_opening) > 3 && strchr(last_opening + 3, ']')));
    if (is_plain && matches != !fnmatch(pattern, name, FNM_NOESCAPE | FNM_CASEFOLD))
        abort();
    pool_free(&pool);
    return 0;
}
