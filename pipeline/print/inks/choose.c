/* A set of inks is judged by how near it comes to the picture's main colours. Sets are grown an ink at a time
 * from several starts, and then improved by swaps. That tries thousands, so the model is the simple one of
 * inks that fall independently: a colour is then linear in each ink's amount, and matching is a few
 * closed-form steps. */
#include "pipeline/print/inks/choose.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/threads.h"
#include "pipeline/print/inks/printer.h"
#include "pipeline/values/lab.h"

#include <assert.h>
#include <math.h>

enum { BINS_A_SIDE = 6, BINS = BINS_A_SIDE * BINS_A_SIDE * BINS_A_SIDE, MATCHING_ROUNDS = 10, STARTS = 4 };

/* As in the separation, lightness counts most. */
static const double axis_weights[3] = {1.5, 1, 1};

/* The pixels of one bin of colours. */
typedef struct {
    double share, values[3], lab[3];
    double metric[3][3]; /* from a small change of values to weighted CIELAB */
} Swatch;

/* What an ink does to the values beneath it: scale, then add. */
typedef struct {
    double scale[3], add[3], luminance;
} InkLayer;

typedef struct {
    Context *context;
    double exponent, paper[3];
    Swatch swatches[BINS];
    int swatch_count;
    InkLayer *layers; /* for each candidate */
    int candidate_count;
    double *costs; /* the same */
} Chooser;

typedef struct {
    int count, inks[MAX_INKS];
    double cost;
} InkSet;

/* Chroma counts less where there is much of it, as it does for the eye. */
static void weighted_lab(const Chooser *chooser, const Swatch *swatch, const double *values, double *lab) {
    double linear[3], chroma = fsot_hypot(swatch->lab[1], swatch->lab[2]);
    for (int c = 0; c < 3; c++)
        linear[c] = chooser->exponent == 2 ? values[c] * values[c] : fsot_pow(values[c], chooser->exponent);
    lab_from_linear(linear, lab);
    for (int axis = 0; axis < 3; axis++)
        lab[axis] *= axis_weights[axis] / (axis ? 1 + 0.02 * chroma : 1);
}

static Swatch make_swatch(const Chooser *chooser, Colour colour, double share) {
    const double nudge = 0.1;
    Swatch swatch = {.share = share};
    averaged_values(colour, chooser->exponent, swatch.values);
    lab_from_colour(colour, swatch.lab);

    double here[3];
    weighted_lab(chooser, &swatch, swatch.values, here);
    for (int c = 0; c < 3; c++) {
        double values[3] = {swatch.values[0], swatch.values[1], swatch.values[2]}, there[3];
        values[c] += nudge;
        weighted_lab(chooser, &swatch, values, there);
        for (int axis = 0; axis < 3; axis++)
            swatch.metric[axis][c] = (there[axis] - here[axis]) / nudge;
    }
    return swatch;
}

static void gather_swatches(Chooser *chooser, const Picture *picture) {
    /* A sample of the pixels will do. The golden stride meets every column, whatever the width. */
    enum { SAMPLES = 40000 };
    double sums[BINS][3] = {{0}}, weights[BINS] = {0};
    for (int sample = 0; sample < SAMPLES; sample++) {
        size_t pixel =
            (size_t)((sample + fmod(sample * 0.618034, 1)) / SAMPLES * (double)picture_pixels(picture));
        const float *rgb = picture->rgb + 3 * pixel;
        double weight = picture->alpha ? picture->alpha[pixel] : 1;
        int bin = 0;
        for (int c = 0; c < 3; c++)
            bin = bin * BINS_A_SIDE + (int)fminf(BINS_A_SIDE - 1, rgb[c] * BINS_A_SIDE);
        for (int c = 0; c < 3; c++)
            sums[bin][c] += weight * rgb[c];
        weights[bin] += weight;
    }

    for (int bin = 0; bin < BINS; bin++) {
        if (weights[bin] < 1)
            continue;
        Colour mean = {
            {sums[bin][0] / weights[bin], sums[bin][1] / weights[bin], sums[bin][2] / weights[bin]}};
        chooser->swatches[chooser->swatch_count++] = make_swatch(chooser, mean, weights[bin] / SAMPLES);
    }
}

static void print_layers(const Chooser *chooser, const InkSet *set, const double *amounts, double *values) {
    for (int c = 0; c < 3; c++) {
        values[c] = chooser->paper[c];
        for (int i = 0; i < set->count; i++) {
            const InkLayer *layer = &chooser->layers[set->inks[i]];
            values[c] += amounts[i] * (values[c] * (layer->scale[c] - 1) + layer->add[c]);
        }
    }
}

/* Sets one ink's amount to the best, given the others'. */
static void match_ink(const Chooser *chooser, const InkSet *set, const Swatch *swatch, int ink,
                      double *amounts) {
    double none[3], solid[3], along = 0, squared = 1e-9;
    amounts[ink] = 0;
    print_layers(chooser, set, amounts, none);
    amounts[ink] = 1;
    print_layers(chooser, set, amounts, solid);

    for (int axis = 0; axis < 3; axis++) {
        double lacking = 0, gain = 0;
        for (int c = 0; c < 3; c++) {
            lacking += swatch->metric[axis][c] * (swatch->values[c] - none[c]);
            gain += swatch->metric[axis][c] * (solid[c] - none[c]);
        }
        along += lacking * gain;
        squared += gain * gain;
    }
    amounts[ink] = along <= 0 ? 0 : along >= squared ? 1 : along / squared;
}

/* In printing order, so that opaque inks cover the same others as in the print. */
static void sort_set(const Chooser *chooser, InkSet *set) {
    for (int i = 1; i < set->count; i++)
        for (int j = i;
             j > 0 && chooser->layers[set->inks[j]].luminance > chooser->layers[set->inks[j - 1]].luminance;
             j--) {
            int held = set->inks[j];
            set->inks[j] = set->inks[j - 1];
            set->inks[j - 1] = held;
        }
}

/* The mean squared error: a small bright subject then counts against a large dull ground. */
static double cost_of(const Chooser *chooser, InkSet set) {
    double cost = 0;
    sort_set(chooser, &set);
    for (int s = 0; s < chooser->swatch_count; s++) {
        const Swatch *swatch = &chooser->swatches[s];
        double amounts[MAX_INKS] = {0}, values[3], wanted[3], printed[3];
        for (int round = 0; round < MATCHING_ROUNDS; round++)
            for (int ink = 0; ink < set.count; ink++)
                match_ink(chooser, &set, swatch, ink, amounts);

        print_layers(chooser, &set, amounts, values);
        weighted_lab(chooser, swatch, values, printed);
        weighted_lab(chooser, swatch, swatch->values, wanted);
        for (int axis = 0; axis < 3; axis++)
            cost += swatch->share * (printed[axis] - wanted[axis]) * (printed[axis] - wanted[axis]);
    }
    return cost;
}

typedef struct {
    const Chooser *chooser;
    const InkSet *set;
    int place;
} Vacancy;

static void try_candidate(void *user, size_t candidate, int thread) {
    const Vacancy *vacancy = user;
    InkSet trial = *vacancy->set;
    (void)thread;

    bool is_free = true;
    for (int i = 0; i < trial.count; i++)
        is_free &= i == vacancy->place || trial.inks[i] != (int)candidate;
    trial.inks[vacancy->place] = (int)candidate;
    vacancy->chooser->costs[candidate] = is_free ? cost_of(vacancy->chooser, trial) : INFINITY;
}

/* Fills in the cost of the set with each candidate in one of its places; infinite if it is in another
 * already. */
static void try_each(const Chooser *chooser, const InkSet *set, int place) {
    context_share(chooser->context, chooser->candidate_count, 1, try_candidate,
                  &(Vacancy){chooser, set, place});
}

/* Puts the best candidate in a place. False if that is no better than what the set has. */
static bool fill_place(const Chooser *chooser, InkSet *set, int place) {
    try_each(chooser, set, place);
    bool improved = false;
    for (int candidate = 0; candidate < chooser->candidate_count; candidate++)
        if (chooser->costs[candidate] < set->cost - 1e-9) {
            set->cost = chooser->costs[candidate];
            set->inks[place] = candidate;
            improved = true;
        }
    return improved;
}

static InkSet grow_from(const Chooser *chooser, int first, int wanted) {
    enum { MOST_PASSES = 4 };
    InkSet set = {.count = 1, .inks = {first}, .cost = INFINITY};
    while (set.count < wanted) {
        set.cost = INFINITY;
        fill_place(chooser, &set, set.count++);
    }

    bool improved = true;
    for (int pass = 0; improved && pass < MOST_PASSES; pass++) {
        improved = false;
        for (int place = 0; place < wanted; place++)
            improved |= fill_place(chooser, &set, place);
    }
    return set;
}

/* The candidate that takes the most out of one channel, or out of all three. Swaps alone would seldom get
 * from a set built round a dark ink to one of three bright ones. */
static int start_number(const Chooser *chooser, int start) {
    int best = 0;
    double best_score = -INFINITY;
    for (int candidate = 0; candidate < chooser->candidate_count; candidate++) {
        const InkLayer *layer = &chooser->layers[candidate];
        double score = 0;
        for (int c = 0; c < 3; c++)
            score += (c == start || start == 3 ? -2 : 1) * (layer->scale[c] + layer->add[c]);
        if (score > best_score) {
            best_score = score;
            best = candidate;
        }
    }
    return best;
}

static InkLayer layer_of(const Ink *ink, double exponent) {
    InkLayer layer = {.luminance = colour_luminance(ink->colour)};
    averaged_values(ink->colour, exponent, ink->opaque ? layer.add : layer.scale);
    return layer;
}

bool choose_inks(Context *context, const Picture *picture, const Ink *candidates, int count, int wanted,
                 double exponent, Palette *palette) {
    assert(wanted >= 1 && wanted <= count && wanted <= MAX_INKS);
    Pool scratch = {.context = context};
    Chooser chooser = {.context = context,
                       .exponent = exponent,
                       .layers = pool_take(&scratch, count, sizeof(InkLayer)),
                       .candidate_count = count,
                       .costs = pool_take(&scratch, count, sizeof(double))};
    averaged_values(palette->paper, exponent, chooser.paper);
    gather_swatches(&chooser, picture);
    for (int i = 0; chooser.layers && i < count; i++)
        chooser.layers[i] = layer_of(&candidates[i], exponent);

    InkSet best = {.cost = INFINITY};
    for (int start = 0; chooser.layers && start < STARTS && context_continues(context); start++) {
        InkSet set = grow_from(&chooser, start_number(&chooser, start), wanted);
        if (set.cost < best.cost)
            best = set;
    }

    if (chooser.layers)
        sort_set(&chooser, &best);
    palette->count = best.count;
    for (int i = 0; i < best.count; i++)
        palette->inks[i] = candidates[best.inks[i]];
    pool_free(&scratch);
    return context_continues(context);
}
