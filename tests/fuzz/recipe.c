/* Reads and checks a recipe, without running it. */
#include "pipeline/recipe/recipe.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Bytes bytes = as_file(data, size);
    Job job = {.folder = {.path = "output", .name = "fuzz"}};
    Recipe recipe;
    Error error = {0};
    /* A frames stage would search whatever folders the input names, so those recipes are only parsed. */
    bool read = recipe_parse(&recipe, &bytes, "recipes/fuzz.yaml", &job.pool, &error), searches = false;
    for (size_t i = 0; read && i < recipe.use_count; i++)
        searches |= recipe.uses[i].stage->gives & FRAMES;
    if (!(read && (searches || recipe_check(&recipe, &job, &error))) && !*error.message)
        abort();
    job_free(&job);
    free(bytes.data);
    return 0;
}
