#include "pipeline/print/inks/separation.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/print/inks/fringes.h"
#include "pipeline/values/lab.h"
#include "pipeline/values/map.h"

#include <math.h>
#include <string.h>

enum { CELLS = 24, SIDE = CELLS + 1, NODES = SIDE * SIDE * SIDE };
enum { UNSEEN, WANTED, KNOWN };

typedef struct Lattice {
    float amounts[NODES][MAX_INKS];
    float drawn[NODES][3]; /* what they average to */
    unsigned char states[NODES];
} Lattice;

/* The pixels to separate: the picture's own, or a sharpened or grey copy. */
typedef struct {
    const float *values;
    int channels; /* 1 for grey, 3 for colour, 4 for plates */
    bool is_copy;
    const float *alpha; /* that is yet to be applied; or NULL */
} SeparationSource;

bool separation_begin(Pool *pool, Separation *separation) {
    if (separation->method != SEPARATE_TONE)
        return true;
    separation->lattice = pool_take(pool, 1, sizeof(Lattice));
    return separation->lattice;
}

/* Along each side. A coarse lattice uses a corner of the same arrays. */
static int cells_of(const Separation *separation) {
    return separation->is_rough ? CELLS / 2 : CELLS;
}

static void colour_at(const SeparationSource *source, size_t pixel, float *rgb) {
    for (int c = 0; c < 3; c++)
        rgb[c] = source->channels == 1 ? source->values[pixel] : source->values[3 * pixel + c];
}

/* The four nodes around a colour, by tetrahedra: greys then draw on grey nodes alone. */
static void surround(int cells, const float *rgb, int *nodes, float *weights) {
    int strides[3] = {SIDE * SIDE, SIDE, 1}, order[3] = {0, 1, 2};
    float within[3];
    nodes[0] = 0;
    for (int c = 0; c < 3; c++) {
        int cell = rgb[c] < 1 ? (int)(rgb[c] * (float)cells) : cells - 1;
        within[c] = rgb[c] * (float)cells - (float)cell;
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

/* What polishing aims at. The solver's solids have pinholes, which it would otherwise keep open. */
static void polished_colour(const Printer *printer, const double *loads, double *drawn) {
    const double nearly_solid = 1.25;
    double closed[MAX_INKS];
    for (int ink = 0; ink < printer->count; ink++)
        closed[ink] = loads[ink] + 3 * fmax(0, loads[ink] - nearly_solid);
    printer_draw(printer, closed, drawn);
}

/* The inks that were matched fall a little short, since colour has a price and overlaps are only estimated.
 * Polishing can win that back by how the dots overlap. A colour far out of reach would only draw dots away
 * from its neighbours, so the aim moves no further than this, in CIELAB. */
#define MOST_CORRECTION 3.0

static void aim_at_picture(const Printer *printer, Colour colour, double *drawn) {
    const double exponent = printer->printing.exponent;
    double linear[3], lab[3], wanted[3];
    for (int c = 0; c < 3; c++)
        linear[c] = fsot_pow(fmax(0, drawn[c]), exponent);
    lab_from_linear(linear, lab);
    reach_aim(&printer->reach, colour, wanted);

    const double share = MOST_CORRECTION / fmax(MOST_CORRECTION, lab_distance(lab, wanted));
    for (int axis = 0; axis < 3; axis++)
        lab[axis] += share * (wanted[axis] - lab[axis]);
    linear_from_lab(lab, linear);
    for (int c = 0; c < 3; c++)
        drawn[c] = fsot_pow(fmax(0, linear[c]), 1 / exponent);
}

static void match_node(void *user, size_t index, int thread) {
    const Separation *separation = user;
    Lattice *lattice = separation->lattice;
    const int node = (int)index, red = node / (SIDE * SIDE), green = node / SIDE % SIDE, blue = node % SIDE;
    (void)thread;
    if (lattice->states[node] != WANTED)
        return;

    double amounts[MAX_INKS], loads[MAX_INKS], drawn[3];
    const double cells = cells_of(separation);
    const Colour colour = {{red / cells, green / cells, blue / cells}};
    printer_match(&separation->printer, colour, amounts);
    for (int ink = 0; ink < separation->palette.count; ink++)
        lattice->amounts[node][ink] = (float)amounts[ink];

    printer_loads(&separation->printer, amounts, separation->printer.press, loads);
    polished_colour(&separation->printer, loads, drawn);
    if (separation->printer.printing.is_polished && separation->printer.ramp_count > 1)
        aim_at_picture(&separation->printer, colour, drawn);
    for (int c = 0; c < 3; c++)
        lattice->drawn[node][c] = (float)drawn[c];
    lattice->states[node] = KNOWN;
}

static bool match_nodes(Context *context, const Separation *separation, const SeparationSource *source,
                        size_t pixels) {
    Lattice *lattice = separation->lattice;
    for (int grey = 0; source->channels == 1 && grey <= cells_of(separation); grey++) {
        unsigned char *state = &lattice->states[grey * (SIDE * SIDE + SIDE + 1)];
        if (*state == UNSEEN)
            *state = WANTED;
    }

    for (size_t i = 0; source->channels > 1 && i < pixels && context_continues(context); i++) {
        int nodes[4];
        float rgb[3], weights[4];
        colour_at(source, i, rgb);
        surround(cells_of(separation), rgb, nodes, weights);
        for (int n = 0; n < 4; n++)
            if (lattice->states[nodes[n]] == UNSEEN && weights[n] > 0)
                lattice->states[nodes[n]] = WANTED;
    }

    return context_share(context, NODES, 64, match_node, (void *)separation);
}

static void naive_loads(const Separation *separation, const float *rgb, double *loads) {
    if (separation->palette.count == 1) {
        loads[0] = separation->printer.has_light_ink ? luma_of(rgb) : 1 - luma_of(rgb);
        return;
    }
    /* One level is added, so that black does not divide by zero. */
    double brightest = 255.0 * fmaxf(rgb[0], fmaxf(rgb[1], rgb[2])) + 1;
    for (int c = 0; c < 3; c++)
        loads[c] = 1 - (255.0 * rgb[c] + 1) / brightest;
    loads[3] = 1 - brightest / 256;
}

static void matched_loads(const Separation *separation, const float *rgb, double alpha, double *loads,
                          double *drawn) {
    const Printer *printer = &separation->printer;
    const Lattice *lattice = separation->lattice;
    int nodes[4];
    float weights[4];
    surround(cells_of(separation), rgb, nodes, weights);

    double amounts[MAX_INKS] = {0};
    for (int n = 0; n < 4; n++) {
        for (int ink = 0; ink < printer->count; ink++)
            amounts[ink] += alpha * weights[n] * lattice->amounts[nodes[n]][ink];
        for (int c = 0; c < 3; c++)
            drawn[c] += weights[n] * lattice->drawn[nodes[n]][c];
    }

    /* Our own model has allowed for the other inks already; a press's values are plain coverage. */
    printer_loads(printer, amounts, printer->press, loads);
    if (alpha < 1 && separation->keeps_picture)
        polished_colour(printer, loads, drawn);
}

/* `drawn` starts as zeros, and gets what the loads average to if the picture is kept. */
static void loads_at(const Separation *separation, const SeparationSource *source, size_t pixel, double alpha,
                     double *loads, double *drawn) {
    int count = separation->palette.count;
    if (separation->method == SEPARATE_PLATES) {
        double amounts[MAX_INKS] = {0};
        for (int ink = 0; ink < count; ink++)
            amounts[ink] = source->values[4 * pixel + ink];
        printer_loads(&separation->printer, amounts, true, loads);
        if (separation->keeps_picture)
            polished_colour(&separation->printer, loads, drawn);
        return;
    }

    float rgb[3];
    colour_at(source, pixel, rgb);
    if (separation->method == SEPARATE_TONE) {
        matched_loads(separation, rgb, alpha, loads, drawn);
        return;
    }

    naive_loads(separation, rgb, loads);
    for (int ink = 0; ink < count; ink++)
        loads[ink] *= alpha;
}

/* The grey that prints as bare paper; NAN where the paper lies between light and dark inks. */
static float bare_grey(const Separation *separation) {
    const Printer *printer = &separation->printer;
    double paper[3];
    printer_predict(printer, (double[MAX_INKS]){0}, paper);
    if (!printer->has_light_ink)
        return 1;
    return paper[0] < printer->reach.darkest[0] + 1e-3 ? 0 : NAN;
}

/* A faint black is a light grey, and takes that grey's inks, not a share of black's. */
static bool flatten(Pool *scratch, const Separation *separation, const Picture *picture,
                    SeparationSource *source) {
    const float bare = bare_grey(separation);
    if (isnan(bare))
        return true;

    float *values = pool_take(scratch, picture_pixels(picture), 3 * sizeof *values);
    for (size_t i = 0; values && i < 3 * picture_pixels(picture); i++)
        values[i] = bare + picture->alpha[i / 3] * (picture->rgb[i] - bare);
    *source = (SeparationSource){values, 3, true, NULL};
    return values;
}

/* An unsharp mask at the dots' own scale: finer detail cannot be shown, and coarser needs no help. */
static bool sharpen(Pool *scratch, const Separation *separation, const Picture *picture,
                    SeparationSource *source) {
    size_t count = picture_pixels(picture) * source->channels;
    double sigma = fmin(100, sqrt((double)picture_pixels(picture) / separation->points));
    float *values = pool_copy(scratch, source->values, count, sizeof *values);
    if (!values ||
        !blur_plane(scratch->context, values, picture->width, picture->height, source->channels, sigma))
        return false;

    for (size_t i = 0; i < count && context_continues(scratch->context); i++) {
        float original = source->values[i];
        double detail = original - values[i];
        values[i] =
            fabs(detail) < 1e-5 ? original : (float)fmax(0, fmin(1, original + separation->sharpen * detail));
    }
    if (source->is_copy)
        pool_drop(scratch, (void *)source->values);
    *source = (SeparationSource){values, source->channels, true, source->alpha};
    return context_continues(scratch->context);
}

static float within_one(float value) {
    return value < 0 ? 0 : value > 1 ? 1 : value;
}

static float interpolate(const float *table, float at) {
    int index = (int)at;
    return table[index] + (at - (float)index) * (table[index + 1] - table[index]);
}

enum { GREY_STEPS = 1024 };

typedef struct {
    const float *colours;
    float *greys;
    size_t width;
    float weights[3];
    /* Tables, because four powers a pixel would outweigh the rest of an animation's separation. */
    float to_linear[GREY_STEPS + 2], from_root[GREY_STEPS + 2];
} Greying;

static void grey_row(void *user, size_t row, int thread) {
    const Greying *greying = user;
    (void)thread;
    for (size_t pixel = row * greying->width; pixel < (row + 1) * greying->width; pixel++) {
        const float *rgb = greying->colours + 3 * pixel;
        float luminance = 0;
        for (int c = 0; c < 3; c++)
            luminance += greying->weights[c] * interpolate(greying->to_linear, rgb[c] * GREY_STEPS);

        const float grey = interpolate(greying->from_root, sqrtf(luminance) * GREY_STEPS);
        greying->greys[pixel] = rgb[0] == rgb[1] && rgb[1] == rgb[2] ? rgb[0] : within_one(grey);
    }
}

/* One ramp of inks can only follow lightness. */
static bool make_grey(Pool *scratch, const Picture *picture, SeparationSource *source) {
    Context *context = scratch->context;
    float *greys = pool_take(scratch, picture_pixels(picture), sizeof *greys);
    if (!greys)
        return false;

    Greying greying = {.colours = source->values, .greys = greys, .width = picture->width};
    for (int c = 0; c < 3; c++)
        greying.weights[c] = (float)luminance_of((double[]){c == 0, c == 1, c == 2});
    for (int i = 0; i < GREY_STEPS + 2; i++) {
        greying.to_linear[i] = (float)srgb_to_linear((double)i / GREY_STEPS);
        greying.from_root[i] = (float)linear_to_srgb(fsot_pow((double)i / GREY_STEPS, 2));
    }
    context_share(context, picture->height, 8, grey_row, &greying);

    if (source->is_copy)
        pool_drop(scratch, (void *)source->values);
    *source = (SeparationSource){greys, 1, true, source->alpha};
    return context_continues(context);
}

#define LEAST_LOAD 1e-5F
/* A multiple of the lattice's cells, so that its nodes are steps too. */
enum { TABLED_GREYS = 64 * CELLS };

typedef struct {
    float loads[MAX_INKS], drawn[3];
} Outcome;

typedef struct {
    const Separation *separation;
    const Picture *picture;
    const SeparationSource *source;
    float *values, *kept;
    const Outcome *greys; /* for each step of an opaque grey picture; else NULL */
} Separating;

static void separate_grey_row(void *user, size_t row, int thread) {
    const Separating job = *(const Separating *)user;
    const size_t width = job.picture->width, pixels = picture_pixels(job.picture),
                 inks = job.separation->palette.count;
    const float *greys = job.source->values;
    (void)thread;
    for (size_t pixel = row * width; pixel < (row + 1) * width; pixel++) {
        const float place = greys[pixel] * TABLED_GREYS, share = place - (float)(int)place;
        const Outcome *lower = &job.greys[(int)place], *upper = lower + 1;
        for (size_t ink = 0; ink < inks; ink++) {
            const float load = lower->loads[ink] + share * (upper->loads[ink] - lower->loads[ink]);
            job.values[ink * pixels + pixel] = load > LEAST_LOAD ? load : 0;
        }

        const Outcome *nearest = share < 0.5F ? lower : upper;
        if (job.kept)
            memcpy(job.kept + 3 * pixel, nearest->drawn, sizeof nearest->drawn);
    }
}

/* A look-up is several times quicker than working each pixel out, which matters in a film. */
static Outcome *tabulate_greys(Pool *pool, const Separation *separation) {
    Outcome *greys = pool_take(pool, TABLED_GREYS + 2, sizeof *greys);
    for (int step = 0; greys && step <= TABLED_GREYS; step++) {
        const float grey = (float)step / TABLED_GREYS;
        double loads[MAX_INKS] = {0}, drawn[3] = {0};
        matched_loads(separation, (float[]){grey, grey, grey}, 1, loads, drawn);
        for (int ink = 0; ink < MAX_INKS; ink++)
            greys[step].loads[ink] = (float)loads[ink];
        for (int c = 0; c < 3; c++)
            greys[step].drawn[c] = within_one((float)drawn[c]);
    }
    return greys;
}

static void separate_pixel(void *user, size_t pixel, int thread) {
    const Separating *job = user;
    const Picture *picture = job->picture;
    double loads[MAX_INKS] = {0}, drawn[3] = {0};
    (void)thread;
    const float *alpha = job->source->alpha;
    const bool is_clear = picture->alpha && picture->alpha[pixel] == 0;
    loads_at(job->separation, job->source, pixel, is_clear ? 0 : alpha ? alpha[pixel] : 1, loads, drawn);

    for (int ink = 0; ink < job->separation->palette.count; ink++)
        job->values[ink * picture_pixels(picture) + pixel] = loads[ink] > LEAST_LOAD ? (float)loads[ink] : 0;
    for (int c = 0; job->kept && c < 3; c++)
        job->kept[3 * pixel + c] = within_one((float)drawn[c]);
}

static bool fill_densities(Pool *pool, const Separation *separation, const Picture *picture,
                           const SeparationSource *source, Densities *densities) {
    Context *context = pool->context;
    size_t pixels = picture_pixels(picture);
    int count = separation->palette.count;
    float *values = pool_take(pool, pixels, count * sizeof *values);
    float *kept = separation->keeps_picture ? pool_take(pool, pixels, 3 * sizeof *kept) : NULL;
    if (!values || !context_continues(context))
        return false;

    Outcome *greys = source->channels == 1 && !picture->alpha ? tabulate_greys(pool, separation) : NULL;
    Separating job = {separation, picture, source, values, kept, greys};
    if (greys)
        context_share(context, picture->height, 8, separate_grey_row, &job);
    else
        context_share(context, pixels, SMALL_ITEMS, separate_pixel, &job);
    pool_drop(pool, greys);

    *densities = (Densities){.palette = separation->palette,
                             .aspect = picture->aspect,
                             .values = values,
                             .plate_shift = separation->plate_shift,
                             .exponent = separation->printer.printing.exponent,
                             .ink_limit = separation->printer.printing.ink_limit,
                             .picture = kept};
    for (int ink = 0; ink < count; ink++)
        densities->inks[ink] = (fsot_density){picture->width, picture->height, values + ink * pixels};
    if (separation->method == SEPARATE_TONE && !clear_fringes(context, densities))
        return false;

    for (int ink = 0; ink < count && context_continues(context); ink++)
        densities->mean[ink] = grid_mean(&densities->inks[ink]);
    return context_continues(context);
}

bool separation_apply(Pool *pool, const Separation *separation, const Picture *picture,
                      Densities *densities) {
    Context *context = pool->context;
    SeparationSource source = {picture->rgb, 3, false, picture->alpha};
    if (separation->method == SEPARATE_PLATES)
        source = (SeparationSource){picture->plates, 4, false, NULL};
    if (!source.values)
        return fail(context,
                    "the separation 'plates' needs a CMYK JPEG or TIFF, and this picture is not one");

    Pool scratch = {.context = context};
    bool by_tone = separation->method == SEPARATE_TONE;
    bool done = !by_tone || !picture->alpha || flatten(&scratch, separation, picture, &source);
    if (done && separation->sharpen > 0)
        done = sharpen(&scratch, separation, picture, &source);
    if (done && by_tone && separation->printer.ramp_count == 1)
        done = make_grey(&scratch, picture, &source);
    if (done && by_tone)
        done = match_nodes(context, separation, &source, picture_pixels(picture));

    done = done && fill_densities(pool, separation, picture, &source, densities);
    pool_free(&scratch);
    return done;
}
