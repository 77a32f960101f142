#include "pipeline/stage.h"

static const Parameter parameters[] = {
    KEY(Windows, keep, NUMBER, "75%", "Share of the points that lives on into the next frame", RANGE(0, 1)),
    KEY(Windows, loop, SWITCH, "false", "The last frame runs into the first"),
    {0}};

/* The classes themselves are made a few frames at a time, by the stage that solves them. */
static bool run(Job *job, const void *arguments, Error *error) {
    (void)error;
    job->windows = *(const Windows *)arguments;
    return true;
}

const Stage windows_stage = {"windows",
                             "Give each frame its mixtures over a window of the points that slides with time",
                             parameters,
                             sizeof(Windows),
                             .needs = FRAMES | CLASSES,
                             .gives = WINDOWS,
                             .run = run};
