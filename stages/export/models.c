#include "stages/export/models.h"

#include <math.h>

enum { SIDES = 7 };

/* Turns a profile of {radius, height}, from the bottom up, about the upright axis. */
static void turn_profile(Mesh *mesh, const double (*profile)[2], int count) {
    static const int corners[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    for (int ring = 0; ring + 1 < count; ring++)
        for (int i = 0; i < 6 * SIDES; i++) {
            /* At a tip, one triangle of each pair has no area. */
            if (profile[ring + (i % 6 >= 3)][0] == 0)
                continue;
            int side = i / 6 + corners[i % 6][0];
            const double *at = profile[ring + corners[i % 6][1]];
            float *vertex = mesh->vertices[mesh->count++];
            vertex[0] = (float)(at[0] * cos(2 * M_PI * (side % SIDES) / SIDES));
            vertex[1] = (float)at[1];
            vertex[2] = (float)(-at[0] * sin(2 * M_PI * (side % SIDES) / SIDES));
        }
}

void make_meshes(SpriteShape shape, Mesh *body, Mesh *trunk) {
    static const struct {
        int count;
        double profile[7][2];
    } bodies[] = {
        [CONIFER] =
            {7, {{0, 0.16}, {0.24, 0.14}, {0.11, 0.42}, {0.18, 0.4}, {0.06, 0.68}, {0.12, 0.66}, {0, 1}}},
        [BROADLEAF] = {6, {{0, 0.24}, {0.25, 0.31}, {0.37, 0.53}, {0.34, 0.76}, {0.19, 0.94}, {0, 1}}},
        [POPLAR] = {5, {{0, 0.11}, {0.12, 0.2}, {0.15, 0.45}, {0.1, 0.78}, {0, 1}}},
        [BUSH] = {5, {{0, 0}, {0.55, 0}, {0.72, 0.38}, {0.48, 0.82}, {0, 1}}},
        [ROCK] = {5, {{0, 0}, {0.75, 0}, {0.65, 0.5}, {0.35, 0.92}, {0, 1}}},
        [OWN_SPRITE] = {4, {{0, 0}, {0.25, 0}, {0.25, 0.8}, {0, 1}}}};
    static const double stem[][2] = {{0.032, 0}, {0.018, 0.35}};
    body->count = trunk->count = 0;
    turn_profile(body, bodies[shape].profile, bodies[shape].count);
    if (shape <= POPLAR)
        turn_profile(trunk, stem, COUNT_OF(stem));
}

void model_colour(const Prototype *prototype, bool trunk, double *linear) {
    Colour colour = trunk ? colour_from_hex(0x5b4332) : prototype->colour;
    for (int c = 0; c < 3; c++)
        linear[c] = srgb_to_linear(colour.rgb[c]);
}
