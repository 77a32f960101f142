#include "pipeline/base/given.h"

#include <string.h>

const Given *given_named(const Context *context, const char *name) {
    const Givens *givens = context->givens;
    for (size_t i = 0; givens && i < givens->count; i++)
        if (!strcmp(givens->list[i]->name, name))
            return givens->list[i];
    return NULL;
}

const void *given_data(const Context *context, const char *name, GivenKind kind) {
    const Given *given = given_named(context, name);
    return given && given->kind == kind ? given->data : NULL;
}

bool given_refuse(Context *context, const char *name) {
    static const char *const kinds[] = {
        [GIVEN_PIXELS] = "pixels", [GIVEN_MESH] = "a mesh", [GIVEN_FRAMES] = "frames"};
    const Given *given = given_named(context, name);
    return !given || misuse(context, "--%s does not take %s from memory", given->flag, kinds[given->kind]);
}
