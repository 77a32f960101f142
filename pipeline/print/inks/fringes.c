#include "pipeline/print/inks/fringes.h"

#include "pipeline/base/threads.h"
#include "pipeline/values/picture.h"

#include <math.h>

/* Loads, of all inks together: a faint one is within about 12 levels of 255 from white. */
#define FAINT_LOAD 0.07F
#define SHARE_OF_SURROUNDINGS 0.2F
/* The surroundings are about a hundredth of the picture each way. */
#define CELLS_A_SIDE 100

typedef struct {
    const Densities *densities;
    size_t cell; /* its side, in pixels */
    size_t columns;
    float *surroundings;
} FringeSearch;

static float total_at(const Densities *densities, size_t pixel) {
    float total = 0;
    for (int ink = 0; ink < densities->palette.count; ink++)
        total += densities->inks[ink].values[pixel];
    return total;
}

static void average_cells(void *user, size_t row, int thread) {
    const FringeSearch *search = user;
    const size_t width = search->densities->inks->width, height = search->densities->inks->height,
                 cell = search->cell;
    const size_t top = row * cell, bottom = top + cell < height ? top + cell : height;
    (void)thread;
    for (size_t column = 0; column < search->columns; column++) {
        const size_t left = column * cell, right = left + cell < width ? left + cell : width;
        float sum = 0;
        for (size_t y = top; y < bottom; y++)
            for (size_t x = left; x < right; x++)
                sum += total_at(search->densities, y * width + x);
        search->surroundings[row * search->columns + column] = sum / (float)((bottom - top) * (right - left));
    }
}

static void clear_row(void *user, size_t y, int thread) {
    const FringeSearch *search = user;
    const Densities *densities = search->densities;
    const size_t width = densities->inks->width;
    const float *surroundings = search->surroundings + y / search->cell * search->columns;
    (void)thread;
    for (size_t x = 0; x < width; x++) {
        const float total = total_at(densities, y * width + x);
        if (total == 0 || total >= FAINT_LOAD ||
            total >= SHARE_OF_SURROUNDINGS * surroundings[x / search->cell])
            continue;
        for (int ink = 0; ink < densities->palette.count; ink++)
            densities->values[ink * densities_pixels(densities) + y * width + x] = 0;
    }
}

bool clear_fringes(Context *context, const Densities *densities) {
    const size_t cell = (size_t)(sqrt((double)densities_pixels(densities)) / CELLS_A_SIDE);
    if (!cell)
        return true;

    const size_t columns = (densities->inks->width + cell - 1) / cell,
                 rows = (densities->inks->height + cell - 1) / cell;
    Pool scratch = {.context = context};
    FringeSearch search = {densities, cell, columns, pool_take(&scratch, columns * rows, sizeof(float))};
    const bool is_cleared = context_share(context, rows, 8, average_cells, &search) &&
                            blur_plane(context, search.surroundings, (int)columns, (int)rows, 1, 1) &&
                            context_share(context, densities->inks->height, 32, clear_row, &search);
    pool_free(&scratch);
    return is_cleared;
}
