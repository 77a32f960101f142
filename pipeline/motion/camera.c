#include "pipeline/motion/camera.h"

#include "pipeline/base/hash.h"

#include <math.h>

enum { TERMS = 6 };

typedef struct {
    const Matches *matches;
    size_t count;
    float noise;
    double side; /* of the frame, to keep the terms of one size */
} Evidence;

/* Faint texture counts nearly as much as bold, so that a road outvotes the car on it. */
static StructureTensor even_tensor(const Match *match, float noise) {
    const float scale = 1 / (match->tensor.xx + match->tensor.yy + 2 * noise + match->cost);
    return (StructureTensor){scale * match->tensor.xx, scale * match->tensor.xy, scale * match->tensor.yy};
}

/* From 1, where the camera takes a block across its edges as it was seen to go, to 0 well beyond `tolerance`.
 */
static double agreement(const Camera *camera, const Match *match, double tolerance) {
    const Vec2 shift = camera_shift(camera, match_centre(match));
    const StructureTensor tensor = match->tensor;
    const double x = shift.x - match->shift.x, y = shift.y - match->shift.y;
    const double square =
        (tensor.xx * x * x + 2 * tensor.xy * x * y + tensor.yy * y * y) / (tensor.xx + tensor.yy + 1e-12);
    const double near = 1 / (1 + square / (tolerance * tolerance));
    return near * near;
}

/* Normal equations, with the right side in the last column. */
typedef double Equations[TERMS][TERMS + 1];

static void add_match(Equations equations, const Evidence *evidence, const Match *match, double weight) {
    const Vec2 centre = match_centre(match);
    const StructureTensor tensor = even_tensor(match, evidence->noise);
    const double basis[3] = {1, centre.x / evidence->side, centre.y / evidence->side};
    const double hold[2][2] = {{tensor.xx, tensor.xy}, {tensor.xy, tensor.yy}};
    for (int row = 0; row < TERMS; row++) {
        const double *own = hold[row / 3], scaled = weight * basis[row % 3];
        for (int column = 0; column < TERMS; column++)
            equations[row][column] += scaled * own[column / 3] * basis[column % 3];
        equations[row][TERMS] += scaled * (own[0] * match->shift.x + own[1] * match->shift.y);
    }
}

/* They are positive definite, so need no pivots. What the blocks leave open stays at 0. */
static Camera solve(Equations equations, const Evidence *evidence) {
    for (int row = 0; row < TERMS; row++)
        equations[row][row] += 1e-4;
    for (int pivot = 0; pivot < TERMS; pivot++)
        for (int row = 0; row < TERMS; row++) {
            const double factor = row == pivot ? 0 : equations[row][pivot] / equations[pivot][pivot];
            for (int column = pivot; column <= TERMS; column++)
                equations[row][column] -= factor * equations[pivot][column];
        }

    Camera camera;
    for (int row = 0; row < TERMS; row++)
        camera.terms[row / 3][row % 3] =
            equations[row][TERMS] / equations[row][row] / (row % 3 ? evidence->side : 1);
    return camera;
}

static double support_of(const Evidence *evidence, const Camera *camera) {
    const size_t stride = evidence->count / 500 | 1;
    double support = 0;
    for (size_t i = 0; i < evidence->count; i += stride) {
        const Match *match = &evidence->matches->list[i];
        const StructureTensor tensor = even_tensor(match, evidence->noise);
        support += (tensor.xx + tensor.yy) * agreement(camera, match, 0.6);
    }
    return support;
}

/* The best of many cameras that each fit a few firm blocks. */
static Camera first_guess(const Evidence *evidence) {
    enum { GUESSES = 60, BLOCKS_A_GUESS = 5, DRAWS = 6 };
    Camera best = {0};
    double most = support_of(evidence, &best);
    uint64_t random = 0;
    for (int guess = 0; guess < GUESSES; guess++) {
        Equations equations = {{0}};
        for (int block = 0; block < BLOCKS_A_GUESS; block++) {
            const Match *firmest = NULL;
            float firmness = -1;
            for (int draw = 0; draw < DRAWS; draw++) {
                random = hash_bytes(random, &draw, sizeof draw);
                const Match *match = &evidence->matches->list[random % evidence->count];
                const StructureTensor tensor = even_tensor(match, evidence->noise);
                if (!firmest || tensor.xx * tensor.yy - tensor.xy * tensor.xy > firmness) {
                    firmness = tensor.xx * tensor.yy - tensor.xy * tensor.xy;
                    firmest = match;
                }
            }
            add_match(equations, evidence, firmest, 1);
        }

        const Camera camera = solve(equations, evidence);
        const double support = support_of(evidence, &camera);
        if (support > most) {
            most = support;
            best = camera;
        }
    }
    return best;
}

/* On a plain ground, a moving thing and a pan look alike. A pan shows in many parts of the frame. */
static bool is_seen_to_move(const Evidence *evidence, const Camera *camera, Plane before, Plane after) {
    enum { SIDE = 6, LEAST_PARTS = 13 };
    const Matches *matches = evidence->matches;
    int votes[SIDE * SIDE] = {0};
    for (size_t i = 0; i < evidence->count; i++) {
        const Match *match = &matches->list[i];
        const float moving = match_cost(before, after, match, camera_shift(camera, match_centre(match)));
        const float still = match_cost(before, after, match, (Vec2){0, 0});
        const size_t part = i / matches->columns * SIDE / matches->rows * SIDE +
                            i % matches->columns * SIDE / matches->columns;
        votes[part] += is_worse(still, moving, evidence->noise) - is_worse(moving, still, evidence->noise);
    }

    int agreeing = 0, opposing = 0;
    for (int part = 0; part < SIDE * SIDE; part++) {
        agreeing += votes[part] > 1;
        opposing += votes[part] < -1;
    }
    return agreeing >= LEAST_PARTS && agreeing > opposing;
}

Camera camera_fit(const Context *context, const Matches *matches, Plane before, Plane after, float noise) {
    static const double tolerances[] = {1.5, 0.8, 0.4, 0.25, 0.25};
    const Evidence evidence = {matches, (size_t)matches->columns * matches->rows, noise,
                               fmax(before.width, before.height)};
    Camera camera = first_guess(&evidence);
    for (size_t round = 0; round < COUNT_OF(tolerances) && context_continues(context); round++) {
        Equations equations = {{0}};
        for (const Match *match = matches->list; match < matches->list + evidence.count; match++)
            add_match(equations, &evidence, match, agreement(&camera, match, tolerances[round]));
        camera = solve(equations, &evidence);
    }
    return is_seen_to_move(&evidence, &camera, before, after) ? camera : (Camera){0};
}
