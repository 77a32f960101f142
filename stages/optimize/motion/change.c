#include "stages/optimize/motion/change.h"

#include <math.h>
#include <string.h>

/* Smaller changes of the local ink are taken for noise, unless they add up over the picture. */
#define NOTICED_CHANGE 0.03
enum { STIR_RADIUS = 2 };

void change_begin(Change *change, size_t points, double aspect, int ink_count) {
    double count = (double)points + 1;
    *change = (Change){.width = (int)fmin(count, ceil(sqrt(count * aspect))),
                       .height = (int)fmin(count, ceil(sqrt(count / aspect))),
                       .ink_count = ink_count};
    change->cells = (size_t)change->width * change->height;
    change->shown = allocate(change->cells * ink_count, sizeof(float));
    change->wanted = allocate(change->cells * ink_count, sizeof(float));
    change->changed = allocate(change->cells, sizeof(float));
    change->stirred = allocate(change->cells, sizeof(float));
}

void change_end(Change *change) {
    free(change->shown);
    free(change->wanted);
    free(change->changed);
    free(change->stirred);
}

size_t change_cell(const Change *change, double u, double v) {
    return (size_t)(v * change->height) * change->width + (size_t)(u * change->width);
}

/* Each cell takes the mean of the pixels under it, so a picture coarser than the grid serves too. */
static void gather_cells(const Change *change, const fsot_density *density, size_t count, float *cells) {
    double total = 0;
    for (size_t cell = 0; cell < change->cells; cell++) {
        size_t column = cell % change->width, row = cell / change->width, pixels = 0;
        double sum = 0;
        for (size_t y = row * density->height / change->height;
             y * change->height < (row + 1) * density->height; y++)
            for (size_t x = column * density->width / change->width;
                 x * change->width < (column + 1) * density->width; x++, pixels++)
                sum += density->values[y * density->width + x];
        total += cells[cell] = (float)(sum / (double)pixels);
    }
    for (size_t cell = 0; cell < change->cells; cell++)
        cells[cell] = total > 0 ? (float)(cells[cell] * (double)count / total) : 0;
}

/* Whether what the unchanged cells gained or lost is too little to matter. */
static bool rest_is_balanced(const Change *change, const size_t *counts) {
    for (int ink = 0; ink < change->ink_count; ink++) {
        double drift = 0;
        for (size_t cell = 0, at = ink * change->cells; cell < change->cells; cell++, at++)
            drift += (1 - change->changed[cell]) * (change->wanted[at] - change->shown[at]);
        if (fabs(drift) > 1 + 0.002 * (double)counts[ink])
            return false;
    }
    return true;
}

void change_find(Change *change, const Densities *densities, const size_t *counts) {
    float *difference = allocate(change->cells, 2 * sizeof *difference), *amount = difference + change->cells;
    for (int ink = 0; ink < change->ink_count; ink++) {
        float *wanted = change->wanted + ink * change->cells, *shown = change->shown + ink * change->cells;
        gather_cells(change, &densities->inks[ink], counts[ink], wanted);
        for (size_t cell = 0; cell < change->cells; cell++) {
            difference[cell] += fabsf(wanted[cell] - shown[cell]);
            amount[cell] += fmaxf(wanted[cell], shown[cell]);
        }
    }
    blur_plane(difference, change->width, change->height, 1, 1);
    blur_plane(amount, change->width, change->height, 1, 1);
    for (int halving = 0; halving < 12; halving++) {
        for (size_t cell = 0; cell < change->cells; cell++)
            change->changed[cell] =
                difference[cell] > ldexp(NOTICED_CHANGE, -halving) * (amount[cell] + 0.02) ? 1 : 0;
        if (rest_is_balanced(change, counts))
            break;
    }
    memcpy(change->stirred, change->changed, change->cells * sizeof(float));
    free(difference);
}

float change_surplus(const Change *change, int ink, size_t cell) {
    float shown = change->shown[ink * change->cells + cell],
          wanted = change->wanted[ink * change->cells + cell];
    return shown == wanted ? 0 : change->changed[cell] * (shown - wanted) / fmaxf(shown, wanted);
}

void change_stir(Change *change, const float *point) {
    int column = (int)((double)point[0] * change->width), row = (int)((double)point[1] * change->height);
    for (int y = row - STIR_RADIUS; y <= row + STIR_RADIUS; y++)
        for (int x = column - STIR_RADIUS; x <= column + STIR_RADIUS; x++)
            if (x >= 0 && y >= 0 && x < change->width && y < change->height)
                change->stirred[(size_t)y * change->width + x] = 1;
}

void change_accept(Change *change) {
    for (size_t at = 0; at < change->cells * change->ink_count; at++)
        if (change->changed[at % change->cells] > 0)
            change->shown[at] = change->wanted[at];
}
