/* What each probe would count if the points followed their densities exactly. */
#include "kernels/mesh/blocks.h"

#include <stdlib.h>

enum { BATCH = 128 };

typedef struct {
    const MeshJob *job;
    BoxTree tree; /* of the particles */
} Surveyor;

typedef struct {
    const MeshJob *job;
    size_t cluster, count;
    Site sites[BATCH];
} ProbeBatch;

static void flush(ProbeBatch *batch) {
    const MeshJob *job = batch->job;
    job->kernels->survey(&job->probes.clusters[batch->cluster], batch->sites, batch->count,
                         job->pieces.masses, job->plane_count,
                         job->probes.targets + batch->cluster * job->plane_count);
    batch->count = 0;
}

static void add_piece(void *user, size_t index) {
    ProbeBatch *batch = user;
    const MeshJob *job = batch->job;
    const Particle *particle = &job->pieces.particles[index];
    const Face *face = &job->surface.faces[job->pieces.faces[particle->item]];
    batch->sites[batch->count++] = (Site){particle->at, face_outward(face), particle->item};
    if (batch->count == BATCH)
        flush(batch);
}

static void survey_cluster(void *user, size_t index, int thread) {
    const Surveyor *surveyor = user;
    (void)thread;
    if (!fsot_progress_allows(surveyor->job->task.progress, 256 * index + 255))
        return;

    ProbeBatch batch = {surveyor->job, .cluster = index};
    fsot_boxes_visit(&surveyor->tree, fsot_cluster_reach(&surveyor->job->probes.clusters[index]), add_piece,
                     &batch);
    flush(&batch);
}

static Bounds box_of_particle(const void *particles, size_t index) {
    return bounds_around(((const Particle *)particles)[index].at, 0);
}

bool fsot_survey_targets(MeshJob *job) {
    Probes *probes = &job->probes;
    const size_t count = probes->first[probes->level_count];
    Surveyor surveyor = {job, {job->pieces.count, box_of_particle, .subject = job->pieces.particles}};
    probes->targets = calloc(count * job->plane_count, sizeof(PerProbe));

    const bool is_ready = probes->targets && fsot_boxes_fit(&surveyor.tree, job->task.progress);
    if (is_ready)
        fsot_share(job->task.options.threads, count, 16, survey_cluster, &surveyor);
    fsot_boxes_free(&surveyor.tree);
    return is_ready && fsot_progress_poll(job->task.progress);
}
