#include "kernels/space/particles.h"

double fsot_particles_key_widest(Particle *particles, size_t count) {
    Bounds box = NO_BOUNDS;
    double mass = 0;
    for (size_t i = 0; i < count; i++) {
        box = bounds_with(box, particles[i].at);
        mass += particles[i].mass;
    }

    /* A little askew, so that the rows of a regular mesh do not tie. */
    const Vec3 sides = minus(box.high, box.low);
    Vec3 axis = {0.013F, 0.007F, 1};
    if (sides.x >= sides.y && sides.x >= sides.z)
        axis = (Vec3){1, 0.013F, 0.007F};
    else if (sides.y >= sides.z)
        axis = (Vec3){0.007F, 1, 0.013F};

    for (size_t i = 0; i < count; i++)
        particles[i].key = dot(minus(particles[i].at, box.low), axis);
    return mass;
}

static void swap(Particle *a, Particle *b) {
    const Particle held = *a;
    *a = *b;
    *b = held;
}

/* Items break ties, so that many particles in one place still split evenly. */
static bool comes_before(const Particle *a, const Particle *b) {
    return (a->key < b->key) | ((a->key == b->key) & (a->item < b->item));
}

/* Every particle is swapped, whichever side it is on: a branch there could not be predicted. Returns where
 * the pivot ends. */
static size_t partition(Particle *particles, size_t count, size_t pivot_index) {
    swap(&particles[pivot_index], &particles[count - 1]);
    const Particle pivot = particles[count - 1];
    size_t before = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const bool is_before = comes_before(&particles[i], &pivot);
        swap(&particles[i], &particles[before]);
        before += is_before;
    }
    swap(&particles[before], &particles[count - 1]);
    return before;
}

static size_t middle_of_three(const Particle *particles, size_t a, size_t b, size_t c) {
    const bool rises = comes_before(&particles[a], &particles[b]);
    if (rises == comes_before(&particles[b], &particles[c]))
        return b;
    return rises == comes_before(&particles[a], &particles[c]) ? c : a;
}

size_t fsot_particles_split(Particle *particles, size_t count, double mass) {
    size_t first = 0;
    while (count) {
        Particle *rest = particles + first;
        const size_t before =
            partition(rest, count, middle_of_three(rest, count / 5, count / 2, count * 6 / 7));
        double mass_before = 0;
        for (size_t i = 0; i < before; i++)
            mass_before += rest[i].mass;

        if (mass_before + rest[before].mass / 2 > mass) {
            count = before;
        } else {
            mass -= mass_before + rest[before].mass;
            first += before + 1;
            count -= before + 1;
        }
    }
    return first;
}
