#include "kernels/maths/elementary.h"
#include "pipeline/engine/stage.h"
#include "pipeline/formats/meshes/ground.h"
#include "pipeline/formats/pictures/png_writer.h"
#include "stages/render/solid/shot.h"
#include <math.h>

/* The longer side of the page. */
#define PAGE_SIDE 297.0

static const char *const formats[] = {"png", NULL};

typedef struct {
    unsigned formats;
    int64_t pixels;
    double angle, heading, sun, margin, shadow;
    Colour background;
    GroundLook ground;
    const char *suffix;
} Diorama;

static const Parameter parameters[] = {
    KEY(Diorama, formats, FORMATS, "png", "What to write", .choices = formats),
    KEY(Diorama, angle, NUMBER, "28", "Degrees above the horizon that it is seen from", RANGE(-90, 90),
        .unit = "°"),
    KEY(Diorama, heading, NUMBER, "30", "Degrees round from the front that it is seen from, anticlockwise",
        RANGE(-360, 360), USUAL(-180, 30, 180), .unit = "°"),
    KEY(Diorama, sun, NUMBER, "-55", "Degrees round from the viewer to the sun", RANGE(-180, 180),
        .unit = "°"),
    KEY(Diorama, pixels, COUNT, "2000", "The PNG's longer side", RANGE(16, MAX_RASTER_SIDE),
        USUAL(500, 2000, 8000), .unit = "px"),
    KEY(Diorama, margin, NUMBER, "4%", "Room around the scene, as a share of its size; below 0 it crops",
        RANGE(-0.4, 1), .unit = "%"),
    KEY(Diorama, background, COLOUR, "#f6f3ee", "The colour behind the scene"),
    GROUND_KEYS(Diorama),
    KEY(Diorama, shadow, NUMBER, "90%", "How much of the sun a shadow loses", RANGE(0, 1)),
    SUFFIX_KEY(Diorama, "none"),
    {0}};

typedef struct {
    Mesh ground;
    Shot shot;
} Staging;

static Vec3 direction_of(double heading, double angle) {
    const double round = heading * M_PI / 180, up = fmax(-89.99, fmin(89.99, angle)) * M_PI / 180;
    return (Vec3){(float)(fsot_sin(round) * fsot_cos(up)), (float)fsot_sin(up),
                  (float)(fsot_cos(round) * fsot_cos(up))};
}

static bool prepare(Call *call) {
    const Diorama *diorama = call->arguments;
    Staging *staging = call->state;
    if (!diorama->formats && !call->view)
        return true;
    return ground_make(call->scratch, call->in.scene, diorama->ground, &staging->ground) &&
           call_plan_formats(call, diorama->formats, formats);
}

/* Sets the page's size. A margin that crops leaves at least a tenth of the longer side. */
static void frame_shot(const Diorama *diorama, Shot *shot, double *width, double *height) {
    const Bounds bounds = set_bounds_along(&shot->set, shot->sight);
    const Vec3 sides = minus(bounds.high, bounds.low), centre = bounds_centre(bounds);
    const double size = fmax(1e-3, fmaxf(sides.x, sides.y)), margin = diorama->margin * size;
    shot->scale = (size + 2 * margin) / PAGE_SIDE;
    *width = fmax(0.1 * PAGE_SIDE, (sides.x + 2 * margin) / shot->scale);
    *height = fmax(0.1 * PAGE_SIDE, (sides.y + 2 * margin) / shot->scale);
    shot->left = centre.x - *width * shot->scale / 2;
    shot->top = centre.y - *height * shot->scale / 2;
}

static bool run(Call *call) {
    enum { SUN_HEIGHT = 48, LEAST_DETAIL = 256, MOST_DETAIL = 6000 };
    const Diorama *diorama = call->arguments;
    Staging *staging = call->state;
    Shot *shot = &staging->shot;
    if (!diorama->formats && !call->view)
        return true;

    shot->sight = sight_from(direction_of(diorama->heading, diorama->angle));
    shot->background = diorama->background;
    shot->daylight.shadow = (float)diorama->shadow;
    const int detail =
        (int)fmax(LEAST_DETAIL, fmin(MOST_DETAIL, 1.3 * sqrt(call->effort.detail) * (double)diorama->pixels));
    if (!ground_remake(call->scratch, call->in.scene, diorama->ground, &staging->ground) ||
        !set_build(call->scratch, call->in.scene, &staging->ground, &shot->set) ||
        !daylight_cast(call->scratch, &shot->set, direction_of(diorama->heading + diorama->sun, SUN_HEIGHT),
                       detail, &shot->daylight))
        return false;

    double width, height;
    frame_shot(diorama, shot, &width, &height);
    if (call->view) {
        const bool is_shown = view_of_painter(call->view, shot_paint, shot, width, height);
        view_count_scene(call->view, call->in.scene);
        return is_shown;
    }

    Raster raster;
    if (!raster_measure(call->context, &raster, width, height,
                        (double)diorama->pixels * MM_AN_INCH / PAGE_SIDE))
        return false;
    raster.paint = shot_paint;
    raster.subject = shot;
    return output_write(call->context, call->folder, ".png", raster_write_png, &raster);
}

const Stage diorama_stage = {
    .name = "diorama",
    .heading = "View",
    .about = "Draw a scene in 3D: its ground and its models, under sun and sky",
    .parameters = parameters,
    .argument_size = sizeof(Diorama),
    .state_size = sizeof(Staging),
    .needs = SCENE,
    .traits = SHOWING | SKETCHING | VIEW_KEEPS_ALL,
    .prepare = prepare,
    .run = run,
};
