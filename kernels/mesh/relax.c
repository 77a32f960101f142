/* The descent: probes push the points, which step along the surface. */
#include "kernels/core/align.h"
#include "kernels/core/descent.h"
#include "kernels/maths/elementary.h"
#include "kernels/mesh/blocks.h"

#include <stdlib.h>
#include <string.h>

/* The lists are made anew after a round of steps. Walkers are stepped so many to an item of work. */
enum { ROUND_STEPS = 12, WALKERS_AN_ITEM = 512 };

/* A step in spacings, and the friction of fsot_step_at. */
#define RATE 0.4
#define FRICTION 3

typedef struct {
    size_t capacity; /* in walkers */
    Site *sites;
    void *block; /* holds the next three */
    LanePush *pushes;
    PerProbe *weights, *slopes;
    PerProbe counts[MAX_COUPLED_GROUPS], excesses[MAX_COUPLED_GROUPS];
    uint8_t is_seen[MAX_COUPLED_GROUPS];
    uint32_t present[MAX_COUPLED_GROUPS + 1];
} WalkerScratch;

typedef struct {
    const MeshJob *job;
    Blocks blocks;
    Descent descent;
    float *coupling, *demand;
    float strides[MAX_COUPLED_GROUPS]; /* of each group, in spacings */
    Footing *last_home;                /* where each walker last stood on its density; NULL if uniform */
    float own_shares[MOST_LEVELS][MAX_COUPLED_GROUPS];
    WalkerScratch *scratch;

    int step_count, first_step, end_step; /* the last two are the round's */
    size_t items_a_step;
    Step paces[ROUND_STEPS];
} Relaxing;

static float sum_of(const PerProbe *lanes) {
    const float *of = lanes->of;
    return ((of[0] + of[4]) + (of[2] + of[6])) + ((of[1] + of[5]) + (of[3] + of[7]));
}

static void push_block(const Relaxing *relaxing, const Block *block, WalkerScratch *scratch) {
    const MeshJob *job = relaxing->job;
    for (size_t i = 0; i < block->walkers.count; i++)
        scratch->sites[i] = job->walkers.sites[block->walkers.items[i]];
    memset(scratch->pushes, 0, block->walkers.count * sizeof(LanePush));

    const SliceTally tally = {job->groups.count,
                              job->plane_count,
                              relaxing->coupling,
                              relaxing->demand,
                              scratch->counts,
                              scratch->excesses,
                              scratch->is_seen,
                              scratch->present,
                              scratch->weights,
                              scratch->slopes,
                              relaxing->own_shares[block->level]};
    for (size_t c = 0; c < block->cluster_count; c++) {
        const size_t cluster = block->first_cluster + c;
        job->kernels->push(&job->probes.clusters[cluster], job->probes.targets + cluster * job->plane_count,
                           &tally, scratch->sites, block->lists.items + block->starts[c],
                           block->starts[c + 1] - block->starts[c], scratch->pushes);
    }

    for (size_t i = 0; i < block->walkers.count; i++) {
        const LanePush *push = &scratch->pushes[i];
        relaxing->blocks.pushes[block->first_push + i].push =
            (Vec3){sum_of(&push->x), sum_of(&push->y), sum_of(&push->z)};
    }
}

static void step_walker(const Relaxing *relaxing, size_t index, Step pace) {
    const MeshJob *job = relaxing->job;
    const Site *site = &job->walkers.sites[index];
    const Push *pushes = relaxing->blocks.pushes;
    Vec3 sum = {0};
    for (uint32_t at = relaxing->blocks.first_pushes[index]; at != NO_PUSH; at = pushes[at].next)
        sum = plus(sum, pushes[at].push);

    float push[3], move[3];
    vector_store(flattened(sum, site->normal), push);
    fsot_descent_move(&relaxing->descent, index, push, pace, move);
    const float stride = job->walkers.spacings[index] * relaxing->strides[site->group];
    const Vec3 along = scaled(flattened(vector_of(move), site->normal), stride);
    set_walker(job, index, fsot_surface_walk(&job->surface, walker_footing(&job->walkers, index), along));
}

static void keep_home(const Relaxing *relaxing, size_t index) {
    const MeshJob *job = relaxing->job;
    const Footing footing = walker_footing(&job->walkers, index);
    if (fsot_is_home(job, job->walkers.sites[index].group, footing))
        relaxing->last_home[index] = footing;
    else
        set_walker(job, index, relaxing->last_home[index]);
}

static size_t phase_start(void *user, size_t item) {
    const Relaxing *relaxing = user;
    const size_t within = item % relaxing->items_a_step;
    return item - within + (within < relaxing->blocks.count ? 0 : relaxing->blocks.count);
}

/* A step is the blocks' pushes, and then the walkers' moves. */
static bool do_item(void *user, size_t item, int thread) {
    const Relaxing *relaxing = user;
    const MeshJob *job = relaxing->job;
    const size_t within = item % relaxing->items_a_step, blocks = relaxing->blocks.count;
    const int in_round = (int)(item / relaxing->items_a_step), step = relaxing->first_step + in_round;

    if (within < blocks) {
        push_block(relaxing, &relaxing->blocks.list[within], &relaxing->scratch[thread]);
    } else {
        const size_t first = (within - blocks) * WALKERS_AN_ITEM;
        for (size_t i = first; i < first + WALKERS_AN_ITEM && i < job->problem->point_count; i++) {
            step_walker(relaxing, i, relaxing->paces[in_round]);
            if (relaxing->last_home && step + 1 == relaxing->end_step)
                keep_home(relaxing, i);
        }
    }
    return fsot_progress_tell(job->task.progress, 0.1 + 0.85 * step / relaxing->step_count);
}

static void free_buffers(const WalkerScratch *scratch) {
    free(scratch->sites);
    free(scratch->block);
}

static bool allocate_buffers(const Relaxing *relaxing) {
    const size_t needed = relaxing->blocks.most_walkers + 1;
    for (int thread = 0; thread < relaxing->job->task.options.threads; thread++) {
        WalkerScratch *scratch = &relaxing->scratch[thread];
        if (scratch->capacity >= needed)
            continue;
        free_buffers(scratch);
        scratch->capacity = needed + needed / 4;
        scratch->sites = calloc(scratch->capacity, sizeof(Site));
        scratch->block = malloc(scratch->capacity * (sizeof(LanePush) + 2 * sizeof(PerProbe)) + ALIGNMENT);
        if (!scratch->sites || !scratch->block)
            return false;
        scratch->pushes = aligned_within(scratch->block);
        scratch->weights = (PerProbe *)(scratch->pushes + scratch->capacity);
        scratch->slopes = scratch->weights + scratch->capacity;
    }
    return true;
}

/* Classes that compete need more steps than one alone, to sort themselves out. */
static int count_steps(const MeshJob *job) {
    static const int alone[] = {[FSOT_DRAFT] = 20, [FSOT_NORMAL] = 45, [FSOT_BEST] = 200},
                     together[] = {[FSOT_DRAFT] = 30, [FSOT_NORMAL] = 60, [FSOT_BEST] = 400};
    const fsot_options *options = &job->task.options;
    if (options->steps)
        return options->steps;
    return (job->groups.count > 1 ? together : alone)[options->quality];
}

static bool descend(Relaxing *relaxing) {
    const MeshJob *job = relaxing->job;
    relaxing->step_count = count_steps(job);
    relaxing->items_a_step = relaxing->blocks.count + (job->problem->point_count - 1) / WALKERS_AN_ITEM + 1;

    while (relaxing->end_step < relaxing->step_count) {
        /* Points move furthest at first, so the first round is short. */
        const int steps = (int)lesser(relaxing->end_step ? ROUND_STEPS : ROUND_STEPS / 2.0,
                                      relaxing->step_count - relaxing->end_step);
        relaxing->first_step = relaxing->end_step;
        relaxing->end_step += steps;
        for (int i = 0; i < steps; i++)
            relaxing->paces[i] = fsot_step_at(relaxing->first_step + i, relaxing->step_count, RATE, FRICTION);

        const FsotPhases round = {steps * relaxing->items_a_step, phase_start, do_item, relaxing};
        if (!fsot_blocks_list(&relaxing->blocks) || !allocate_buffers(relaxing) ||
            !fsot_share_phases(job->task.options.threads, &round))
            return false;
    }
    return true;
}

/* A point that a probe sees with few of its class is counted as too many, wherever it is. It would flee from
 * the probes, onto a border. So part of its own weight is left out of what pushes it. */
static void set_pace_of_group(Relaxing *relaxing, int group) {
    const MeshJob *job = relaxing->job;
    const double share = (double)job->groups.tightest[group] / (double)job->problem->point_count;
    relaxing->strides[group] = (float)fsot_pow(share, -0.25);
    for (int level = 0; level < MOST_LEVELS; level++)
        relaxing->own_shares[level][group] = (float)(0.55 * fsot_exp(-1.2 * share * (1 << 2 * level)));
}

static void copy_classes(Relaxing *relaxing) {
    const MeshJob *job = relaxing->job;
    const Groups *groups = &job->groups;
    const int planes = job->task.field.plane_count; /* without the uniform one, if no class wants it */
    for (int g = 0; g < groups->count; g++) {
        /* A point's steps do not depend on the scale of its pushes, so each row is brought near 1. */
        const double own = groups->coupling[g * groups->count + g], scale = own > 0 ? 1 / own : 0;
        for (int h = 0; h < groups->count; h++)
            relaxing->coupling[g * groups->count + h] =
                (float)(scale * groups->coupling[g * groups->count + h]);
        for (int plane = 0; plane < planes; plane++)
            relaxing->demand[g * job->plane_count + plane] =
                (float)(scale * groups->demand[g * planes + plane]);

        if (groups->is_active[g])
            set_pace_of_group(relaxing, g);
    }
}

bool fsot_relax_walkers(MeshJob *job) {
    const size_t count = job->problem->point_count, groups = job->groups.count;
    Relaxing relaxing = {job, .coupling = calloc(groups * groups, sizeof(float)),
                         .demand = calloc(groups * job->plane_count, sizeof(float)),
                         .last_home = job->problem->density_count ? calloc(count, sizeof(Footing)) : NULL,
                         .scratch = calloc(job->task.options.threads, sizeof(WalkerScratch))};
    bool done = relaxing.coupling && relaxing.demand && relaxing.scratch &&
                (relaxing.last_home || !job->problem->density_count) &&
                fsot_descent_begin(&relaxing.descent, count, 3) && fsot_blocks_begin(&relaxing.blocks, job);
    if (done) {
        copy_classes(&relaxing);
        for (size_t i = 0; relaxing.last_home && i < count; i++)
            relaxing.last_home[i] = walker_footing(&job->walkers, i);
        done = descend(&relaxing);
    }

    for (int thread = 0; relaxing.scratch && thread < job->task.options.threads; thread++)
        free_buffers(&relaxing.scratch[thread]);
    free(relaxing.scratch);
    free(relaxing.coupling);
    free(relaxing.demand);
    free(relaxing.last_home);
    fsot_descent_end(&relaxing.descent);
    fsot_blocks_free(&relaxing.blocks);
    return done;
}
