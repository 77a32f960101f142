#include "pipeline/engine/stage.h"

typedef struct {
    const char *inks;
    double weight;
} Weight;

typedef struct {
    List weights;
} Mixtures;

static const Parameter weight_fields[] = {
    KEY(Weight, inks, TEXT, NULL, "A mixture: letters as in CMY, or names joined by +"),
    KEY(Weight, weight, NUMBER, NULL, "How much its evenness counts; 0 leaves it out", RANGE(0, 1000)),
    {0}};

static const Parameter parameters[] = {KEY(Mixtures, weights, LIST, "none",
                                           "Weights other than 1, as in {K: 2, CMYK: 4}", RANGE(0, 255),
                                           RECORDS(Weight, weight_fields)),
                                       {0}};

static bool read_weights(Call *call, const Densities *inks, double *weights) {
    const Palette *palette = &inks->palette;
    const Mixtures *mixtures = call->arguments;
    unsigned sets = 1U << palette->count;
    for (unsigned set = 0; set < sets; set++)
        weights[set] = inks->plate_shift > 0 && __builtin_popcount(set) > 1 ? 0 : 1;

    for (size_t i = 0; i < mixtures->weights.count; i++) {
        const Weight *given = (const Weight *)mixtures->weights.items + i;
        bool selected[MAX_GROUPS];
        if (!palette_select(call->context, palette, given->inks, selected))
            return false;
        unsigned set = 0;
        for (int ink = 0; ink < palette->count; ink++)
            set |= (unsigned)selected[ink] << ink;
        weights[set] = given->weight;
    }

    unsigned weighted_inks = 0;
    for (unsigned set = 1; set < sets; set++)
        if (weights[set] > 0)
            weighted_inks |= set;
    if (weighted_inks != sets - 1)
        return misuse(call->context, "every ink needs some mixture with a weight above 0");

    /* A trace of each ink's own class keeps its dots on its own density when only unions are weighted. */
    for (unsigned set = 1; set < sets; set <<= 1)
        if (weights[set] == 0)
            weights[set] = 1e-3;
    return true;
}

static bool prepare(Call *call) {
    const Densities *inks = call->in.densities;
    Pool *pool = value_pool(call->out.classes);
    double weights[1 << MAX_INKS] = {0};
    return read_weights(call, inks, weights) && pool_hold(pool, inks) &&
           classes_from_inks(pool, call->out.classes, inks, inks->mean, weights);
}

const Stage mixtures_stage = {
    .name = "mixtures",
    .about = "Make a class of every ink and every mixture of inks: 15 for CMYK",
    .parameters = parameters,
    .argument_size = sizeof(Mixtures),
    .needs = DENSITIES,
    .gives = CLASSES,
    .traits = PER_FRAME,
    .prepare = prepare,
};
