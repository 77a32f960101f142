#include "pipeline/print/rows/background.h"

#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

#define CELLS 160000.0
/* In cells. */
#define BLUR 1.2
enum { FRINGE = 8 };
/* Added before a root is taken, which would make much of the noise in white. */
#define DARKNESS_OF_PAPER 0.15F
/* In roots of the darkness: the most that it changes from one cell to the next, and over the fringe by a
 * subject.
 */
#define STEEPEST 0.006F
#define MOST_DRIFT 0.07F
/* Of the picture: a smaller patch is part of the subject. */
#define LEAST_SHARE 0.02
/* The deviation of its tones, above which it is a smooth form. */
#define MOST_SPREAD 0.085
/* It lies behind something: this share of the picture's size borders on so great a change of tone. */
#define LEAST_OUTLINE 0.2
#define SHARP_CHANGE 0.09F
/* Between the tones of two patches of one background. */
#define MOST_APART 0.2
enum { MOST_PATCHES = 50 };

typedef struct {
    int columns, rows;
    float *tones;
    uint32_t *queue;
    size_t count;
    uint8_t *depths;  /* 0 if not reached, 1 where it is even, and more in its fringe */
    float *reference; /* the tone of the even cell that each was reached from */
} Flood;

static bool is_even(const Flood *flood, int x, int y) {
    const float *at = flood->tones + (size_t)y * flood->columns + x;
    const float across = at[x + 1 < flood->columns] - at[-(x > 0)],
                down = at[y + 1 < flood->rows ? flood->columns : 0] - at[y ? -flood->columns : 0];
    return across * across + down * down < 4 * STEEPEST * STEEPEST;
}

static void reach(Flood *flood, uint32_t cell, int depth, float reference) {
    flood->depths[cell] = (uint8_t)depth;
    flood->reference[cell] = reference;
    flood->queue[flood->count++] = cell;
}

static void spread(Flood *flood, size_t first, bool into_fringe) {
    for (size_t done = first; done < flood->count; done++) {
        const uint32_t from = flood->queue[done];
        for (int way = 0; way < 4; way++) {
            const int x = (int)from % flood->columns + (way == 0) - (way == 1),
                      y = (int)from / flood->columns + (way == 2) - (way == 3);
            const uint32_t cell = y * flood->columns + x;
            if (x < 0 || x == flood->columns || y < 0 || y == flood->rows || flood->depths[cell])
                continue;
            if (!into_fringe && is_even(flood, x, y))
                reach(flood, cell, 1, flood->tones[cell]);
            else if (into_fringe && flood->depths[from] <= FRINGE &&
                     fabsf(flood->tones[cell] - flood->reference[from]) < MOST_DRIFT)
                reach(flood, cell, flood->depths[from] + 1, flood->reference[from]);
        }
    }
}

/* An even part of the picture that reaches its edge. */
typedef struct {
    size_t first, end; /* in the queue */
    double tone;
    double contact; /* with the edge; 0 if it is no background */
} EvenPatch;

static bool is_near_edge(const Flood *flood, int x, int y) {
    return x < FRINGE || y < FRINGE || x + FRINGE >= flood->columns || y + FRINGE >= flood->rows;
}

/* Whether the patch ends here, at a sharp change of tone. */
static bool meets_subject(const Flood *flood, int x, int y) {
    const size_t cell = (size_t)y * flood->columns + x;
    const ptrdiff_t ways[] = {1, -1, flood->columns, -flood->columns};
    bool meets = false;
    for (size_t way = 0; way < COUNT_OF(ways) && !is_near_edge(flood, x, y); way++)
        meets |= !flood->depths[cell + ways[way]] &&
                 fabsf(flood->tones[cell + FRINGE * ways[way]] - flood->tones[cell]) > SHARP_CHANGE;
    return meets;
}

/* A sitter's coat reaches the foot of the picture, so that side counts for little. */
static EvenPatch measure_patch(const Flood *flood, size_t first) {
    const double count = (double)(flood->count - first), at_foot = 0.2;
    double sum = 0, squares = 0, contact = 0, outline = 0;
    for (size_t i = first; i < flood->count; i++) {
        const int x = (int)flood->queue[i] % flood->columns, y = (int)flood->queue[i] / flood->columns;
        const double tone = flood->tones[flood->queue[i]];
        sum += tone;
        squares += tone * tone;
        outline += meets_subject(flood, x, y);
        if (is_near_edge(flood, x, y))
            contact += y + FRINGE >= flood->rows ? at_foot : 1;
    }
    const bool is_plain = count > LEAST_SHARE * CELLS && outline > LEAST_OUTLINE * sqrt(CELLS) &&
                          squares / count - sum * sum / (count * count) < MOST_SPREAD * MOST_SPREAD;
    return (EvenPatch){first, flood->count, sum / count, is_plain ? contact : 0};
}

/* Returns how many. */
static int find_patches(Flood *flood, EvenPatch *patches) {
    int count = 0;
    for (int y = 0; y < flood->rows; y++)
        for (int x = 0; x < flood->columns; x++) {
            const uint32_t cell = y * flood->columns + x;
            if (!is_near_edge(flood, x, y) || flood->depths[cell] || !is_even(flood, x, y))
                continue;
            const size_t first = flood->count;
            reach(flood, cell, 1, flood->tones[cell]);
            spread(flood, first, false);
            const EvenPatch patch = measure_patch(flood, first);
            if (patch.contact > 0 && count < MOST_PATCHES)
                patches[count++] = patch;
        }
    return count;
}

/* Leaves the background's cells in the queue: the patch with the most of the edge, and any of its tone. */
static void flood_from_edges(Flood *flood) {
    EvenPatch patches[MOST_PATCHES], chief = {0};
    const int count = find_patches(flood, patches);
    for (int i = 0; i < count; i++)
        if (patches[i].contact > chief.contact)
            chief = patches[i];

    memset(flood->depths, 0, (size_t)flood->columns * flood->rows);
    flood->count = 0;
    for (const EvenPatch *patch = patches; patch < patches + count; patch++)
        for (size_t i = patch->first; fabs(patch->tone - chief.tone) < MOST_APART && i < patch->end; i++)
            reach(flood, flood->queue[i], 1, flood->tones[flood->queue[i]]);
    spread(flood, 0, true);
}

static bool find_tones(Pool *pool, const Picture *picture, Colour paper, Flood *flood) {
    const fsot_density darkness = {picture->width, picture->height, picture_darkness(pool, picture, paper)};
    flood->tones = darkness.values ? grid_resampled(pool, &darkness, flood->columns, flood->rows) : NULL;
    if (!flood->tones)
        return false;
    for (size_t cell = 0; cell < (size_t)flood->columns * flood->rows; cell++)
        flood->tones[cell] = sqrtf(flood->tones[cell] + DARKNESS_OF_PAPER);
    return blur_plane(pool->context, flood->tones, flood->columns, flood->rows, 1, BLUR);
}

bool background_find(Pool *pool, const Picture *picture, Colour paper, fsot_density *plain) {
    Flood flood = {0};
    grid_sides_for(CELLS, picture->aspect, &flood.columns, &flood.rows);
    const size_t cells = (size_t)flood.columns * flood.rows;
    flood.queue = pool_take(pool, cells, sizeof *flood.queue);
    flood.depths = pool_take(pool, cells, 1);
    flood.reference = pool_take(pool, cells, sizeof *flood.reference);
    float *values = pool_take(pool, cells, sizeof *values);
    if (!context_continues(pool->context) || !find_tones(pool, picture, paper, &flood))
        return false;

    flood_from_edges(&flood);
    for (size_t i = 0; i < flood.count; i++)
        values[flood.queue[i]] = 1;
    *plain = (fsot_density){flood.columns, flood.rows, values};
    return blur_plane(pool->context, values, flood.columns, flood.rows, 1, 2 * BLUR);
}

/* A low level takes in the specks that the flood left, and the last of its fringe. */
bool background_remove(Pool *scratch, const fsot_density *plain, Densities *inks) {
    const float least_plain = 0.25F;
    const size_t pixels = densities_pixels(inks);
    const float *fitted = grid_resampled(scratch, plain, inks->inks->width, inks->inks->height);
    for (size_t i = 0; fitted && i < pixels * inks->palette.count; i++)
        if (fitted[i % pixels] > least_plain)
            inks->values[i] = 0;
    densities_find_means(inks);
    return fitted;
}
