#include "pipeline/engine/stage.h"

static const Parameter parameters[] = {
    KEY(Windows, keep, NUMBER, "auto",
        "Share of the points that lives on into the next frame; auto: 75%, or under follow all that can",
        RANGE(0, 1), USUAL(0, 0.75, 1)),
    KEY(Windows, loop, SWITCH, "false", "The last frame runs into the first"),
    {0}};

/* The windows' own classes are made a few frames at a time, by the stage that solves them. */
static bool prepare(Call *call) {
    const Windows *given = call->arguments;
    *call->out.windows = (Windows){.classes = *call->in.frames, .keep = given->keep, .loop = given->loop};
    return true;
}

const Stage windows_stage = {
    .name = "windows",
    .heading = "Motion",
    .about = "Give each frame its mixtures over a window of the points that slides with time",
    .parameters = parameters,
    .argument_size = sizeof(Windows),
    .needs = FRAMES | CLASSES,
    .gives = WINDOWS,
    .prepare = prepare,
};
