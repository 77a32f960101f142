#include "pipeline/ink/separation.h"

#include "pipeline/ink/overlap.h"
#include "pipeline/picture/map.h"

#include <math.h>

enum { CELLS = 24, SIDE = CELLS + 1, NODES = SIDE * SIDE * SIDE };
enum { UNSEEN, WANTED, KNOWN };

/* The four nodes around a colour, by tetrahedra: greys then draw on grey nodes alone. */
static void surround(const float *rgb, int *nodes, float *weights) {
    int strides[3] = {SIDE * SIDE, SIDE, 1}, order[3] = {0, 1, 2};
    float within[3];
    nodes[0] = 0;
    for (int c = 0; c < 3; c++) {
        int cell = rgb[c] < 1 ? (int)(rgb[c] * CELLS) : CELLS - 1;
        within[c] = rgb[c] * CELLS - (float)cell;
        nodes[0] += cell * strides[c];
    }
    for (int pass = 0; pass < 3; pass++) {
        int i = pass % 2, first = order[i];
        if (within[first] < within[order[i + 1]]) {
            order[i] = order[i + 1];
            order[i + 1] = first;
        }
    }
    float above = 1;
    for (int i = 0; i < 3; i++) {
        weights[i] = above - within[order[i]];
        above = within[order[i]];
        nodes[i + 1] = nodes[i] + strides[order[i]];
    }
    weights[3] = above;
}

static void match_nodes(Separation *separation, const Picture *picture) {
    if (!separation->nodes) {
        separation->nodes = allocate(NODES, sizeof *separation->nodes);
        separation->states = allocate(NODES, 1);
    }
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        int nodes[4];
        float weights[4];
        surround(picture->rgb + 3 * i, nodes, weights);
        for (int n = 0; n < 4; n++)
            if (separation->states[nodes[n]] == UNSEEN && weights[n] > 0)
                separation->states[nodes[n]] = WANTED;
    }
#pragma omp parallel for schedule(dynamic, 16)
    for (int node = 0; node < NODES; node++) {
        if (separation->states[node] != WANTED)
            continue;
        int red = node / (SIDE * SIDE), green = node / SIDE % SIDE, blue = node % SIDE;
        double amounts[MAX_INKS];
        printer_match(&separation->printer,
                      (Colour){{(double)red / CELLS, (double)green / CELLS, (double)blue / CELLS}}, amounts);
        for (int ink = 0; ink < separation->count; ink++)
            separation->nodes[node][ink] = (float)amounts[ink];
        separation->states[node] = KNOWN;
    }
}

static void naive_loads(const Separation *separation, const float *rgb, double *loads) {
    if (separation->count == 1) {
        loads[0] = separation->printer.has_light_ink ? luma_of(rgb) : 1 - luma_of(rgb);
        return;
    }
    /* One level is added, so that black does not divide by zero. */
    double brightest = 255.0 * fmaxf(rgb[0], fmaxf(rgb[1], rgb[2])) + 1;
    for (int c = 0; c < 3; c++)
        loads[c] = 1 - (255.0 * rgb[c] + 1) / brightest;
    loads[3] = 1 - brightest / 256;
}

static void loads_at(const Separation *separation, const Picture *picture, size_t pixel, double *loads) {
    double alpha = picture->alpha ? picture->alpha[pixel] : 1, amounts[MAX_INKS] = {0};
    if (separation->method == SEPARATE_NAIVE) {
        naive_loads(separation, picture->rgb + 3 * pixel, loads);
        for (int ink = 0; ink < separation->count; ink++)
            loads[ink] *= alpha;
        return;
    }
    if (separation->method == SEPARATE_PLATES) {
        for (int ink = 0; ink < 4; ink++)
            amounts[ink] = picture->plates[4 * pixel + ink];
    } else {
        int nodes[4];
        float weights[4];
        surround(picture->rgb + 3 * pixel, nodes, weights);
        for (int n = 0; n < 4; n++)
            for (int ink = 0; ink < separation->count; ink++)
                amounts[ink] += alpha * weights[n] * separation->nodes[nodes[n]][ink];
    }
    /* Our own model has allowed for the other inks already; a plate's values are plain coverage. */
    if (separation->method == SEPARATE_PLATES || separation->printer.press)
        loads_together(amounts, 4, loads);
    else
        for (int ink = 0; ink < separation->count; ink++)
            loads[ink] = load_alone(amounts[ink]);
}

/* An unsharp mask at the dots' own scale: finer detail cannot be shown, and coarser needs no help. */
static void sharpen(const Picture *picture, float *values, int channels, double amount, double points) {
    size_t count = picture_pixels(picture) * channels;
    float *blurred = duplicate(values, count, sizeof *values);
    blur_plane(blurred, picture->width, picture->height, channels,
               fmin(100, sqrt((double)picture_pixels(picture) / points)));
    for (size_t i = 0; i < count; i++) {
        double detail = values[i] - blurred[i];
        values[i] = fabs(detail) < 1e-5 ? values[i] : (float)fmax(0, fmin(1, values[i] + amount * detail));
    }
    free(blurred);
}

static float interpolate(const float *table, float at) {
    int index = (int)at;
    return table[index] + (at - (float)index) * (table[index + 1] - table[index]);
}

/* One ink can only follow lightness. */
static void make_grey(Picture *picture) {
    /* Tables, because four powers a pixel would outweigh the rest of an animation's separation. */
    enum { STEPS = 1024 };
    float to_linear[STEPS + 2], from_root[STEPS + 2];
    for (int i = 0; i < STEPS + 2; i++) {
        to_linear[i] = (float)srgb_to_linear((double)i / STEPS);
        from_root[i] = (float)linear_to_srgb(pow((double)i / STEPS, 2));
    }
#pragma omp parallel for
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        float *rgb = picture->rgb + 3 * i;
        if (rgb[0] == rgb[1] && rgb[1] == rgb[2])
            continue;
        double linear[3];
        for (int c = 0; c < 3; c++)
            linear[c] = interpolate(to_linear, rgb[c] * STEPS);
        rgb[0] = rgb[1] = rgb[2] =
            fminf(1, interpolate(from_root, sqrtf((float)luminance_of(linear)) * STEPS));
    }
}

bool separation_apply(Separation *separation, Picture *picture, double points, Densities *densities,
                      Error *error) {
    bool own_plates = separation->method == SEPARATE_PLATES;
    if (own_plates && !picture->plates)
        return fail(error, "the separation 'plates' needs a CMYK JPEG, and this picture is not one");
    if (separation->sharpen > 0)
        sharpen(picture, own_plates ? picture->plates : picture->rgb, own_plates ? 4 : 3, separation->sharpen,
                points);
    if (separation->method == SEPARATE_TONE && separation->count == 1)
        make_grey(picture);
    if (separation->method == SEPARATE_TONE)
        match_nodes(separation, picture);
    size_t pixels = picture_pixels(picture);
    *densities = (Densities){.count = separation->count,
                             .aspect = picture->aspect,
                             .values = allocate(pixels, separation->count * sizeof(float))};
#pragma omp parallel for
    for (size_t i = 0; i < pixels; i++) {
        double loads[MAX_INKS] = {0};
        loads_at(separation, picture, i, loads);
        for (int ink = 0; ink < separation->count; ink++)
            densities->values[ink * pixels + i] = loads[ink] > 1e-5 ? (float)loads[ink] : 0;
    }
    for (int ink = 0; ink < separation->count; ink++) {
        densities->inks[ink] =
            (fsot_density){picture->width, picture->height, densities->values + ink * pixels};
        densities->mean[ink] = grid_mean(&densities->inks[ink]);
    }
    return true;
}

void separation_free(Separation *separation) {
    printer_close(&separation->printer);
    free(separation->nodes);
    free(separation->states);
    *separation = (Separation){0};
}

void densities_free(Densities *densities) {
    free(densities->values);
    *densities = (Densities){0};
}

double densities_total(const Densities *densities) {
    double total = 0;
    for (int ink = 0; ink < densities->count; ink++)
        total += densities->mean[ink];
    return total;
}

double densities_coverage(const Densities *densities, int ink, double load) {
    if (ink >= densities->count || densities->mean[ink] == 0)
        return 1 - bare_share(&load, 1, 1);
    /* A sample of the pixels will do. The golden stride meets every column, whatever the width. */
    enum { SAMPLES = 20000 };
    double covered = 0, pixels = (double)densities->inks->width * densities->inks->height;
    for (int sample = 0; sample < SAMPLES; sample++) {
        size_t pixel = (size_t)((sample + fmod(sample * 0.618034, 1)) / SAMPLES * pixels);
        double loads[MAX_INKS];
        for (int i = 0; i < densities->count; i++)
            loads[i] = densities->inks[i].values[pixel] * load / densities->mean[ink];
        covered += 1 - bare_share(loads, densities->count, 1U << ink);
    }
    return covered / SAMPLES;
}
