#include "pipeline/engine/planned_files.h"

bool claims_add(Pool *pool, Claims *claims, const Use *use, const Journal *journal, InputFiles *inputs) {
    for (const Note *file = journal->first; file; file = file->next) {
        if (file->kind == NOTE_INPUT && file->stamp.inode && !input_files_add(pool, inputs, file->text))
            return false;
        if (file->kind != NOTE_FILE)
            continue;
        if (input_files_include(inputs, file->text))
            return misuse(pool->context,
                          "%s is an input, so it will not be overwritten; choose another folder with --out",
                          file->text);

        claims->list = pool_grow(pool, claims->list, claims->count, sizeof(Claim));
        if (!context_continues(pool->context))
            return false;
        claims->list[claims->count++] = (Claim){pool_print(pool, "%s", file->text), use};
    }
    return context_continues(pool->context);
}

/* By path, and then in the recipe's order. */
static int compare_claims(const void *left, const void *right) {
    const Claim *a = left, *b = right;
    int order = strcmp(a->path, b->path);
    return order ? order : (a->use > b->use) - (a->use < b->use);
}

bool claims_check(Context *context, Claims *claims, const InputFiles *kept) {
    for (size_t i = 0; kept->count && i < claims->count; i++)
        if (input_files_include(kept, claims->list[i].path))
            return fail(context,
                        "%s is another of the pictures, or its result, so it will not be overwritten",
                        claims->list[i].path);

    if (claims->count)
        qsort(claims->list, claims->count, sizeof(Claim), compare_claims);

    for (size_t i = 1; i < claims->count; i++) {
        const Claim *first = &claims->list[i - 1], *second = &claims->list[i];
        if (!strcmp(first->path, second->path))
            return node_fail(
                context, second->use->place,
                "'%s' would replace %s, which '%s' on line %d writes; give one of them a suffix, or "
                "other formats",
                second->use->stage->name, second->path, first->use->stage->name, first->use->place->line);
    }
    return true;
}
