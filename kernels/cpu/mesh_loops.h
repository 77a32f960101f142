/* The mesh solver's loops, which each instruction set compiles for itself. PerProbe never mix, so all give
 * the same bits. */
#pragma once

#include "kernels/cpu/mesh_kernels.h"

/* 1 at the probe, and 0 at its radius. */
static inline float closeness_to(const Cluster *cluster, int lane, const Site *site) {
    const float x = site->at.x - cluster->x.of[lane], y = site->at.y - cluster->y.of[lane],
                z = site->at.z - cluster->z.of[lane];
    return 1 - (x * x + y * y + z * z) * cluster->inverse_square.of[lane];
}

/* A probe does not see what faces away from it, so each side of a thin wall is even by itself. */
static inline float visibility_to(const Cluster *cluster, int lane, const Site *site) {
    const float cosine = site->normal.x * cluster->normal_x.of[lane] +
                         site->normal.y * cluster->normal_y.of[lane] +
                         site->normal.z * cluster->normal_z.of[lane];
    const float visibility = cosine + cosine + 1.7F, capped = visibility < 1 ? visibility : 1;
    return capped > 0 ? capped : 0;
}

/* The weights, and their slopes but for a factor. */
static inline void weigh_site(const Cluster *cluster, Site site, PerProbe *weights, PerProbe *slopes) {
#pragma omp simd
    for (int lane = 0; lane < CLUSTER_PROBES; lane++) {
        const float closeness = closeness_to(cluster, lane, &site), within = closeness > 0 ? closeness : 0;
        slopes->of[lane] = (within * within) * (within * visibility_to(cluster, lane, &site));
        weights->of[lane] = slopes->of[lane] * within;
    }
}

static inline void add_lanes(PerProbe *sum, const PerProbe *values, float factor) {
#pragma omp simd
    for (int lane = 0; lane < CLUSTER_PROBES; lane++)
        sum->of[lane] += factor * values->of[lane];
}

static size_t select_sites(const Cluster *cluster, const Site *sites, uint32_t *list, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const Site site = sites[list[i]];
        int is_reached = 0;
#pragma omp simd reduction(| : is_reached)
        for (int lane = 0; lane < CLUSTER_PROBES; lane++)
            is_reached |= closeness_to(cluster, lane, &site) > 0;
        list[kept] = list[i];
        kept += is_reached;
    }
    return kept;
}

static void survey_sites(const Cluster *cluster, const Site *sites, size_t count, const float *masses,
                         size_t plane_count, PerProbe *targets) {
    const Cluster probes = *cluster;
    for (size_t i = 0; i < count; i++) {
        PerProbe weights, slopes;
        weigh_site(&probes, sites[i], &weights, &slopes);
        for (size_t plane = 0; plane < plane_count; plane++)
            add_lanes(&targets[plane], &weights, masses[sites[i].group * plane_count + plane]);
    }
}

/* For each group that is present: by how much its classes are over their targets. Clears the counts. */
static inline void find_excesses(const PerProbe *targets, const SliceTally *tally, size_t present_count) {
    for (size_t i = 0; i < present_count; i++) {
        const size_t group = tally->present[i];
        const float *coupling = tally->coupling + group * tally->group_count;
        PerProbe excess = {0};
        for (size_t other = 0; other < present_count; other++)
            add_lanes(&excess, &tally->counts[tally->present[other]], coupling[tally->present[other]]);
        for (size_t plane = 0; plane < tally->plane_count; plane++)
            add_lanes(&excess, &targets[plane], -tally->demand[group * tally->plane_count + plane]);
        tally->excesses[group] = excess;
    }

    for (size_t i = 0; i < present_count; i++) {
        tally->counts[tally->present[i]] = (PerProbe){0};
        tally->is_seen[tally->present[i]] = 0;
    }
}

static void push_sites(const Cluster *cluster, const PerProbe *targets, const SliceTally *given,
                       const Site *sites, const uint32_t *list, size_t count, LanePush *pushes) {
    const Cluster probes = *cluster;
    const SliceTally tally = *given;
    size_t present_count = 0;
    for (size_t i = 0; i < count; i++) {
        const Site site = sites[list[i]];
        weigh_site(&probes, site, &tally.weights[i], &tally.slopes[i]);
        add_lanes(&tally.counts[site.group], &tally.weights[i], 1);

        tally.present[present_count] = site.group;
        present_count += !tally.is_seen[site.group];
        tally.is_seen[site.group] = 1;
    }

    find_excesses(targets, &tally, present_count);

    for (size_t i = 0; i < count; i++) {
        const Site site = sites[list[i]];
        LanePush *push = &pushes[list[i]];
        const float own_share = tally.own_shares[site.group];
#pragma omp simd
        for (int lane = 0; lane < CLUSTER_PROBES; lane++) {
            const float excess = tally.excesses[site.group].of[lane] - own_share * tally.weights[i].of[lane];
            const float strength = tally.slopes[i].of[lane] * probes.gain.of[lane] * excess;
            push->x.of[lane] += strength * (site.at.x - probes.x.of[lane]);
            push->y.of[lane] += strength * (site.at.y - probes.y.of[lane]);
            push->z.of[lane] += strength * (site.at.z - probes.z.of[lane]);
        }
    }
}

static const MeshKernels mesh_kernels = {select_sites, survey_sites, push_sites};
