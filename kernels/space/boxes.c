#include "kernels/space/boxes.h"

#include "kernels/space/particles.h"

#include <stdlib.h>

/* Node n has the children 2n and 2n + 1, which halve its run of items. The root is 1. */
enum { LEAF_ITEMS = 8, MOST_DEPTH = 40 };

typedef struct {
    size_t node, first, count;
} Branch;

static Branch child_of(Branch branch, bool is_second) {
    const size_t half = branch.count / 2;
    if (is_second)
        return (Branch){2 * branch.node + 1, branch.first + half, branch.count - half};
    return (Branch){2 * branch.node, branch.first, half};
}

static size_t item_at(const BoxTree *tree, size_t place) {
    return tree->order ? tree->order[place] : place;
}

static void order_particles(Progress *progress, Particle *particles, size_t count) {
    if (count <= LEAF_ITEMS || (count > POLL_INTERVAL && !fsot_progress_poll(progress)))
        return;

    const size_t half = count / 2;
    fsot_particles_key_widest(particles, count);
    fsot_particles_split(particles, count, (double)half);
    order_particles(progress, particles, half);
    order_particles(progress, particles + half, count - half);
}

bool fsot_boxes_build(BoxTree *tree, Progress *progress) {
    Particle *particles = calloc(tree->count + 1, sizeof *particles);
    tree->order = calloc(tree->count + 1, sizeof *tree->order);
    if (!particles || !tree->order) {
        free(particles);
        return false;
    }

    for (size_t i = 0; i < tree->count; i++)
        particles[i] =
            (Particle){bounds_centre(tree->box_of(tree->subject, i)), .mass = 1, .item = (uint32_t)i};
    order_particles(progress, particles, tree->count);
    for (size_t i = 0; i < tree->count; i++)
        tree->order[i] = particles[i].item;
    free(particles);
    return fsot_boxes_fit(tree, progress);
}

static Bounds fit_branch(const BoxTree *tree, Progress *progress, Branch branch) {
    Bounds box = NO_BOUNDS;
    if (branch.count <= LEAF_ITEMS) {
        for (size_t i = 0; i < branch.count; i++)
            box = bounds_joined(box, tree->box_of(tree->subject, item_at(tree, branch.first + i)));
    } else if (branch.count < 16 * (size_t)POLL_INTERVAL || fsot_progress_poll(progress)) {
        box = fit_branch(tree, progress, child_of(branch, false));
        box = bounds_joined(box, fit_branch(tree, progress, child_of(branch, true)));
    }
    tree->nodes[branch.node] = box;
    return box;
}

bool fsot_boxes_fit(BoxTree *tree, Progress *progress) {
    size_t leaves = 1;
    while (leaves * LEAF_ITEMS < tree->count)
        leaves *= 2;
    if (!tree->nodes)
        tree->nodes = calloc(2 * leaves, sizeof *tree->nodes);
    if (!tree->nodes)
        return false;

    fit_branch(tree, progress, (Branch){1, 0, tree->count});
    return fsot_progress_poll(progress);
}

void fsot_boxes_free(BoxTree *tree) {
    free(tree->order);
    free(tree->nodes);
    *tree = (BoxTree){0};
}

void fsot_boxes_visit(const BoxTree *tree, Bounds box, void (*visit)(void *user, size_t item), void *user) {
    Branch waiting[MOST_DEPTH];
    waiting[0] = (Branch){1, 0, tree->count};
    for (int depth = 1; depth;) {
        const Branch branch = waiting[--depth];
        if (!bounds_meet(box, tree->nodes[branch.node]))
            continue;
        if (branch.count > LEAF_ITEMS) {
            waiting[depth++] = child_of(branch, true);
            waiting[depth++] = child_of(branch, false);
            continue;
        }
        for (size_t i = 0; i < branch.count; i++)
            visit(user, item_at(tree, branch.first + i));
    }
}

static float distance_to_box(Bounds box, Vec3 at) {
    return length_of(minus(at, lowest(box.high, highest(box.low, at))));
}

static void search_branch(const BoxTree *tree, Branch branch, Nearest *nearest) {
    if (branch.count <= LEAF_ITEMS) {
        for (size_t i = 0; i < branch.count; i++) {
            const size_t item = item_at(tree, branch.first + i);
            const float distance = nearest->distance_to(tree->subject, item, nearest->at);
            if (distance < nearest->distance) {
                nearest->distance = distance;
                nearest->item = item;
            }
        }
        return;
    }

    const float distances[2] = {distance_to_box(tree->nodes[2 * branch.node], nearest->at),
                                distance_to_box(tree->nodes[2 * branch.node + 1], nearest->at)};
    const bool nearer = distances[1] < distances[0];
    if (distances[nearer] <= nearest->distance)
        search_branch(tree, child_of(branch, nearer), nearest);
    if (distances[!nearer] <= nearest->distance)
        search_branch(tree, child_of(branch, !nearer), nearest);
}

bool fsot_boxes_nearest(const BoxTree *tree, Nearest *nearest) {
    const float limit = nearest->distance;
    search_branch(tree, (Branch){1, 0, tree->count}, nearest);
    return nearest->distance < limit;
}
