/* from_memory RECIPE [FLAG]...: gives a recipe 96 by 64 RGB pixels from the file ../pixels, or else a tent as
 * its mesh. It writes the run's bytes in the current folder. */
#include <dotwork.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 96, HEIGHT = 64 };

static dotwork_status give_input(dotwork_job *job) {
    static const float positions[] = {0, 0, 0, 2, 0, 0, 2, 0, 2, 0, 0, 2, 1, 1, 1};
    static const uint32_t triangles[] = {0, 4, 1, 1, 4, 2, 2, 4, 3, 3, 4, 0};
    if (dotwork_get(job, "mesh", NULL))
        return dotwork_give_mesh(job, "mesh", &(dotwork_mesh){5, 4, positions, .triangles = triangles});

    static uint8_t samples[HEIGHT][WIDTH][3];
    FILE *file = fopen("../pixels", "rb");
    if (!file || fread(samples, sizeof samples, 1, file) != 1)
        abort();
    fclose(file);
    return dotwork_give_pixels(job, "image", &(dotwork_pixels){WIDTH, HEIGHT, 3, .samples = samples});
}

int main(int count, char **words) {
    dotwork_job *job = dotwork_new(NULL);
    const int has_failed = dotwork_open(job, words[1]) ||
                           dotwork_set_words(job, count - 2, (const char **)words + 2, NULL) ||
                           give_input(job) || dotwork_run(job, DOTWORK_BYTES);
    if (has_failed)
        fprintf(stderr, "%s\n", dotwork_message(job));

    const void *bytes;
    size_t size;
    for (size_t i = 0; dotwork_file(job, i, &bytes, &size); i++) {
        FILE *file = fopen(dotwork_file(job, i, NULL, NULL), "wb");
        if (!file)
            abort();
        fwrite(bytes, 1, size, file);
        fclose(file);
    }
    dotwork_free(job);
    return has_failed;
}
