/* Inverts the printer model by damped least squares, with every ramp's level held between 0 and 1. */
#include "kernels/maths/elementary.h"
#include "pipeline/print/inks/printer.h"
#include "pipeline/print/inks/shadows.h"

#include <math.h>
#include <string.h>

enum { RESIDUALS = 4 };

/* What a solid of a colour ink must gain, in squared CIELAB units, to be worth printing. It makes greys from
 * the key ink, and keeps colour out of shadows where it would barely show. */
#define INK_PRICE 12.0
/* The chroma of a paper whose greys are worth mending. */
#define TINTED_PAPER 8.0

typedef struct {
    const Printer *printer;
    double target[3];  /* CIELAB */
    double axes[3][3]; /* weighted: lightness, chroma, hue */
    double stiffness;  /* of lightness: its weight grows by this x its squared error */
    double prices[MAX_INKS], most[MAX_INKS];
} InkMatch;

static double cost_of(const InkMatch *match, const double *levels, double *residuals) {
    const Printer *printer = match->printer;
    double amounts[MAX_INKS] = {0}, lab[3], total = 0, cost = 0;
    printer_amounts(printer, levels, amounts);
    printer_predict(printer, amounts, lab);
    for (int r = 0; r < 3; r++) {
        residuals[r] = 0;
        for (int c = 0; c < 3; c++)
            residuals[r] += match->axes[r][c] * (lab[c] - match->target[c]);
    }

    const double lightness_error = lab[0] - match->target[0];
    residuals[0] *= 1 + match->stiffness * lightness_error * lightness_error;
    for (int i = 0; i < printer->count; i++)
        total += amounts[i];
    residuals[3] = 300 * fmax(0, total - printer->printing.ink_limit);

    for (int i = 0; i < printer->ramp_count; i++)
        cost += match->prices[i] * levels[i];
    for (int r = 0; r < RESIDUALS; r++)
        cost += residuals[r] * residuals[r];
    return cost;
}

typedef struct {
    double curvature[MAX_INKS][MAX_INKS], downhill[MAX_INKS];
} Quadratic;

static void linearise(const InkMatch *match, double *levels, Quadratic *model) {
    int count = match->printer->ramp_count;
    double residuals[RESIDUALS], slopes[MAX_INKS][RESIDUALS];
    cost_of(match, levels, residuals);
    for (int i = 0; i < count; i++) {
        double before = levels[i], nudge = before < 0.5 ? 1e-3 : -1e-3;
        levels[i] += nudge;
        cost_of(match, levels, slopes[i]);
        levels[i] = before;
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
static bool hold_at_bounds(const InkMatch *match, const double *levels, const double *step, bool *held) {
    bool found = false;
    for (int i = 0; i < match->printer->ramp_count; i++)
        if (!held[i] && (step[i] < 0 ? levels[i] <= 0 : levels[i] >= match->most[i]))
            held[i] = found = true;
    return found;
}

/* Steps as far as the first bound, holding the inks that press against theirs. */
static void propose(const InkMatch *match, const Quadratic *model, const double *levels, double damping,
                    double *trial) {
    int count = match->printer->ramp_count;
    bool held[MAX_INKS] = {false};
    double step[MAX_INKS], length = 1;
    memcpy(step, model->downhill, sizeof step);
    hold_at_bounds(match, levels, step, held);
    do
        solve(*model, count, held, damping, step);
    while (hold_at_bounds(match, levels, step, held));

    for (int i = 0; i < count; i++)
        if (step[i] != 0)
            length = fmin(length, ((step[i] < 0 ? 0 : match->most[i]) - levels[i]) / step[i]);
    for (int i = 0; i < count; i++) {
        trial[i] = levels[i] + length * step[i];
        trial[i] = trial[i] < 1e-6 ? 0 : trial[i] > match->most[i] - 1e-6 ? match->most[i] : trial[i];
    }
}

static void descend(const InkMatch *match, double *levels) {
    double residuals[RESIDUALS], cost = cost_of(match, levels, residuals), damping = 100;
    for (int round = 0; round < 60; round++) {
        Quadratic model;
        linearise(match, levels, &model);
        double trial[MAX_INKS], trial_cost;
        for (;; damping *= 5) {
            propose(match, &model, levels, damping, trial);
            trial_cost = cost_of(match, trial, residuals);
            if (trial_cost < cost)
                break;
            if (damping > 1e6)
                return;
        }
        memcpy(levels, trial, match->printer->ramp_count * sizeof *levels);
        if (cost - trial_cost < 1e-3 && damping < 1)
            return;
        cost = trial_cost;
        damping = fmax(damping / 4, 0.1);
    }
}

/* Out of gamut, lightness is kept first, for the sake of detail, then hue; chroma gives way. Three inks or
 * more miss few colours by much, and a pale one, such as a faint cyan, looks truest if lightness gives a few
 * steps too.
 */
static void aim(InkMatch *match, Colour colour) {
    const Printer *printer = match->printer;
    reach_aim(&printer->reach, colour, match->target);
    double chroma = fsot_hypot(match->target[1], match->target[2]),
           hue = fsot_atan2(match->target[2], match->target[1]);

    /* The hue of a near-black is mostly noise, though colour under black does show as a cast on a real
     * press, and between strokes. One ramp has no say in hue at all. */
    const double at_black = printer->press || printer->printing.bare_in_solids > 0 ? 1 : 0.35;
    double weight = 1.5;
    if (printer->key >= 0)
        weight = fmin(weight, at_black + 8 * fmax(colour.rgb[0], fmax(colour.rgb[1], colour.rgb[2])));
    if (printer->ramp_count == 1)
        weight = 0;

    const bool gives_lightness = printer->ramp_count >= 3;
    const double paleness = fmax(0, fmin(1, (match->target[0] - 60) / 28));
    const double fading = gives_lightness ? 0.01 * chroma : 0.03 * chroma;
    const double along = weight / (1 + fading), around = weight / (1 + fading / 2);
    match->stiffness = gives_lightness ? 0.01 : 0;
    const double axes[3][3] = {{gives_lightness ? 2.5 - 1.2 * paleness : 2.5, 0, 0},
                               {0, along * fsot_cos(hue), along * fsot_sin(hue)},
                               {0, -around * fsot_sin(hue), around * fsot_cos(hue)}};
    memcpy(match->axes, axes, sizeof axes);
}

/* The key goes first, so that colour is added only where it earns its price. Near a solid the colour changes
 * too little for the search to get all the way, so what is as dark starts there. */
static void match_with_key(InkMatch *match, Colour colour, double *levels) {
    const Printer *printer = match->printer;
    int key = printer->key;
    bool is_deep = match->target[0] <= printer->darkest_key + 1e-6;
    match->most[key] = 1;
    levels[key] = is_deep;
    descend(match, levels);

    /* A grey takes no colour ink to mend the key's slight tint, unless the paper has one of its own. */
    bool is_grey = colour.rgb[0] == colour.rgb[1] && colour.rgb[1] == colour.rgb[2];
    const double *white = printer->reach.lightest;
    for (int i = 0; i < printer->ramp_count; i++)
        match->most[i] = 1;
    const bool is_solid_key = printer->printing.has_flat_black && !printer->press && is_near_black(colour);
    if (is_solid_key)
        return;
    if (!is_grey || is_deep || printer->has_light_ink || fsot_hypot(white[1], white[2]) > TINTED_PAPER)
        descend(match, levels);

    /* Towards black the key returns in full, since only it can be that dark. */
    double black = printer->printing.black;
    if (printer->ramp_count > 1 && black < 1) {
        levels[key] *= black + (1 - black) * fsot_pow(levels[key], 4);
        match->most[key] = levels[key];
        descend(match, levels);
    }
}

void printer_match(const Printer *printer, Colour colour, double *amounts) {
    InkMatch match = {.printer = printer};
    double levels[MAX_INKS] = {0};
    aim(&match, colour);
    for (int i = 0; i < printer->ramp_count; i++) {
        match.prices[i] = i == printer->key || printer->ramp_count == 1 ? 0 : INK_PRICE;
        match.most[i] = printer->key < 0;
    }
    if (printer->key >= 0)
        match_with_key(&match, colour, levels);
    else
        descend(&match, levels);

    double total = 0, limit = printer->printing.ink_limit;
    printer_amounts(printer, levels, amounts);
    for (int i = 0; i < printer->count; i++)
        total += amounts[i];
    for (int i = 0; total > limit && i < printer->count; i++)
        amounts[i] *= limit / total;
}
