/* Lays probes over the surface, by halving its pieces into cells of equal mass, and finds their targets. */
#include "kernels/maths/elementary.h"
#include "kernels/mesh/job.h"

#include <stdlib.h>

/* Of the finest level: how many there are for each point, and their radius in spacings. With fewer,
 * points hide between the probes; narrower ones make a lattice. */
#define PROBES_A_POINT 4
#define PROBE_RADIUS 1.4F
/* Each level weighs this much against the last. At 1, the energy would be that of the flat solver's slices.
 */
#define LEVEL_GAIN 0.5

/* Cells of at most this many probes of the finest level part the two sides of a wall. */
enum { WALL_CELL = 128, SHARED_DEPTH = 7 };

/* A run of the finest level's cells. */
typedef struct {
    size_t first, count;
} ProbeCells;

typedef struct {
    MeshJob *job;
    size_t cell_count, cells_a_top_cluster;
    size_t *starts; /* each cell's first particle */
    int depth;      /* of the cells that are being halved */
} ProbeLayer;

static Vec3 normal_of(const MeshJob *job, const Particle *particle) {
    return face_outward(&job->surface.faces[job->pieces.faces[particle->item]]);
}

/* Every cluster of every level must be one whole cell. */
static ProbeCells half_of(const ProbeLayer *layer, ProbeCells cells, bool is_second) {
    const size_t grain = cells.count > layer->cells_a_top_cluster ? layer->cells_a_top_cluster : 1;
    const size_t half = cells.count / grain / 2 * grain;
    return is_second ? (ProbeCells){cells.first + half, cells.count - half} : (ProbeCells){cells.first, half};
}

static void key_by_side_if_wall(const MeshJob *job, Particle *particles, size_t count) {
    enum { SAMPLES = 16 };
    Vec3 sum = {0};
    for (size_t i = 0; i < SAMPLES; i++)
        sum = plus(sum, normal_of(job, &particles[i * count / SAMPLES]));
    if (length_of(sum) > 0.45F * SAMPLES)
        return;

    const Vec3 side = normal_of(job, particles);
    for (size_t i = 0; i < count; i++)
        particles[i].key += 4 * dot(side, normal_of(job, &particles[i]));
}

static void halve(const ProbeLayer *layer, ProbeCells cells) {
    const size_t first = layer->starts[cells.first], count = layer->starts[cells.first + cells.count] - first;
    Particle *particles = layer->job->pieces.particles + first;
    const double mass = fsot_particles_key_widest(particles, count);
    if (count && cells.count <= WALL_CELL && cells.count >= CLUSTER_PROBES)
        key_by_side_if_wall(layer->job, particles, count);

    const ProbeCells second = half_of(layer, cells, true);
    const double share = 1 - (double)second.count / (double)cells.count;
    layer->starts[second.first] = first + fsot_particles_split(particles, count, mass * share);
}

static void halve_fully(const ProbeLayer *layer, ProbeCells cells) {
    if (cells.count < 2 || (cells.count > 1000 && !fsot_progress_poll(layer->job->task.progress)))
        return;
    halve(layer, cells);
    halve_fully(layer, half_of(layer, cells, false));
    halve_fully(layer, half_of(layer, cells, true));
}

/* The bits of `path` lead to a cell at the layer's depth. */
static void halve_at_depth(void *user, size_t path, int thread) {
    const ProbeLayer *layer = user;
    ProbeCells cells = {0, layer->cell_count};
    (void)thread;
    for (int bit = layer->depth - 1; bit >= 0; bit--)
        cells = half_of(layer, cells, path >> bit & 1);

    if (layer->depth == SHARED_DEPTH)
        halve_fully(layer, cells);
    else if (cells.count > 1)
        halve(layer, cells);
}

static void set_probe(const ProbeLayer *layer, int level, size_t probe, Cluster *cluster) {
    const MeshJob *job = layer->job;
    const Particle *first = job->pieces.particles + layer->starts[probe << 2 * level],
                   *end = job->pieces.particles + layer->starts[(probe + 1) << 2 * level];
    double mass = 0, area = 0;
    Vec3 offset = {0}, normal = {0};
    for (const Particle *particle = first; particle < end; particle++) {
        mass += particle->mass;
        area += piece_area(job, particle);
        offset = plus_scaled(offset, minus(particle->at, first->at), particle->mass);
        normal = plus_scaled(normal, normal_of(job, particle), particle->mass);
    }

    /* A lane without a probe lies far outside the unit cube, and reaches nothing. */
    const size_t lane = probe % CLUSTER_PROBES;
    const bool is_there = mass > 1e-12;
    const Vec3 at = is_there ? plus_scaled(first->at, offset, (float)(1 / mass)) : (Vec3){9, 9, 9};
    const float radius = is_there ? PROBE_RADIUS * (float)(1 << level) * spacing_of(job, area, mass) : 1;
    const double share = mass * (double)(layer->cell_count >> 2 * level) / (double)job->problem->point_count;
    normal = unit(normal);
    cluster->x.of[lane] = at.x;
    cluster->y.of[lane] = at.y;
    cluster->z.of[lane] = at.z;
    cluster->normal_x.of[lane] = normal.x;
    cluster->normal_y.of[lane] = normal.y;
    cluster->normal_z.of[lane] = normal.z;
    cluster->inverse_square.of[lane] = 1 / (radius * radius);
    cluster->gain.of[lane] = is_there ? (float)(share * fsot_pow(LEVEL_GAIN, level) / radius) : 0;
}

static void set_cluster(void *user, size_t index, int thread) {
    const ProbeLayer *layer = user;
    const Probes *probes = &layer->job->probes;
    (void)thread;
    if (!fsot_progress_allows(layer->job->task.progress, 64 * index + 63))
        return;

    int level = 0;
    while (index >= probes->first[level + 1])
        level++;
    for (size_t lane = 0; lane < CLUSTER_PROBES; lane++)
        set_probe(layer, level, (index - probes->first[level]) * CLUSTER_PROBES + lane,
                  &probes->clusters[index]);
}

/* The widest probes must span the spacing of the scarcest class. */
static int count_levels(const MeshJob *job) {
    const size_t count = job->problem->point_count;
    size_t scarcest = count;
    for (int g = 0; g < job->groups.count; g++)
        if (job->groups.is_active[g] && job->groups.tightest[g] < scarcest)
            scarcest = job->groups.tightest[g];

    int levels = 2;
    while (levels < MOST_LEVELS && scarcest << 2 * (levels - 2) < count * 2 / 3)
        levels++;
    while (levels > 1 && (size_t)CLUSTER_PROBES << 2 * (levels - 1) > PROBES_A_POINT * count)
        levels--;
    return levels;
}

bool fsot_lay_probes(MeshJob *job) {
    Probes *probes = &job->probes;
    probes->level_count = count_levels(job);
    const size_t top = (size_t)CLUSTER_PROBES << 2 * (probes->level_count - 1);
    const size_t cell_count =
        top * (size_t)greater(1, round(PROBES_A_POINT * (double)job->problem->point_count / (double)top));
    for (int level = 0; level < probes->level_count; level++)
        probes->first[level + 1] = probes->first[level] + (cell_count >> 2 * level) / CLUSTER_PROBES;

    const size_t cluster_count = probes->first[probes->level_count];
    ProbeLayer layer = {job, cell_count, top, .starts = calloc(cell_count + 1, sizeof(size_t))};
    probes->clusters = calloc(cluster_count + 1, sizeof(Cluster));
    const bool has_memory = layer.starts && probes->clusters;
    if (has_memory) {
        const int threads = job->task.options.threads;
        layer.starts[cell_count] = job->pieces.count;
        for (; layer.depth <= SHARED_DEPTH && fsot_progress_poll(job->task.progress); layer.depth++)
            fsot_share(threads, (size_t)1 << layer.depth, 1, halve_at_depth, &layer);
        if (fsot_progress_poll(job->task.progress))
            fsot_share(threads, cluster_count, 64, set_cluster, &layer);
    }
    free(layer.starts);
    return has_memory && fsot_progress_poll(job->task.progress);
}
