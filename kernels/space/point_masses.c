#include "kernels/space/point_masses.h"

double fsot_motes_key_widest(Mote *motes, size_t count) {
    Bounds box = NO_BOUNDS;
    double mass = 0;
    for (size_t i = 0; i < count; i++) {
        box = bounds_with(box, motes[i].at);
        mass += motes[i].mass;
    }

    /* A little askew, so that the rows of a regular mesh do not tie. */
    const Vec3 sides = minus(box.high, box.low);
    Vec3 axis = {0.013F, 0.007F, 1};
    if (sides.x >= sides.y && sides.x >= sides.z)
        axis = (Vec3){1, 0.013F, 0.007F};
    else if (sides.y >= sides.z)
        axis = (Vec3){0.007F, 1, 0.013F};

    for (size_t i = 0; i < count; i++)
        motes[i].key = dot(minus(motes[i].at, box.low), axis);
    return mass;
}

static void swap(Mote *a, Mote *b) {
    const Mote held = *a;
    *a = *b;
    *b = held;
}

/* Items break ties, so that many motes in one place still split evenly. */
static bool comes_before(const Mote *a, const Mote *b) {
    return (a->key < b->key) | ((a->key == b->key) & (a->item < b->item));
}

/* Every mote is swapped, whichever side it is on: a branch there could not be predicted. Returns where the
 * pivot ends. */
static size_t partition(Mote *motes, size_t count, size_t pivot_index) {
    swap(&motes[pivot_index], &motes[count - 1]);
    const Mote pivot = motes[count - 1];
    size_t before = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        const bool is_before = comes_before(&motes[i], &pivot);
        swap(&motes[i], &motes[before]);
        before += is_before;
    }
    swap(&motes[before], &motes[count - 1]);
    return before;
}

static size_t middle_of_three(const Mote *motes, size_t a, size_t b, size_t c) {
    const bool rises = comes_before(&motes[a], &motes[b]);
    if (rises == comes_before(&motes[b], &motes[c]))
        return b;
    return rises == comes_before(&motes[a], &motes[c]) ? c : a;
}

size_t fsot_motes_split(Mote *motes, size_t count, double mass) {
    size_t first = 0;
    while (count) {
        Mote *rest = motes + first;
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
