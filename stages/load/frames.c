#include "pipeline/picture/flipbook.h"
#include "stages/load/original.h"

#include <math.h>

typedef struct {
    List path;
    PictureKeys picture;
} Sequence;

static const Parameter parameters[] = {
    KEY(Sequence, path, SEQUENCE, NULL,
        "A folder, a glob or a %04d pattern of pictures; or an animated GIF, PNG or WebP"),
    PICTURE_KEYS(Sequence),
    {0}};

typedef struct {
    bool is_open;
    Flipbook book; /* of the one file, if that has several frames */
    int size[2];   /* of the first frame, which is always asked for first */
} State;

static void request(const void *arguments, Request *upstream, Request *own) {
    const Sequence *sequence = arguments;
    own->pixels = fmax(1e5, 10 * request_expected_points(upstream));
    if (sequence->picture.fill)
        own->layout = upstream->layout;
}

static bool open_flipbook(const Call *call, const char *path, Flipbook *book) {
    Bytes file;
    return read_file(call->scratch, path, MAX_PICTURE_BYTES, &file) &&
           (flipbook_open(call->scratch, &file, book) || blame(call->context, "%s", path));
}

static bool load_frame(const Call *call, const char *path, long frame, Picture *picture) {
    const Sequence *sequence = call->arguments;
    State *state = call->state;
    Adjustments adjustments;
    if (!read_adjustments(call->context, &sequence->picture, &call->request.layout, &adjustments))
        return false;
    if (state->book.frame_count < 2)
        return picture_load(value_pool(picture), path, &adjustments, call->request.pixels, picture);

    Pool scratch = {.context = call->context};
    Decoded decoded;
    bool loaded = (flipbook_frame(&state->book, frame, &scratch, &decoded) ||
                   blame(call->context, "%s, frame %ld", path, frame)) &&
                  picture_develop(value_pool(picture), &scratch, &decoded, path, &adjustments,
                                  call->request.pixels, picture);
    pool_free(&scratch);
    return loaded;
}

static bool prepare(Call *call) {
    const Sequence *sequence = call->arguments;
    const char *const *paths = sequence->path.items;
    State *state = call->state;
    if (!state->is_open && sequence->path.count == 1 && !open_flipbook(call, paths[0], &state->book))
        return false;

    const bool is_one_file = state->book.frame_count > 1;
    const long count = is_one_file ? state->book.frame_count : (long)sequence->path.count;
    const long frame =
        call->is_sketch ? (long)fmin((double)call->sketch_frame, (double)count - 1) : call->frame;
    const char *path = paths[is_one_file ? 0 : frame];
    call->frame_count = call->is_sketch ? 1 : count;
    if (!load_frame(call, path, frame, call->out.picture))
        return false;

    const int *size = call->out.picture->file_size;
    if (!state->is_open) {
        state->is_open = true;
        memcpy(state->size, size, sizeof state->size);
        summarise(call->context, "read %ld frames from %s%s (%d x %d pixels)", count, path,
                  sequence->path.count > 1 ? " on" : "", size[0], size[1]);
    }
    if (size[0] != state->size[0] || size[1] != state->size[1])
        return fail(call->context, "%s is %d x %d pixels, but %s is %d x %d; all frames must be one size",
                    path, size[0], size[1], paths[0], state->size[0], state->size[1]);
    return original_show(call, sequence->path, count, &sequence->picture.adjustments, call->out.picture);
}

const Stage frames_stage = {
    .name = "frames",
    .heading = "Frames",
    .about = "Read the frames of an animation, in natural order, as later stages ask for them",
    .parameters = parameters,
    .argument_size = sizeof(Sequence),
    .state_size = sizeof(State),
    .gives = PICTURE | FRAMES,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
};
