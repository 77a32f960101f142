#include "pipeline/api/lacking.h"
#include "pipeline/libraries/optional.h"

#include <string.h>

/* A NULL stage is any. */
static const struct {
    const char *stage, *key, *choice, *library;
} needs[] = {
    {"cells", NULL, NULL, "qhull"},
    {"mesh", NULL, NULL, "assimp"},
    {"poster", NULL, NULL, "cairo"},
    {"preview", NULL, NULL, "cairo"},
    {"sprites", NULL, NULL, "cairo"},
    {"separate", "profile", NULL, "lcms"},
    {"press", "profile", NULL, "lcms"},
    {"press", "label", NULL, "cairo"},
    {"press", "formats", "plate-tiff", "tiff"},
    {NULL, "renderer", "cairo", "cairo"},
};

static bool same_or_both_null(const char *a, const char *b) {
    return a && b ? !strcmp(a, b) : a == b;
}

const char *lack_of(const char *stage, const char *key, const char *choice) {
    for (size_t i = 0; i < COUNT_OF(needs); i++) {
        const bool is_of_stage = !needs[i].stage || !strcmp(needs[i].stage, stage);
        if (is_of_stage && same_or_both_null(needs[i].key, key) && same_or_both_null(needs[i].choice, choice))
            return library_absence(needs[i].library);
    }
    return NULL;
}
