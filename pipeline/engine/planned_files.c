#include "pipeline/engine/planned_files.h"
#include "pipeline/formats/deflate.h"
#include "pipeline/formats/pictures/gif_writer.h"
#include <stdlib.h>
#include <string.h>

/* So that a library that is lacking is missed before the long work. */
static bool can_write(Context *context, const char *path) {
    const char *ending = strrchr(path, '.');
    if (ending && (!strcmp(ending, ".png") || !strcmp(ending, ".pdf")))
        return deflate_require(context);
    return !ending || strcmp(ending, ".gif") != 0 || gif_can_be_written(context);
}

bool planned_files_add(Pool *pool, PlannedFiles *planned, const Use *use, const Journal *journal,
                       InputFiles *inputs) {
    for (const Note *file = journal->first; file; file = file->next) {
        if (file->kind == NOTE_INPUT && file->stamp.inode && !input_files_add(pool, inputs, file->text))
            return false;
        if (file->kind != NOTE_FILE)
            continue;
        if (!can_write(pool->context, file->text))
            return false;
        if (input_files_include(inputs, file->text))
            return misuse(pool->context,
                          "%s is an input, so it will not be overwritten; choose another folder with --out",
                          file->text);

        planned->list = pool_grow(pool, planned->list, planned->count, sizeof(PlannedFile));
        if (!context_continues(pool->context))
            return false;
        planned->list[planned->count++] = (PlannedFile){pool_print(pool, "%s", file->text), use};
    }
    return context_continues(pool->context);
}

/* By path, and then in the recipe's order. */
static int compare_planned(const void *left, const void *right) {
    const PlannedFile *a = left, *b = right;
    int order = strcmp(a->path, b->path);
    return order ? order : (a->use > b->use) - (a->use < b->use);
}

bool planned_files_check(Context *context, PlannedFiles *planned, const InputFiles *kept) {
    for (size_t i = 0; kept->count && i < planned->count; i++)
        if (input_files_include(kept, planned->list[i].path))
            return fail(context,
                        "%s is another of the pictures, or its result, so it will not be overwritten",
                        planned->list[i].path);

    if (planned->count)
        qsort(planned->list, planned->count, sizeof(PlannedFile), compare_planned);

    for (size_t i = 1; i < planned->count; i++) {
        const PlannedFile *first = &planned->list[i - 1], *second = &planned->list[i];
        if (strcmp(first->path, second->path) != 0)
            continue;

        char line[PLACE_ROOM] = "";
        if (first->use->place->line > 0)
            snprintf(line, sizeof line, " on line %d", first->use->place->line);
        return node_fail(
            context, second->use->place,
            "'%s' would replace %s, which '%s'%s writes; give one of them a suffix, or other formats",
            second->use->stage->name, second->path, first->use->stage->name, line);
    }
    return true;
}
