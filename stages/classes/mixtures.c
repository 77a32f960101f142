#include "pipeline/stage.h"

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

static bool read_weights(Job *job, const void *arguments, Error *error) {
    const Mixtures *mixtures = arguments;
    unsigned sets = 1U << job->palette.count, kept = 0;
    if (job->palette.count > MAX_INKS)
        return misuse(error, "mixtures must follow separate directly");
    for (unsigned set = 0; set < sets; set++)
        job->mixture_weights[set] = 1;
    for (size_t i = 0; i < mixtures->weights.count; i++) {
        const Weight *weight = (const Weight *)mixtures->weights.items + i;
        bool selected[MAX_GROUPS];
        if (!palette_select(&job->palette, weight->inks, selected, error))
            return false;
        unsigned set = 0;
        for (int ink = 0; ink < job->palette.count; ink++)
            set |= (unsigned)selected[ink] << ink;
        job->mixture_weights[set] = weight->weight;
    }
    for (unsigned set = 1; set < sets; set++)
        kept |= job->mixture_weights[set] > 0 ? set : 0;
    /* A trace of each ink's own class keeps its dots on its own density when only unions are weighted. */
    for (unsigned set = 1; set < sets; set <<= 1)
        job->mixture_weights[set] += job->mixture_weights[set] == 0 ? 1e-3 : 0;
    return kept == sets - 1 || misuse(error, "every ink needs some mixture with a weight above 0");
}

static bool run(Job *job, const void *arguments, Error *error) {
    if (!read_weights(job, arguments, error))
        return false;
    classes_from_inks(&job->classes, &job->densities, job->densities.mean, job->mixture_weights);
    return true;
}

const Stage mixtures_stage = {
    "mixtures",           "Make a class of every ink and every mixture of inks: 15 for CMYK",
    parameters,           sizeof(Mixtures),
    .needs = DENSITIES,   .gives = CLASSES,
    .plan = read_weights, .run = run};
