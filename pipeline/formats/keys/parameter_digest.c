/* Sums up a stage's arguments for the cache. */
#include "pipeline/base/given.h"
#include "pipeline/formats/keys/parameter.h"

static bool add_file(const Context *context, Digest *digest, const char *path) {
    FileStamp stamp = {0};
    const Given *given = path ? given_named(context, path) : NULL;
    const bool repeats = given ? given->kind != GIVEN_FRAMES : !path || file_stamp(path, &stamp);
    digest_add_text(digest, path);
    digest_add(digest, &stamp, sizeof stamp);
    return repeats;
}

static bool add_list(const Context *context, Digest *digest, const Parameter *parameter, const List *list) {
    bool repeats = true;
    digest_add(digest, &list->count, sizeof list->count);
    for (size_t i = 0; i < list->count; i++) {
        if (parameter->type == SEQUENCE)
            repeats &= add_file(context, digest, ((const char *const *)list->items)[i]);
        else
            repeats &= parameters_digest(context, parameter->fields,
                                         (const char *)list->items + i * parameter->record_size, digest);
    }
    return repeats;
}

static bool add_value(const Context *context, Digest *digest, const Parameter *parameter, const void *value) {
    static const size_t plain_sizes[] = {
        [COUNT] = sizeof(COUNT_FIELD),     [NUMBER] = sizeof(NUMBER_FIELD), [LENGTH] = sizeof(LENGTH_FIELD),
        [TIME] = sizeof(TIME_FIELD),       [SWITCH] = sizeof(SWITCH_FIELD), [CHOICE] = sizeof(CHOICE_FIELD),
        [FORMATS] = sizeof(FORMATS_FIELD), [COLOUR] = sizeof(COLOUR_FIELD)};
    const char *const *text = value;
    const Page *page = value;

    switch (parameter->type) {
    case SEQUENCE:
    case LIST:
        return add_list(context, digest, parameter, value);
    case INPUT:
        return add_file(context, digest, *text);
    case SPRITE:
    case TEXT:
    case PATH:
        if (parameter->type == SPRITE && *text && names_a_file(*text))
            return add_file(context, digest, *text);
        digest_add_text(digest, *text);
        return true;
    case PAGE:
        digest_add(digest, (double[]){page->width, page->height, page->may_turn}, 3 * sizeof(double));
        return true;
    default:
        digest_add(digest, value, plain_sizes[parameter->type]);
        return true;
    }
}

bool parameters_digest(const Context *context, const Parameter *table, const void *record, Digest *digest) {
    bool repeats = true;
    for (const Parameter *parameter = table; parameter->name; parameter++)
        repeats &= add_value(context, digest, parameter, (const char *)record + parameter->offset);
    return repeats;
}
