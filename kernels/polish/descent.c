#include "kernels/polish/descent.h"
#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"

/* In spacings: the furthest that a dot moves in one sweep. */
#define MOST_TRAVEL 2.0F
/* A radius changes by this share of itself, for each spacing that a dot would move. */
#define SIZE_RATE 0.25F

bool fsot_may_stand(const Patch *patch, int ink, float x, float y) {
    const fsot_print *print = &patch->polish->print;
    double u = coordinate_of(patch, 0, x), v = coordinate_of(patch, 1, y);
    if (print->domain == FSOT_DISC && (u - 0.5) * (u - 0.5) + (v - 0.5) * (v - 0.5) > 0.25)
        return false;
    return density_at(print->mask, u, v) > 0 &&
           density_at(print->densities ? &print->densities[ink] : NULL, u, v) > 0;
}

/* An ink's density, for a quick look at it from the window. A float's rounding may take it to the next pixel.
 */
typedef struct {
    const float *values; /* NULL if it takes more than this to tell */
    int sides[2];
    float scale[2], offset[2];
} InkGround;

static InkGround ground_of(const Patch *patch, int ink) {
    static const float everywhere = 1;
    const Polish *polish = patch->polish;
    const fsot_print *print = &polish->print;
    if (print->domain != FSOT_BOUNDED || (print->mask && print->mask->values))
        return (InkGround){0};
    if (!print->densities || !print->densities[ink].values)
        return (InkGround){&everywhere, .sides = {1, 1}};

    const fsot_density *density = &print->densities[ink];
    InkGround ground = {density->values, .sides = {density->width, density->height}};
    for (int axis = 0; axis < 2; axis++) {
        const double pixels_a_node = ground.sides[axis] * polish->node_share[axis];
        ground.scale[axis] = (float)(pixels_a_node / SAMPLES_A_NODE);
        ground.offset[axis] = (float)(pixels_a_node * patch->corner[axis]);
    }
    return ground;
}

static inline size_t pixel_of(const InkGround *ground, int axis, float at) {
    const int pixel = (int)(at * ground->scale[axis] + ground->offset[axis]);
    return pixel < ground->sides[axis] ? pixel : ground->sides[axis] - 1;
}

static inline bool seems_open(const Patch *patch, const InkGround *grounds, int ink, float x, float y) {
    const InkGround *ground = &grounds[ink];
    if (!ground->values)
        return fsot_may_stand(patch, ink, x, y);
    return ground->values[pixel_of(ground, 1, y) * ground->sides[0] + pixel_of(ground, 0, x)] > 0;
}

/* A dot that would leave its ink's ground slides along its edge. */
static void move_dots(const Patch *patch, const InkGround *grounds) {
    const Dots dots = patch->dots;
    for (int i = 0; i < patch->movers.count; i++) {
        const float x = patch->movers.next[0][i], y = patch->movers.next[1][i];
        if (seems_open(patch, grounds, dots.inks[i], x, y)) {
            dots.x[i] = x;
            dots.y[i] = y;
        } else if (seems_open(patch, grounds, dots.inks[i], x, dots.y[i])) {
            dots.x[i] = x;
        } else if (seems_open(patch, grounds, dots.inks[i], dots.x[i], y)) {
            dots.y[i] = y;
        }
    }
}

/* What hangs over the picture's edge costs nothing, so spare dots would drift there and fray it. */
static void set_bounds(const Patch *patch, PolishStep *step) {
    const Polish *polish = patch->polish;
    step->clearance = wraps(polish) ? -INFINITY : 0.7F;
    for (int axis = 0; axis < 2; axis++) {
        step->low[axis] = (float)(-patch->corner[axis] * SAMPLES_A_NODE);
        step->high[axis] = (float)((polish->size[axis] - patch->corner[axis]) * SAMPLES_A_NODE);
        step->window[axis] = (float)((axis ? patch->eye->height : patch->eye->width) * SAMPLES_A_NODE);
    }
}

static PolishStep step_at(const Patch *patch, int number) {
    const Polish *polish = patch->polish;
    const PolishPlan *plan = &polish->plan;
    const StepSize *pace = &polish->pace;
    const float spacing = (float)plan->vision.spacing;
    const float cooling = fminf(1, (1 - ((float)number + 0.5F) / (float)polish->plan.steps) / pace->cooling);
    const float warmth = 1 - fsot_powf(plan->memory, (float)number + 1);
    const float rate =
        pace->rate * cooling * sqrtf(warmth) / (1 - fsot_powf(plan->momentum, (float)number + 1));

    PolishStep step = {plan->momentum,
                       plan->memory,
                       .rate = rate * spacing,
                       .size_rate =
                           polish->print.least_scale < polish->print.most_scale ? rate * SIZE_RATE : 0,
                       .calm = plan->calm_slope * plan->calm_slope * warmth,
                       .home_pull = plan->home_pull,
                       .size_pull = plan->size_pull,
                       .travel = MOST_TRAVEL * spacing};
    set_bounds(patch, &step);
    return step;
}

/* The points turn from step to step, so that no direction is favoured. */
static Perimeter perimeter_at(const Polish *polish, int step) {
    Perimeter perimeter = {polish->plan.perimeter_points, .gains = polish->gains};
    for (int k = 0; k < perimeter.count; k++) {
        double angle = 2 * FSOT_PI * (k + step * FSOT_GOLDEN) / perimeter.count;
        perimeter.cosines[k] = (float)fsot_cos(angle);
        perimeter.sines[k] = (float)fsot_sin(angle);
    }
    return perimeter;
}

/* Each plate circles its place, at a pace of its own. Every other step undoes the last one's shifts, so that
 * momentum cancels their pull at the picture's edges. */
static const Dots *shift_plates(const Patch *patch, int step) {
    const Polish *polish = patch->polish;
    if (polish->shift == 0 && !polish->plan.shakes_grid)
        return &patch->dots;

    /* Within a sample, by the two-dimensional kin of the golden ratio. */
    static const double strides[2] = {0.7548776662, 0.5698402910};
    double shake[2] = {0, 0};
    for (int axis = 0; axis < 2 && polish->plan.shakes_grid; axis++)
        shake[axis] = fmod(0.5 + (step + 1) * strides[axis], 1) - 0.5;

    float offsets[FSOT_MAX_INKS][2];
    const int pair = step / 2;
    /* Plates seldom go to their limit in opposite directions, so the circles are a little smaller. */
    const double length = (step % 2 ? -0.8 : 0.8) * polish->shift;
    for (int ink = 0; ink < polish->print.ink_count; ink++) {
        double angle = 2 * FSOT_PI * (pair + 1) * (ink + 1) * FSOT_GOLDEN;
        offsets[ink][0] = (float)(shake[0] + length * fsot_cos(angle));
        offsets[ink][1] = (float)(shake[1] + length * fsot_sin(angle));
    }

    for (int i = 0; i < patch->dots.count; i++) {
        patch->shifted.x[i] = patch->dots.x[i] + offsets[patch->dots.inks[i]][0];
        patch->shifted.y[i] = patch->dots.y[i] + offsets[patch->dots.inks[i]][1];
    }
    return &patch->shifted;
}

bool fsot_descend_patch(const Patch *patch) {
    const Polish *polish = patch->polish;
    InkGround grounds[FSOT_MAX_INKS];
    for (int ink = 0; ink < polish->print.ink_count; ink++)
        grounds[ink] = ground_of(patch, ink);

    for (int number = 0; number < polish->plan.steps; number++) {
        if (!fsot_progress_poll(polish->progress))
            return false;
        Perimeter perimeter = perimeter_at(polish, number);
        Dots drawn = *shift_plates(patch, number);
        fsot_eye_judge(patch->eye, &polish->overprints, &drawn);
        drawn.count = patch->movers.count;
        patch->eye->kernels->feel(&patch->eye->samples, &patch->eye->cells, &perimeter, &drawn,
                                  &patch->movers.slopes);

        const PolishStep step = step_at(patch, number);
        patch->eye->kernels->descend(&patch->movers, &patch->dots, &step);
        move_dots(patch, grounds);
    }
    return true;
}
