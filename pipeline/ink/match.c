/* Inverts the printer model by damped least squares, with every amount held between 0 and 1. */
#include "pipeline/ink/printer.h"

#include <math.h>
#include <string.h>

enum { RESIDUALS = 4 };

/* What a solid of a colour ink must gain, in squared CIELAB units, to be worth printing. It makes greys from
 * the key ink, and keeps colour out of shadows where it would barely show. */
#define INK_PRICE 12.0

typedef struct {
    const Printer *printer;
    double target[3];  /* CIELAB */
    double axes[3][3]; /* weighted: lightness, chroma, hue */
    double prices[MAX_INKS], most[MAX_INKS];
} Match;

static double cost_of(const Match *match, const double *amounts, double *residuals) {
    double linear[3], lab[3], total = 0, cost = 0;
    printer_predict(match->printer, amounts, linear);
    lab_from_linear(linear, lab);
    for (int r = 0; r < 3; r++) {
        residuals[r] = 0;
        for (int c = 0; c < 3; c++)
            residuals[r] += match->axes[r][c] * (lab[c] - match->target[c]);
    }

    for (int i = 0; i < match->printer->count; i++) {
        total += amounts[i];
        cost += match->prices[i] * amounts[i];
    }

    residuals[3] = 300 * fmax(0, total - match->printer->ink_limit);
    for (int r = 0; r < RESIDUALS; r++)
        cost += residuals[r] * residuals[r];
    return cost;
}

typedef struct {
    double curvature[MAX_INKS][MAX_INKS], downhill[MAX_INKS];
} Quadratic;

static void linearise(const Match *match, double *amounts, Quadratic *model) {
    int count = match->printer->count;
    double residuals[RESIDUALS], slopes[MAX_INKS][RESIDUALS];
    cost_of(match, amounts, residuals);
    for (int i = 0; i < count; i++) {
        double before = amounts[i], nudge = before < 0.5 ? 1e-3 : -1e-3;
        amounts[i] += nudge;
        cost_of(match, amounts, slopes[i]);
        amounts[i] = before;
        for (int r = 0; r < RESIDUALS; r++)
            slopes[i][r] = (slopes[i][r] - residuals[r]) / nudge;
    }

    *model = (Quadratic){0};
    for (int i = 0; i < count; i++) {
        model->downhill[i] = -match->prices[i] / 2;
        for (int r = 0; r < RESIDUALS; r++) {
            model->downhill[i] -= slopes[i][r] * residuals[r];
            for (int j = 0; j < count; j++)
                model->curvature[i][j] += slopes[i][r] * slopes[j][r];
        }
    }
}

/* The damped Newton step of the inks that are not held. The matrix is positive, so no pivoting is needed. */
static void solve(Quadratic model, int count, const bool *held, double damping, double *step) {
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++)
            model.curvature[i][j] = (held[i] || held[j] ? 0 : model.curvature[i][j]) + (i == j ? damping : 0);
        step[i] = held[i] ? 0 : model.downhill[i];
    }
    for (int pivot = 0; pivot < count; pivot++)
        for (int i = 0; i < count; i++) {
            double factor = i == pivot ? 0 : model.curvature[i][pivot] / model.curvature[pivot][pivot];
            for (int j = 0; j < count; j++)
                model.curvature[i][j] -= factor * model.curvature[pivot][j];
            step[i] -= factor * step[pivot];
        }
    for (int i = 0; i < count; i++)
        step[i] /= model.curvature[i][i];
}

/* Holds the inks that the step would push past a bound that they are at. False if there are no more. */
static bool hold_at_bounds(const Match *match, const double *amounts, const double *step, bool *held) {
    bool found = false;
    for (int i = 0; i < match->printer->count; i++)
        if (!held[i] && (step[i] < 0 ? amounts[i] <= 0 : amounts[i] >= match->most[i]))
            held[i] = found = true;
    return found;
}

/* Steps as far as the first bound, holding the inks that press against theirs. */
static void propose(const Match *match, const Quadratic *model, const double *amounts, double damping,
                    double *trial) {
    int count = match->printer->count;
    bool held[MAX_INKS] = {false};
    double step[MAX_INKS], length = 1;
    memcpy(step, model->downhill, sizeof step);
    hold_at_bounds(match, amounts, step, held);
    do
        solve(*model, count, held, damping, step);
    while (hold_at_bounds(match, amounts, step, held));

    for (int i = 0; i < count; i++)
        if (step[i] != 0)
            length = fmin(length, ((step[i] < 0 ? 0 : match->most[i]) - amounts[i]) / step[i]);
    for (int i = 0; i < count; i++) {
        trial[i] = amounts[i] + length * step[i];
        trial[i] = trial[i] < 1e-6 ? 0 : trial[i] > match->most[i] - 1e-6 ? match->most[i] : trial[i];
    }
}

static void descend(const Match *match, double *amounts) {
    double residuals[RESIDUALS], cost = cost_of(match, amounts, residuals), damping = 100;
    for (int round = 0; round < 60; round++) {
        Quadratic model;
        linearise(match, amounts, &model);
        double trial[MAX_INKS], trial_cost;
        for (;; damping *= 5) {
            propose(match, &model, amounts, damping, trial);
            trial_cost = cost_of(match, trial, residuals);
            if (trial_cost < cost)
                break;
            if (damping > 1e6)
                return;
        }
        memcpy(amounts, trial, match->printer->count * sizeof *amounts);
        if (cost - trial_cost < 1e-3 && damping < 1)
            return;
        cost = trial_cost;
        damping = fmax(damping / 4, 0.1);
    }
}

/* Out of reach, lightness is kept first, for the sake of detail, then hue; chroma gives way. */
static void aim(Match *match, Colour colour) {
    const Printer *printer = match->printer;
    double linear[3];
    for (int c = 0; c < 3; c++) {
        double value = pow(srgb_to_linear(colour.rgb[c]), 1 / printer->exponent);
        linear[c] = pow(printer->darkest[c] + value * (printer->lightest[c] - printer->darkest[c]),
                        printer->exponent);
    }

    lab_from_linear(linear, match->target);
    double chroma = hypot(match->target[1], match->target[2]),
           hue = atan2(match->target[2], match->target[1]);
    /* The hue of a near-black is mostly noise, not worth adding colour to black for. */
    double weight =
        printer->key < 0 ? 1.5 : fmin(1.5, 0.2 + 8 * fmax(colour.rgb[0], fmax(colour.rgb[1], colour.rgb[2])));
    double along = weight / (1 + 0.03 * chroma), around = weight / (1 + 0.015 * chroma);
    double axes[3][3] = {
        {2.5, 0, 0}, {0, along * cos(hue), along * sin(hue)}, {0, -around * sin(hue), around * cos(hue)}};
    memcpy(match->axes, axes, sizeof axes);
}

void printer_match(const Printer *printer, Colour colour, double *amounts) {
    Match match = {.printer = printer};
    aim(&match, colour);
    bool is_grey = colour.rgb[0] == colour.rgb[1] && colour.rgb[1] == colour.rgb[2];
    for (int i = 0; i < printer->count; i++) {
        match.prices[i] = i == printer->key || printer->count == 1 ? 0 : INK_PRICE;
        match.most[i] = i == printer->key;
        amounts[i] = 0;
    }

    /* The key ink goes first, so that colour is added only where it earns its price. Near a solid the colour
     * changes too little for the search to get all the way, so black starts there. */
    if (printer->key >= 0) {
        amounts[printer->key] = is_grey && colour.rgb[0] == 0;
        descend(&match, amounts);
    }
    for (int i = 0; i < printer->count; i++)
        match.most[i] = 1;
    if (!is_grey || printer->key < 0 || printer->has_light_ink)
        descend(&match, amounts);
    if (printer->key >= 0 && printer->count > 1 && printer->black < 1) {
        /* Towards black the key ink returns in full, since only it can be that dark. */
        double key = amounts[printer->key];
        match.most[printer->key] = amounts[printer->key] =
            key * (printer->black + (1 - printer->black) * pow(key, 4));
        descend(&match, amounts);
    }

    double total = 0;
    for (int i = 0; i < printer->count; i++)
        total += amounts[i];
    for (int i = 0; total > printer->ink_limit && i < printer->count; i++)
        amounts[i] *= printer->ink_limit / total;
}
