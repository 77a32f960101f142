/* Where points begin: each group's at equal steps of its mass along the pieces, so that every cell has its
 * share to within a point. */
#include "kernels/core/random.h"
#include "kernels/mesh/job.h"

#include <stdlib.h>

typedef struct {
    double mass;  /* of the pieces so far, in points */
    double scale; /* which makes that come to the group's count */
    double next;  /* the mass at which the next point goes */
    size_t placed;
} Dealer;

/* Groups are dealt out of step, so that unions start spread as well. The step wanders, or all points could
 * lie to one side of their cells. */
static double mass_of_stratum(int group, size_t stratum, uint64_t seed) {
    const double wander = 0.2879 * (double)stratum;
    const double phase = fsot_random_unit(&(FsotRandom){seed}) + group * FSOT_GOLDEN + wander;
    return (double)stratum + 0.001 + 0.998 * (phase - floor(phase));
}

static double home_mass(const MeshJob *job, int group, const Particle *particle) {
    const Mixture *home = &job->groups.homes[group];
    const float *masses = job->pieces.masses + particle->item * job->plane_count;
    double mass = 0;
    for (int i = 0; i < home->count; i++)
        mass += home->terms[i].share * masses[home->terms[i].density];
    return greater(0, mass);
}

/* The pieces of a regular mesh form a lattice, and one may get several points. So each is shaken. */
static void set_down(const MeshJob *job, size_t walker, const Particle *particle, int group, size_t stratum) {
    const Groups *groups = &job->groups;
    const size_t index = groups->first[group] +
                         fsot_index_of_stratum(stratum, groups->first[group + 1] - groups->first[group]);
    const Footing centre = {particle->at, job->pieces.faces[particle->item]};
    const float spacing = spacing_of(job, piece_area(job, particle), particle->mass);

    FsotRandom random = fsot_random_stream(job->task.options.seed, index + 1);
    float shake[3];
    for (int axis = 0; axis < 3; axis++)
        shake[axis] = 0.5F * spacing * (float)(fsot_random_unit(&random) - 0.5);
    const Vec3 move = flattened(vector_of(shake), job->surface.faces[centre.face].normal);
    const Footing shaken = fsot_surface_walk(&job->surface, centre, move);

    set_walker(job, walker, fsot_is_home(job, group, shaken) ? shaken : centre);
    job->walkers.sites[walker].group = group;
    job->walkers.indices[walker] = (uint32_t)index;
    job->walkers.spacings[walker] = spacing;
}

static void prepare_dealers(const MeshJob *job, Dealer *dealers) {
    const Groups *groups = &job->groups;
    for (size_t i = 0; i < job->pieces.count && fsot_progress_lasts(job->task.progress, i); i++)
        for (int g = 0; g < groups->count; g++)
            dealers[g].scale += home_mass(job, g, &job->pieces.particles[i]);

    for (int g = 0; g < groups->count; g++) {
        dealers[g].scale = (double)(groups->first[g + 1] - groups->first[g]) / dealers[g].scale;
        dealers[g].next = mass_of_stratum(g, 0, job->task.options.seed);
    }
}

bool fsot_start_walkers(MeshJob *job) {
    const size_t count = job->problem->point_count;
    Walkers *walkers = &job->walkers;
    *walkers = (Walkers){calloc(count, sizeof(Site)), calloc(count, sizeof(uint32_t)),
                         calloc(count, sizeof(uint32_t)), calloc(count, sizeof(float))};
    if (!walkers->sites || !walkers->faces || !walkers->indices || !walkers->spacings)
        return false;

    Dealer dealers[MAX_COUPLED_GROUPS] = {0};
    prepare_dealers(job, dealers);

    size_t walker = 0;
    for (size_t i = 0; i < job->pieces.count && fsot_progress_allows(job->task.progress, i); i++) {
        const Particle *particle = &job->pieces.particles[i];
        for (int g = 0; g < job->groups.count; g++) {
            Dealer *dealer = &dealers[g];
            dealer->mass += dealer->scale * home_mass(job, g, particle);
            while (dealer->next < dealer->mass) {
                set_down(job, walker++, particle, g, dealer->placed++);
                dealer->next = mass_of_stratum(g, dealer->placed, job->task.options.seed);
            }
        }
    }
    return fsot_progress_poll(job->task.progress);
}
