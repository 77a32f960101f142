#include "stages/load/original.h"
#include <string.h>

typedef struct {
    const char *path;
    PictureKeys picture;
} Load;

static const Parameter parameters[] = {
    KEY(Load, path, INPUT, NULL, "A " PICTURE_FORMATS " file, or - for standard input"),
    PICTURE_KEYS(Load),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const Load *load = arguments;
    own->pixels = request_working_pixels(upstream);
    if (load->picture.fill)
        own->layout = upstream->layout;
}

static bool prepare(Call *call) {
    const Load *load = call->arguments;
    Picture *picture = call->out.picture;
    const double pixels = call->request.pixels * call->effort.detail;
    Adjustments adjustments;
    if (!read_adjustments(call->context, &load->picture, &call->request.layout, &adjustments) ||
        !original_load(value_pool(picture), call->cache, load->path, &adjustments, pixels, picture))
        return false;

    summarise(call->context, "read %s (%d x %d pixels)",
              strcmp(load->path, "-") ? load->path : "standard input", picture->file_size[0],
              picture->file_size[1]);
    if (!call->view)
        return true;

    const char *path = pool_print(value_pool(call->view), "%s", load->path);
    const Footage still = {.paths = {pool_copy(value_pool(call->view), &path, 1, sizeof path), 1, NULL},
                           .frame_count = 1};
    return original_show(call, &still, &adjustments, picture);
}

const Stage load_stage = {
    .name = "load",
    .heading = "Picture",
    .about = "Read a picture, turn and crop it, and adjust its levels",
    .parameters = parameters,
    .argument_size = sizeof(Load),
    .gives = PICTURE,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
};
