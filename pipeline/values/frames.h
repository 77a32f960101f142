/* A value for each frame of an animation, made when it is asked for. It lasts only as long as its run. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The first sound track of a video. */
typedef struct {
    const char *path; /* NULL if there is none */
    int channels;
    double origin; /* the time stamp at which that file begins */
} Sound;

/* When frames are shown, and what is heard with them. */
typedef struct {
    double fps;
    double start; /* of the first, in seconds into their source */
    Sound sound;
} Timing;

typedef struct {
    int64_t count;
    Timing timing;
    const void *(*make)(void *source, int64_t frame);
    void *source;
} Frames;

/* Runs the stages that give it, for that frame. Release the value. NULL on failure. */
static inline const void *frames_make(const Frames *frames, int64_t frame) {
    return frames->make(frames->source, frame);
}

/* Each frame's Classes, over a window of the points that slides with time. */
typedef struct {
    Frames classes;
    double keep; /* the share of the points that lives on into the next frame; NAN leaves it to the motion */
    bool loop;
} Windows;
