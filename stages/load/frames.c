#include "stages/load/original.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct {
    List path;
    double start, end;
    PictureKeys picture;
} Sequence;

static const Parameter parameters[] = {
    KEY(Sequence, path, SEQUENCE, NULL,
        "A video; an animated GIF, PNG or WebP; or a folder, a glob or a %04d pattern of pictures"),
    KEY(Sequence, start, TIME, "0", "Where the first frame is taken", RANGE(0, 1e7), USUAL(0, 0, 60)),
    KEY(Sequence, end, TIME, "auto", "Where the frames stop; auto: at the end", RANGE(0, 1e7),
        USUAL(0, 60, 60)),
    PICTURE_KEYS(Sequence),
    {0}};

typedef struct {
    Footage footage;
    FootageReader reader;
    int size[2]; /* of the first frame, which is always asked for first */
} FramesState;

static void request(const void *arguments, Request *upstream, Request *own) {
    const Sequence *sequence = arguments;
    own->pixels = fmax(1e5, 10 * request_expected_points(upstream));
    own->fps = upstream->fps;
    if (sequence->picture.fill)
        own->layout = upstream->layout;
}

/* A view keeps what the survey finds. */
static bool open_footage(const Call *call, FramesState *state) {
    const Sequence *sequence = call->arguments;
    const Excerpt excerpt = {sequence->start, sequence->end, call->request.fps > 0 ? call->request.fps : NAN};
    Pool *pool = call->view ? value_pool(call->view) : call->scratch;
    state->reader = (FootageReader){&state->footage, .pool = call->scratch};
    return footage_survey(pool, sequence->path, excerpt, &state->footage);
}

static bool prepare(Call *call) {
    const Sequence *sequence = call->arguments;
    FramesState *state = call->state;
    const Footage *footage = &state->footage;
    Picture *picture = call->out.picture;
    const bool is_first = !footage->frame_count;
    if (is_first && !open_footage(call, state))
        return false;

    const bool has_all = call->effort.only_frame == ALL_FRAMES;
    const int64_t frame =
        has_all ? call->frame
                : (int64_t)fmin((double)call->effort.only_frame, (double)footage->frame_count - 1);
    const char *path = footage_path(footage, frame);
    call->frame_count = has_all ? footage->frame_count : 1;
    call->timing = footage->timing;

    Adjustments adjustments;
    if (!read_adjustments(call->context, &sequence->picture, &call->request.layout, &adjustments) ||
        !footage_load(&state->reader, frame, &adjustments, call->request.pixels, value_pool(picture),
                      picture))
        return false;

    const int *size = picture->file_size;
    if (is_first) {
        memcpy(state->size, size, sizeof state->size);
        summarise(call->context, "read %" PRId64 " frames from %s%s (%d x %d pixels)", footage->frame_count,
                  path, sequence->path.count > 1 ? " on" : "", size[0], size[1]);
    }
    if (size[0] != state->size[0] || size[1] != state->size[1])
        return fail(call->context, "%s is %d x %d pixels, but %s is %d x %d; all frames must be one size",
                    path, size[0], size[1], footage_path(footage, 0), state->size[0], state->size[1]);
    return original_show(call, footage, NULL, &adjustments, picture);
}

const Stage frames_stage = {
    .name = "frames",
    .heading = "Frames",
    .about = "Read a video, or pictures in natural order, a frame at a time as later stages ask for them",
    .parameters = parameters,
    .argument_size = sizeof(Sequence),
    .state_size = sizeof(FramesState),
    .gives = PICTURE | FRAMES,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
};
