#include "pipeline/api/shipped.h"

#include "pipeline/formats/keys/built_in.h"
#include "pipeline/libraries/optional.h"
#include "pipeline/system/process.h"

#include <string.h>

/* NULL unless it holds the recipes. */
static const char *as_data_folder(Pool *pool, const char *place) {
    char folder[PATH_SIZE];
    const bool holds_them = file_kind(pool_print(pool, "%s/recipes/cmyk.yaml", place), NULL) == FILE_ORDINARY;
    return holds_them && path_resolve(place, folder) ? pool_print(pool, "%s", folder) : NULL;
}

static const char *find_data_folder(Pool *pool) {
    /* Installed in bin/ or lib/, or built in build/ or a folder beneath it. */
    static const char *const places[] = {"../share/dotwork", "..", "../.."};
    char own[PATH_SIZE];
    const char *folder = NULL;
    if (!path_of_own_folder(own))
        return NULL;
    for (size_t i = 0; !folder && i < COUNT_OF(places); i++)
        folder = as_data_folder(pool, pool_print(pool, "%s/%s", own, places[i]));
    return folder;
}

bool shelf_require_data(const Shelf *shelf) {
    return shelf->data || fail(shelf->pool->context, "cannot find the shipped recipes; set DOTWORK_DATA to "
                                                     "the folder that holds recipes/ and samples/");
}

bool shelf_list(Pool *pool, Shelf *shelf) {
    char given[PATH_SIZE];
    const bool is_given = environment_value("DOTWORK_DATA", given, sizeof given);
    *shelf = (Shelf){pool, .data = is_given ? as_data_folder(pool, given) : find_data_folder(pool)};
    if (is_given && !shelf_require_data(shelf))
        return false;

    /* The files come first, since messages can name their lines. */
    shelf->is_built_in = !shelf->data || (library_absence("yaml") && !pool->context->host.parse_yaml);
    if (shelf->is_built_in) {
        for (const char *const *name = recipe_names; *name; name++)
            paths_add(pool, &shelf->names, *name);
    } else {
        shelf->names =
            paths_matching(pool, pool_print(pool, "%s/recipes/*.yaml", glob_escape(pool, shelf->data)));
        for (size_t i = 0; i < shelf->names.count; i++)
            shelf->names.list[i] = stem_of(pool, shelf->names.list[i]);
    }
    return context_continues(pool->context);
}

int shelf_find(const Shelf *shelf, const char *name) {
    Suggestion suggestion = {.wrong = name};
    for (size_t i = 0; i < shelf->names.count; i++) {
        if (same_name(shelf->names.list[i], name))
            return (int)i;
        suggest(&suggestion, shelf->names.list[i]);
    }
    context_fail(shelf->pool->context, DOTWORK_MISUSE,
                 "no shipped recipe is called '%s'; did you mean '%s'? See dotwork recipes", name,
                 suggestion.best);
    return -1;
}

/* With no data folder, the message for a missing sample then says what to set. */
static const char *path_on_shelf(const Shelf *shelf, int index) {
    return pool_print(shelf->pool, "%s/recipes/%s.yaml", shelf->data ? shelf->data : "$DOTWORK_DATA",
                      shelf->names.list[index]);
}

bool shelf_open(const Shelf *shelf, int index, Recipe *recipe) {
    const char *path = path_on_shelf(shelf, index);
    if (!shelf->is_built_in)
        return recipe_open(shelf->pool, path, recipe);

    const Node origin = recipe_begin(shelf->pool, path, recipe), *root;
    return node_from_words(shelf->pool, recipe_documents[index], &origin, &root) && recipe_read(recipe, root);
}

/* The copy lives elsewhere, so its sample paths become absolute. */
static void write_copy(Pool *pool, FILE *file, const char *text, const char *folder) {
    for (const char *sample = strstr(text, "../samples/"); sample; sample = strstr(text, "../samples/")) {
        int length = (int)strcspn(sample, ",}] \n");
        fwrite(text, 1, sample - text, file);
        put_json(file, pool_print(pool, "%s%.*s", folder, length - 2, sample + 2));
        text = sample + length;
    }
    fputs(text, file);
}

bool shelf_write_copy(const Shelf *shelf, int index, FILE *file) {
    Bytes bytes;
    if (!shelf_require_data(shelf) ||
        !read_file(shelf->pool, path_on_shelf(shelf, index), MAX_RECIPE_BYTES, &bytes))
        return false;
    write_copy(shelf->pool, file, bytes.data, shelf->data);
    return true;
}
