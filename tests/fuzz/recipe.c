/* Reads a recipe, writes it again and builds its steps, which opens no file. */
#include "pipeline/engine/graph.h"
#include "pipeline/engine/recipe_text.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {0};
    Pool pool = {.context = &context};
    Recipe recipe;
    bool read = recipe_parse(&pool, (const char *)data, size, "recipes/fuzz.yaml", &recipe);

    /* A frames stage would search whatever folders the input names, so those recipes are only parsed. */
    bool searches = false;
    for (size_t i = 0; read && i < recipe.use_count; i++)
        searches |= recipe.uses[i].stage->gives & FRAMES;

    Spelling spelling;
    FILE *nowhere = fopen("/dev/null", "w");
    if (read && recipe_spell_out(&recipe, "/", &spelling))
        recipe_write(&recipe, &spelling, nowhere);
    fclose(nowhere);

    const Settings settings = {.folder = "output", .name = "fuzz"};
    if (!(read && (searches || graph_build(&pool, &recipe, &settings, &(Graph){0}))) && !*context.message)
        abort();
    pool_free(&pool);
    return 0;
}
