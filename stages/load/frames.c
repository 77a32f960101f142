#include "pipeline/engine/stage.h"

#include <math.h>

typedef struct {
    List path, crop;
    Adjustments adjustments;
} Sequence;

static const Parameter parameters[] = {
    KEY(Sequence, path, SEQUENCE, NULL, "A folder, a glob or a %04d pattern of PNG or JPEG frames"),
    ADJUSTMENT_KEYS(Sequence),
    {0}};

typedef struct {
    int size[2]; /* of the first frame, which is always asked for first */
} State;

static void request(const void *arguments, Request *upstream, Request *own) {
    (void)arguments;
    own->pixels = fmax(1e5, 10 * request_expected_points(upstream));
}

static bool prepare(Call *call) {
    const Sequence *sequence = call->arguments;
    const char *const *paths = sequence->path.items;
    call->frame_count = (long)sequence->path.count;

    Adjustments adjustments = sequence->adjustments;
    adjustments.crop = sequence->crop.items;
    Picture *picture = call->out.picture;
    if (!picture_load(value_pool(picture), paths[call->frame], &adjustments, call->request.pixels, picture))
        return false;

    State *first = call->state;
    const int *size = picture->file_size;
    if (!call->frame)
        *first = (State){{size[0], size[1]}};
    if (size[0] != first->size[0] || size[1] != first->size[1])
        return fail(call->context, "%s is %d x %d pixels, but %s is %d x %d; all frames must be one size",
                    paths[call->frame], size[0], size[1], paths[0], first->size[0], first->size[1]);
    return true;
}

const Stage frames_stage = {
    .name = "frames",
    .about = "Read the frames of an animation, in natural order, as later stages ask for them",
    .parameters = parameters,
    .argument_size = sizeof(Sequence),
    .state_size = sizeof(State),
    .gives = PICTURE | FRAMES,
    .request = request,
    .prepare = prepare,
};
