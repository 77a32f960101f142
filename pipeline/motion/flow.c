#include "pipeline/motion/flow.h"

#include "pipeline/base/sort.h"

#include <math.h>

/* From the middle block's cost. At the least, it is what rounding to 8 bits leaves after averaging. */
static float noise_of(const Matches *matches) {
    enum { SAMPLES = 301 };
    const size_t count = (size_t)matches->columns * matches->rows;
    float costs[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++)
        costs[i] = matches->list[(size_t)(fmod((double)i * 0.618034, 1) * (double)count)].cost;
    return clamped(1.5F * quantile_of(costs, SAMPLES, 0.5), 1.5e-6F, 3e-4F);
}

static size_t nearest_pixel(const Flow *flow, Vec2 at) {
    return (size_t)clamped(at.y + 0.5F, 0, (float)flow->height - 1) * flow->width +
           (size_t)clamped(at.x + 0.5F, 0, (float)flow->width - 1);
}

static Vec2 shift_at(const Flow *flow, Vec2 at, bool is_layers) {
    return is_layers ? layer_shift(&flow->layer, at) : camera_shift(&flow->camera, at);
}

static bool land_pixels(Pool *pool, Flow *flow) {
    for (int i = 0; i < 2; i++) {
        flow->arrivals[i] = plane_new(pool, flow->width, flow->height);
        for (size_t pixel = 0; flow->arrivals[i].values && pixel < plane_size(flow->arrivals[i]); pixel++)
            flow->arrivals[i].values[pixel] = INFINITY;
    }

    for (int y = 0; y < flow->height && context_continues(pool->context); y++)
        for (int x = 0; x < flow->width; x++) {
            const size_t pixel = (size_t)y * flow->width + x;
            const bool is_layers = flow->layer.mask.values[pixel] > 0;
            const Vec2 at = {(float)x, (float)y}, shift = shift_at(flow, at, is_layers);
            float *least = &flow->arrivals[is_layers]
                                .values[nearest_pixel(flow, (Vec2){at.x + shift.x, at.y + shift.y})];
            *least = clamped(flow->layer.misfit.values[pixel], 0, *least);
        }
    return context_continues(pool->context);
}

bool flow_find(Pool *pool, const Pyramid *before, const Pyramid *after, Flow *flow) {
    FramePair pair = {.before = *before->levels, .after = *after->levels};
    *flow = (Flow){.width = pair.before.width, .height = pair.before.height};
    if (!match_blocks(pool, before, after, &pair.matches))
        return false;
    if (!pair.matches.list)
        return true;

    pair.noise = noise_of(&pair.matches);
    flow->camera = pair.camera =
        camera_fit(pool->context, &pair.matches, pair.before, pair.after, pair.noise);
    return layer_find(pool, &pair, &flow->layer) && (!flow->layer.mask.values || land_pixels(pool, flow));
}

/* Where both land, the layer is in front unless it fits much worse. */
static bool is_covered(const Flow *flow, Vec2 from, Vec2 to, bool is_layers) {
    const float advantage = 0.3F;
    const float own = flow->layer.misfit.values[nearest_pixel(flow, from)];
    const float other = flow->arrivals[!is_layers].values[nearest_pixel(flow, to)];
    return other + (is_layers ? advantage : -advantage) < own;
}

static Vec2 pixel_place(const Flow *flow, const float *uv) {
    return (Vec2){uv[0] * (float)flow->width - 0.5F, uv[1] * (float)flow->height - 0.5F};
}

/* Returns whether it stays in the frame. */
static bool move_by(const Flow *flow, Vec2 shift, float *uv) {
    uv[0] += shift.x / (float)flow->width;
    uv[1] += shift.y / (float)flow->height;
    return uv[0] >= 0 && uv[0] < 1 && uv[1] >= 0 && uv[1] < 1;
}

bool flow_carry(const Flow *flow, float *uv) {
    const float *mask = flow->layer.mask.values;
    const Vec2 from = pixel_place(flow, uv);
    const bool is_layers = mask && mask[nearest_pixel(flow, from)] > 0;
    const Vec2 shift = shift_at(flow, from, is_layers);
    return move_by(flow, shift, uv) &&
           !(mask && is_covered(flow, from, (Vec2){from.x + shift.x, from.y + shift.y}, is_layers));
}

bool flow_carry_with_layer(const Flow *flow, float *uv) {
    enum { REACH = 2 };
    const float *mask = flow->layer.mask.values;
    const Vec2 from = pixel_place(flow, uv);
    bool is_near = false;
    for (int down = -REACH; mask && down <= REACH; down++)
        for (int across = -REACH; across <= REACH; across++)
            is_near |= mask[nearest_pixel(flow, (Vec2){from.x + (float)across, from.y + (float)down})] > 0;
    return is_near && move_by(flow, layer_shift(&flow->layer, from), uv);
}
