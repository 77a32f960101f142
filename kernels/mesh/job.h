/* One call of fsot_solve_mesh, and its steps in order. Each is false when out of memory or cancelled. */
#pragma once

#include "kernels/core/groups.h"
#include "kernels/cpu/mesh_kernels.h"
#include "kernels/mesh/surface.h"
#include "kernels/space/particles.h"

enum { MOST_PLANES = FSOT_MAX_MESH_DENSITIES + 1, MOST_LEVELS = 6 };

/* The surface, cut into pieces a fraction of a spacing across. Planes are the densities, then the uniform. */
typedef struct {
    size_t count;
    Particle *particles; /* whose mass is in points, and whose item indexes the others */
    uint32_t *faces;     /* of each */
    float *masses;       /* one a plane; those of the uniform plane are shares of the area */
    bool is_empty[MOST_PLANES];
} Pieces;

/* Each level's probes are twice as wide as the last one's, and a quarter as many. */
typedef struct {
    int level_count;
    size_t first[MOST_LEVELS + 1]; /* cluster of each level */
    Cluster *clusters;
    PerProbe *targets; /* for each cluster and plane, what its probes count of that */
} Probes;

/* The points, in an order in which neighbours are near. */
typedef struct {
    Site *sites;
    uint32_t *faces;
    uint32_t *indices; /* in the caller's order */
    float *spacings;   /* of all the points, where each began */
} Walkers;

typedef struct {
    const fsot_mesh_problem *problem;
    SolveTask task; /* the classes and options, over a plain square */
    Groups groups;
    const MeshKernels *kernels;
    size_t plane_count;

    Surface surface;
    Pieces pieces;
    Probes probes;
    Walkers walkers;
} MeshJob;

bool fsot_cut_pieces(MeshJob *job);
/* Also puts the pieces in an order in which every run is compact. */
bool fsot_lay_probes(MeshJob *job);
bool fsot_start_walkers(MeshJob *job);
bool fsot_survey_targets(MeshJob *job);
bool fsot_relax_walkers(MeshJob *job);
/* Fails with a message of its own where the footprints do not fit. */
fsot_status fsot_part_footprints(MeshJob *job);

/* Writes every plane's density at a place. */
void fsot_densities_at(const MeshJob *job, Footing footing, float *values);
/* Whether a group's points may end there. */
bool fsot_is_home(const MeshJob *job, uint32_t group, Footing footing);

static inline Footing walker_footing(const Walkers *walkers, size_t index) {
    return (Footing){walkers->sites[index].at, walkers->faces[index]};
}

static inline void set_walker(const MeshJob *job, size_t index, Footing footing) {
    job->walkers.sites[index].at = footing.at;
    job->walkers.sites[index].normal = face_outward(&job->surface.faces[footing.face]);
    job->walkers.faces[index] = footing.face;
}

static inline double piece_area(const MeshJob *job, const Particle *particle) {
    return job->surface.area * job->pieces.masses[(particle->item + 1) * job->plane_count - 1];
}

/* Where points are sparser than this many mean spacings, they are spread as if they were not. */
static inline float spacing_of(const MeshJob *job, double area, double points) {
    const double most = 16 * sqrt(job->surface.area / (double)job->problem->point_count);
    return (float)lesser(most, sqrt(area / points));
}
