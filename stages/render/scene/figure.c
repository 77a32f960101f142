#include "stages/render/scene/figure.h"

#include "kernels/core/random.h"
#include "kernels/maths/elementary.h"

#include <math.h>

typedef struct {
    Figure *figure;
    FsotRandom random;
    Colour base;
    double handedness; /* -1 mirrors the shape, but not the light */
} FigureBuilder;

/* `light` is from -1 to 1. Shade leans to blue and light to yellow, as it does outdoors. */
static Colour lit(Colour base, double light) {
    static const double shade[] = {0.36, 0.38, 0.5}, sun[] = {1, 0.97, 0.62};
    Colour end;
    for (int c = 0; c < 3; c++)
        end.rgb[c] = light < 0 ? base.rgb[c] * shade[c] + 0.025 * c
                               : fmin(1, 0.72 * 1.22 * base.rgb[c] + 0.28 * sun[c]);
    return colour_between(base, end, fabs(light));
}

static Outline *begin_outline(FigureBuilder *builder, Colour colour, double bulge) {
    Outline *outline = &builder->figure->outlines[builder->figure->count++];
    outline->colour = colour;
    outline->bulge = bulge;
    outline->count = 0;
    return outline;
}

static void add_corner(Outline *outline, double x, double y) {
    outline->corners[outline->count][0] = x;
    outline->corners[outline->count++][1] = y;
}

static double jiggle(FigureBuilder *builder, double amount) {
    return fsot_random_between(&builder->random, -amount, amount);
}

static void add_blob(FigureBuilder *builder, double x, double y, double width, double height, int lobes,
                     double light) {
    Outline *outline = begin_outline(builder, lit(builder->base, light), 0.42);
    double start = jiggle(builder, M_PI);
    for (int i = 0; i < lobes; i++) {
        double angle = start + 2 * M_PI * (i + jiggle(builder, 0.22)) / lobes,
               reach = 0.92 + jiggle(builder, 0.07);
        add_corner(outline, x + width * reach * fsot_cos(angle), y + height * reach * fsot_sin(angle));
    }
}

/* A mass of leaves: its shade, and its lit side. */
static void add_clump(FigureBuilder *builder, double x, double y, double width, double height, double light) {
    add_blob(builder, x, y, width, height, 8, light - 0.34);
    add_blob(builder, x - 0.14 * width, y - 0.18 * height, 0.76 * width, 0.72 * height, 7, light + 0.04);
    if (light > 0.1)
        add_blob(builder, x - 0.3 * width, y - 0.4 * height, 0.38 * width, 0.32 * height, 5, light + 0.36);
}

static void add_trunk(FigureBuilder *builder, double width, double height) {
    for (int side = 0; side < 2; side++) {
        Outline *outline = begin_outline(builder, colour_from_hex(side ? 0x3a2a24 : 0x6b4f3a), -0.02);
        add_corner(outline, side ? 0 : -1.4 * width, 0.004);
        add_corner(outline, side ? 0 : -0.6 * width, -height);
        add_corner(outline, 0.6 * width, -height);
        add_corner(outline, 1.4 * width, 0.004);
    }
}

/* Clumps, each {x, y, radius} in a unit circle, fill an ellipse from the top down. */
static void add_crown(FigureBuilder *builder, const double (*clumps)[3], int count, double centre,
                      double width, double height) {
    add_blob(builder, 0, centre + 0.04 * height, 0.94 * width, 0.94 * height, 11, -0.85);
    for (int i = 0; i < count; i++) {
        double x = builder->handedness * (clumps[i][0] + jiggle(builder, 0.1)),
               y = clumps[i][1] + jiggle(builder, 0.07);
        double radius = clumps[i][2] * (1 + jiggle(builder, 0.12)) * width;
        add_clump(builder, x * width, centre + y * height, radius, radius * sqrt(height / width) * 0.94,
                  0.12 - 0.36 * x - 0.34 * y);
    }
    builder->figure->spread = width;
}

static void add_tier(FigureBuilder *builder, double top, double bottom, double width, double light) {
    enum { TEETH = 5 };
    double hem[2 * TEETH + 1][2];
    for (int i = 0; i <= 2 * TEETH; i++) {
        double across = 1 - (double)i / TEETH;
        hem[i][0] = width * (across + jiggle(builder, 0.06));
        hem[i][1] = bottom + width * (0.26 * (1 - across * across) - (i % 2 ? 0.17 : 0) +
                                      builder->handedness * across * 0.05 + jiggle(builder, 0.03));
    }

    /* The whole in shade, then ever narrower parts on the lit side. */
    for (int part = 0; part < 3; part++) {
        Outline *outline = begin_outline(builder, lit(builder->base, light - 0.62 + 0.5 * part), -0.07);
        add_corner(outline, 0, top);
        for (int i = part ? 1 + 3 * part : 0; i <= 2 * TEETH; i++)
            add_corner(outline, hem[i][0], hem[i][1] - (part ? 0.012 : 0));
    }
}

static void draw_conifer(FigureBuilder *builder) {
    enum { TIERS = 6 };
    double width = builder->figure->spread = 0.235 + jiggle(builder, 0.02);
    add_trunk(builder, 0.018, 0.25);
    for (int tier = 0; tier < TIERS; tier++) {
        double up = (double)tier / (TIERS - 1), bottom = -0.15 - 0.68 * up;
        add_tier(builder, fmax(-1, bottom - 0.33 + 0.1 * up), bottom, width * (1 - 0.76 * up),
                 0.42 * up - 0.12);
    }
}

static void draw_rock(FigureBuilder *builder, bool from_above) {
    enum { SIDES = 7 };
    double foot[SIDES][2], cap[SIDES][2], squash = from_above ? 1 : 0.45, turn = jiggle(builder, M_PI);
    for (int i = 0; i < SIDES; i++) {
        double angle = turn + builder->handedness * 2 * M_PI * (i + jiggle(builder, 0.25)) / SIDES,
               reach = 0.75 + jiggle(builder, 0.13);
        foot[i][0] = reach * fsot_cos(angle);
        foot[i][1] = reach * fsot_sin(angle) * squash;
        cap[i][0] = 0.55 * foot[i][0] - 0.05;
        cap[i][1] = 0.55 * foot[i][1] - (from_above ? 0 : 0.68 + jiggle(builder, 0.1));
    }

    for (int front = 0; front < 2; front++)
        for (int i = 0; i < SIDES; i++) {
            int next = (i + 1) % SIDES;
            if ((foot[i][1] + foot[next][1] > 0) != front)
                continue;
            Outline *face = begin_outline(
                builder,
                lit(builder->base, -0.35 - (from_above ? 0.15 : 0.38) * (foot[i][0] + foot[next][0])), 0);
            add_corner(face, foot[i][0], foot[i][1]);
            add_corner(face, foot[next][0], foot[next][1]);
            add_corner(face, cap[next][0], cap[next][1]);
            add_corner(face, cap[i][0], cap[i][1]);
        }

    Outline *top = begin_outline(builder, colour_between(builder->base, colour_from_hex(0xfffaf0), 0.35), 0);
    for (int i = 0; i < SIDES; i++)
        add_corner(top, cap[i][0], cap[i][1]);
    builder->figure->spread = 0.75;
}

static void draw_from_side(FigureBuilder *builder, SpriteShape shape) {
    static const double round_crown[][3] = {{0.05, -0.56, 0.46}, {0.52, -0.22, 0.46}, {-0.48, -0.26, 0.48},
                                            {0.6, 0.3, 0.42},    {0, -0.02, 0.5},     {-0.58, 0.3, 0.43},
                                            {0.04, 0.52, 0.44}};
    static const double tall_crown[][3] = {{0, -0.78, 0.48},   {0.2, -0.48, 0.62}, {-0.26, -0.26, 0.68},
                                           {0.32, 0.04, 0.68}, {-0.3, 0.26, 0.7},  {0.14, 0.6, 0.68}};
    static const double low_crown[][3] = {
        {0.05, -0.3, 0.52}, {0.52, 0.25, 0.46}, {-0.48, 0.22, 0.5}, {0.02, 0.4, 0.42}};
    if (shape == BROADLEAF) {
        add_trunk(builder, 0.028, 0.45);
        add_crown(builder, round_crown, COUNT_OF(round_crown), -0.6, 0.37 + jiggle(builder, 0.03), 0.39);
    } else if (shape == POPLAR) {
        add_trunk(builder, 0.016, 0.3);
        add_crown(builder, tall_crown, COUNT_OF(tall_crown), -0.55, 0.15 + jiggle(builder, 0.012), 0.44);
    } else if (shape == BUSH) {
        add_crown(builder, low_crown, COUNT_OF(low_crown), -0.42, 0.72, 0.52);
    } else {
        draw_conifer(builder);
    }
}

static void add_star(FigureBuilder *builder, double radius, int points, double light) {
    Outline *outline = begin_outline(builder, lit(builder->base, light), 0.06);
    double start = jiggle(builder, M_PI);
    for (int i = 0; i < 2 * points; i++) {
        double angle = start + M_PI * (i + jiggle(builder, 0.25)) / points,
               reach = radius * ((i % 2 ? 0.66 : 1) + jiggle(builder, 0.08));
        add_corner(outline, reach * fsot_cos(angle), reach * fsot_sin(angle));
    }
}

static void draw_from_above(FigureBuilder *builder, SpriteShape shape) {
    static const double radii[] = {[CONIFER] = 0.27, [BROADLEAF] = 0.38, [POPLAR] = 0.19, [BUSH] = 0.7};
    double radius = builder->figure->spread = radii[shape];
    for (int tier = 0; shape == CONIFER && tier < 5; tier++)
        add_star(builder, radius * (1 - 0.2 * tier), 13 - 2 * tier, -0.62 + 0.34 * tier);
    if (shape == CONIFER)
        return;

    add_blob(builder, 0, 0, radius, radius, 11, -0.7);
    for (int clump = 0; clump < 9; clump++) {
        double out = (clump < 6 ? 0.55 : 0.22) * radius,
               angle = 2 * M_PI * (clump + jiggle(builder, 0.2)) / (clump < 6 ? 6 : 3);
        double size = radius * (0.39 + jiggle(builder, 0.05)),
               light = (clump < 6 ? -0.1 : 0.32) + jiggle(builder, 0.12);
        add_blob(builder, out * fsot_cos(angle), out * fsot_sin(angle), size, size, 7, light - 0.25);
        add_blob(builder, 0.9 * out * fsot_cos(angle), 0.9 * out * fsot_sin(angle), 0.66 * size, 0.66 * size,
                 6, light + 0.14);
    }
}

void figure_make(Figure *figure, const Prototype *prototype, bool from_above, bool mirrored) {
    FigureBuilder builder = {figure,
                             fsot_random_stream(prototype->shape, 16 * prototype->kind + prototype->variant),
                             prototype->colour, mirrored ? -1 : 1};
    figure->count = 0;
    if (prototype->shape == ROCK)
        draw_rock(&builder, from_above);
    else if (from_above)
        draw_from_above(&builder, prototype->shape);
    else
        draw_from_side(&builder, prototype->shape);
}

void outline_control(const Outline *outline, int index, double *control) {
    const double *from = outline->corners[index], *to = outline->corners[(index + 1) % outline->count];
    control[0] = (from[0] + to[0]) / 2 + outline->bulge * (to[1] - from[1]);
    control[1] = (from[1] + to[1]) / 2 - outline->bulge * (to[0] - from[0]);
}
