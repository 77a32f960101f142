#include "pipeline/engine/stage.h"

typedef struct {
    const char *path;
    List crop;
    Adjustments adjustments;
} Load;

static const Parameter parameters[] = {
    KEY(Load, path, INPUT, NULL, "A PNG or JPEG file, or - for standard input"), ADJUSTMENT_KEYS(Load), {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    (void)arguments;
    own->pixels = request_working_pixels(upstream);
}

static bool prepare(Call *call) {
    const Load *load = call->arguments;
    Adjustments adjustments = load->adjustments;
    adjustments.crop = load->crop.items;
    Picture *picture = call->out.picture;
    return picture_load(value_pool(picture), load->path, &adjustments, call->request.pixels, picture);
}

const Stage load_stage = {
    .name = "load",
    .about = "Read a picture, crop it and adjust its levels",
    .parameters = parameters,
    .argument_size = sizeof(Load),
    .gives = PICTURE,
    .request = request,
    .prepare = prepare,
};
