/* For the end-to-end tests: writes a picture as the stages see it. First its width and height as two ints,
 * then red, green, blue and alpha as floats. */
#include "pipeline/formats/pictures/load.h"
#include "pipeline/values/picture.h"

int main(int count, char **words) {
    Picture picture;
    Context context = {0};
    Pool pool = {.context = &context};
    if (count != 2 || !picture_load(&pool, words[1], NULL, 1e9, &picture)) {
        fprintf(stderr, "%s\n", count == 2 ? context.message : "usage: dump_picture FILE");
        pool_free(&pool);
        return 1;
    }
    fwrite((int[]){picture.width, picture.height}, sizeof(int), 2, stdout);
    for (size_t i = 0; i < picture_pixels(&picture); i++) {
        fwrite(picture.rgb + 3 * i, sizeof(float), 3, stdout);
        fwrite(picture.alpha ? &picture.alpha[i] : &(float){1}, sizeof(float), 1, stdout);
    }
    pool_free(&pool);
    return 0;
}
