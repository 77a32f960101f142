#include "kernels/mesh/blocks.h"

#include <stdlib.h>

/* A block's walkers are passed over so many at a time, by their box. */
enum { BUNCH = 8 };

Bounds fsot_cluster_reach(const Cluster *cluster) {
    Bounds box = NO_BOUNDS;
    for (int lane = 0; lane < CLUSTER_PROBES; lane++) {
        const Vec3 at = {cluster->x.of[lane], cluster->y.of[lane], cluster->z.of[lane]};
        if (cluster->gain.of[lane] > 0)
            box = bounds_joined(box, bounds_around(at, 1 / sqrtf(cluster->inverse_square.of[lane])));
    }
    return box;
}

static Bounds box_of_site(const void *sites, size_t index) {
    return bounds_around(((const Site *)sites)[index].at, 0);
}

bool fsot_blocks_begin(Blocks *blocks, const MeshJob *job) {
    enum { LEAST_CLUSTERS = 8 };
    const Probes *probes = &job->probes;
    const size_t walker_count = job->problem->point_count;
    *blocks = (Blocks){
        job, .list = calloc(probes->first[probes->level_count] / LEAST_CLUSTERS + MOST_LEVELS, sizeof(Block)),
        .tree = {walker_count, box_of_site, .subject = job->walkers.sites},
        .first_pushes = calloc(walker_count, sizeof(uint32_t))};
    if (!blocks->list || !blocks->first_pushes)
        return false;

    /* The widest come first, as they take longest. */
    for (int level = probes->level_count - 1; level >= 0; level--) {
        const size_t size = (size_t)greater(LEAST_CLUSTERS, BLOCK_CLUSTERS >> level),
                     end = probes->first[level + 1];
        for (size_t first = probes->first[level]; first < end; first += size)
            blocks->list[blocks->count++] =
                (Block){first, end - first < size ? end - first : size, .level = level};
    }
    return true;
}

static bool reserve(Indices *indices, size_t more) {
    if (indices->count + more <= indices->capacity)
        return true;
    const size_t capacity = (indices->count + more) * 5 / 4 + 256;
    uint32_t *items = realloc(indices->items, capacity * sizeof *items);
    if (!items)
        return false;
    indices->items = items;
    indices->capacity = capacity;
    return true;
}

typedef struct {
    Blocks *blocks;
    Block *block;
    Bounds reach;
} Gathering;

static void gather_walker(void *user, size_t index) {
    Gathering *gathering = user;
    Indices *walkers = &gathering->block->walkers;
    if (!reserve(walkers, 1)) {
        gathering->blocks->is_out_of_memory = true;
        return;
    }
    walkers->items[walkers->count] = (uint32_t)index;
    walkers->count +=
        bounds_meet(gathering->reach, box_of_site(gathering->blocks->job->walkers.sites, index));
}

static bool list_clusters(const MeshJob *job, Block *block, const Site *sites, const Bounds *bunches) {
    const size_t count = block->walkers.count;
    block->lists.count = 0;
    for (size_t c = 0; c < block->cluster_count; c++) {
        if (!reserve(&block->lists, count + BUNCH))
            return false;
        const Cluster *cluster = &job->probes.clusters[block->first_cluster + c];
        const Bounds reach = fsot_cluster_reach(cluster);
        uint32_t *list = block->lists.items + block->lists.count;

        size_t listed = 0;
        for (size_t first = 0; first < count; first += BUNCH)
            if (bounds_meet(reach, bunches[first / BUNCH]))
                for (size_t i = first; i < first + BUNCH && i < count; i++)
                    list[listed++] = (uint32_t)i;
        block->lists.count += job->kernels->select(cluster, sites, list, listed);
        block->starts[c + 1] = block->lists.count;
    }
    return true;
}

/* The box holds many walkers that no probe reaches. `places` is scratch, one for each. */
static void drop_unreached(Block *block, uint32_t *places) {
    for (size_t i = 0; i < block->lists.count; i++)
        places[block->lists.items[i]] = 1;

    size_t kept = 0;
    for (size_t i = 0; i < block->walkers.count; i++) {
        const uint32_t is_reached = places[i];
        places[i] = (uint32_t)kept;
        block->walkers.items[kept] = block->walkers.items[i];
        kept += is_reached;
    }
    block->walkers.count = kept;

    for (size_t i = 0; i < block->lists.count; i++)
        block->lists.items[i] = places[block->lists.items[i]];
}

static void list_block(void *user, size_t index, int thread) {
    Blocks *blocks = user;
    const MeshJob *job = blocks->job;
    Block *block = &blocks->list[index];
    (void)thread;
    if (!fsot_progress_poll(job->task.progress))
        return;

    Gathering gathering = {blocks, block, NO_BOUNDS};
    for (size_t c = 0; c < block->cluster_count; c++)
        gathering.reach = bounds_joined(gathering.reach,
                                        fsot_cluster_reach(&job->probes.clusters[block->first_cluster + c]));
    block->walkers.count = 0;
    fsot_boxes_visit(&blocks->tree, gathering.reach, gather_walker, &gathering);

    const size_t count = block->walkers.count;
    Site *sites = calloc(count + 1, sizeof *sites);
    Bounds *bunches = calloc(count / BUNCH + 1, sizeof *bunches);
    uint32_t *places = calloc(count + 1, sizeof *places);
    for (size_t i = 0; sites && bunches && i < count; i++) {
        sites[i] = job->walkers.sites[block->walkers.items[i]];
        bunches[i / BUNCH] = bounds_with(i % BUNCH ? bunches[i / BUNCH] : NO_BOUNDS, sites[i].at);
    }

    if (sites && bunches && places && list_clusters(job, block, sites, bunches))
        drop_unreached(block, places);
    else
        blocks->is_out_of_memory = true;
    free(sites);
    free(bunches);
    free(places);
}

static bool link_pushes(Blocks *blocks) {
    size_t count = 0;
    for (Block *block = blocks->list; block < blocks->list + blocks->count; block++) {
        block->first_push = count;
        count += block->walkers.count;
        if (block->walkers.count > blocks->most_walkers)
            blocks->most_walkers = block->walkers.count;
    }
    Push *pushes = count < NO_PUSH ? realloc(blocks->pushes, (count + 1) * sizeof *pushes) : NULL;
    if (!pushes)
        return false;
    blocks->pushes = pushes;

    for (size_t i = 0; i < blocks->tree.count; i++)
        blocks->first_pushes[i] = NO_PUSH;
    for (const Block *block = blocks->list; block < blocks->list + blocks->count; block++)
        for (size_t i = 0; i < block->walkers.count; i++) {
            uint32_t *first = &blocks->first_pushes[block->walkers.items[i]];
            pushes[block->first_push + i].next = *first;
            *first = (uint32_t)(block->first_push + i);
        }
    return true;
}

bool fsot_blocks_list(Blocks *blocks) {
    const SolveTask *task = &blocks->job->task;
    if (!fsot_boxes_fit(&blocks->tree, task->progress))
        return false;
    fsot_share(task->options.threads, blocks->count, 4, list_block, blocks);
    return !blocks->is_out_of_memory && fsot_progress_poll(task->progress) && link_pushes(blocks);
}

void fsot_blocks_free(Blocks *blocks) {
    for (size_t b = 0; b < blocks->count; b++) {
        free(blocks->list[b].walkers.items);
        free(blocks->list[b].lists.items);
    }
    free(blocks->list);
    free(blocks->pushes);
    free(blocks->first_pushes);
    fsot_boxes_free(&blocks->tree);
}
