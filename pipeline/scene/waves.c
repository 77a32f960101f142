#include "pipeline/scene/waves.h"

/* One later than the latest scattered kind that it is tied to, or follows. */
static int earliest_wave(const World *world, const Kind *kind) {
    int wave = 0;
    for (const Tie *tie = kind->habit.ties; tie < kind->habit.ties + kind->habit.tie_count; tie++) {
        const Kind *other = &world->kinds[tie->kind];
        if (!tie->path && !other->rows.path && other->wave >= wave)
            wave = other->wave + 1;
    }
    for (int k = 0; k < world->kind_count; k++)
        if (kind->follows >> k & 1 && world->kinds[k].wave >= wave)
            wave = world->kinds[k].wave + 1;
    return wave;
}

bool world_order_waves(Context *context, World *world) {
    world->wave_count = 1;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (Kind *kind = world->kinds; kind < world->kinds + world->kind_count; kind++) {
            const int wave = earliest_wave(world, kind);
            if (wave >= world->kind_count)
                return misuse(context,
                              "'%s' must wait for kinds that are near or avoid one another in a circle; "
                              "one of them must go first",
                              kind->name);
            has_changed |= wave != kind->wave;
            kind->wave = wave;
            world->wave_count = wave < world->wave_count ? world->wave_count : wave + 1;
        }
    }
    return true;
}

/* Returns the bits of the kinds with much smaller footprints, if those stand closer than one of its own is
 * wide. Solved together with it, they would be pushed out of its footprints and heap up round them. */
static uint32_t find_displaced(const Classes *classes, size_t point_count, int kind) {
    const World *world = classes->world;
    const double footprint = world->kinds[kind].footprint,
                 area = world->mesh ? world->mesh->area : world->width * world->depth;
    uint32_t smaller = 0;
    double count = 0;
    for (int k = 0; k < world->kind_count; k++)
        if (2 * world->kinds[k].footprint < footprint && world->kinds[k].wave == world->kinds[kind].wave) {
            smaller |= 1U << k;
            count += (classes->edges[k + 1] - classes->edges[k]) * (double)point_count;
        }
    const bool has_objects = first_point_at(classes->edges[kind + 1], point_count) >
                             first_point_at(classes->edges[kind], point_count);
    return has_objects && count * footprint * footprint > area ? smaller : 0;
}

const Classes *classes_with_large_first(Pool *pool, const Classes *classes, size_t point_count) {
    Classes *ordered = pool_copy(pool, classes, 1, sizeof *classes);
    World *world = pool_copy(pool, classes->world, 1, sizeof *world);
    Kind *kinds = pool_copy(pool, classes->world->kinds, classes->world->kind_count, sizeof *kinds);
    if (!ordered || !world || !kinds)
        return NULL;
    ordered->world = world;
    world->kinds = kinds;

    bool has_changed = false;
    for (int large = 0; large < world->kind_count; large++) {
        const uint32_t displaced = find_displaced(classes, point_count, large);
        for (int k = 0; k < world->kind_count; k++)
            if (displaced >> k & 1 && !kinds[k].rows.path) {
                kinds[k].follows |= 1U << large;
                has_changed = true;
            }
    }

    /* Ties that ask for another order come first. */
    return has_changed && world_order_waves(&(Context){0}, world) ? ordered : classes;
}

void classes_add_wave(Pool *pool, Classes *classes, const World *world, int wave) {
    bool members[MAX_GROUPS] = {false};
    int count = 0;
    for (int k = 0; k < world->kind_count; k++) {
        members[k] = world->kinds[k].wave == wave && !world->kinds[k].rows.path;
        count += members[k];
    }
    classes_add_each_and_whole(pool, classes, members, isnan(world->whole) ? count / 3.0 : world->whole);

    for (int k = 0; k < world->kind_count; k++) {
        const Kind *kind = &world->kinds[k];
        const fsot_term own = {k, 1};
        const double from = classes->edges[k], to = classes->edges[k + 1];
        if (members[k] && (kind->varies_in_colour || kind->varies_in_size) && to > from)
            classes_add_ramps(pool, classes, from, to, classes->density_count ? &own : NULL, 4);
    }
}

bool wave_begin(Pool *pool, const Classes *all, size_t point_count, int number, const fsot_density *densities,
                Wave *wave) {
    const World *world = all->world;
    double counts[MOST_KINDS] = {0};
    wave->count = 0;
    for (int k = 0; k < world->kind_count; k++) {
        const size_t count =
            first_point_at(all->edges[k + 1], point_count) - first_point_at(all->edges[k], point_count);
        counts[k] = world->kinds[k].wave == number ? (double)count : 0;
        wave->firsts[k] = wave->count;
        wave->count += (size_t)counts[k];
    }
    wave->firsts[world->kind_count] = wave->count;

    classes_begin(&wave->classes, world->kind_count, counts);
    wave->classes.aspect = all->aspect;
    for (int k = 0; densities && k < world->kind_count; k++)
        classes_add_density(pool, &wave->classes, densities[k]);
    classes_add_wave(pool, &wave->classes, world, number);
    return context_continues(pool->context);
}
