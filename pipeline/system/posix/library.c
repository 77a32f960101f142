#include "pipeline/system/library.h"

#include <dlfcn.h>
#include <string.h>

bool library_load(const char *const *files, const char *const *names, void *functions) {
    void *library = NULL;
    for (; *files && !library; files++)
        library = dlopen(*files, RTLD_NOW);
    if (!library)
        return false;

    for (size_t i = 0; names[i]; i++) {
        void *function = dlsym(library, names[i]);
        if (!function)
            return false;
        memcpy((char *)functions + i * sizeof function, &function, sizeof function);
    }
    return true;
}
