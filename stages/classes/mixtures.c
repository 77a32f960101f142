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
        weights[set] = (inks->plate_shift > 0 || inks->is_independent) && __builtin_popcount(set) > 1 ? 0 : 1;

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

/* Tiles hold all the inks, so their points are of one class. Unless counted, they are some pens wide. */
static void add_tiles(Pool *pool, const Densities *inks, Classes *classes) {
    const double pens_a_tile = 8;
    classes_begin(classes, 1, NULL);
    classes->aspect = inks->aspect;
    classes->has_aspect = true;
    classes->load = M_PI / 4 / (pens_a_tile * pens_a_tile);
    classes_add_density(pool, classes, inks->detail);
    classes_add_all_unions(pool, classes, NULL);
}

static bool prepare(Call *call) {
    const Densities *inks = call->in.densities;
    Pool *pool = value_pool(call->out.classes);
    double weights[1 << MAX_INKS] = {0};
    if (!read_weights(call, inks, weights) || !pool_hold(pool, inks))
        return false;
    if (!inks->detail.values)
        return classes_from_inks(pool, call->out.classes, inks, inks->mean, weights);
    add_tiles(pool, inks, call->out.classes);
    return true;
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
