/* How like its picture a drawing is. docs/method.md defines the scores. */
#pragma once

#include "pipeline/values/picture.h"
#include "pipeline/values/points.h"

enum { TONE_SCORE, ERROR_SCORE, LIGHT_SCORE, COLOUR_SCORE, FINE_SCORE, LIKENESS_SCORE_COUNT };
enum { MOST_COMPARED_POINTS = 2000000, TONE_MAP_SIDE = 160 };

typedef struct {
    double scores[LIKENESS_SCORE_COUNT];
    float tone_map[TONE_MAP_SIDE * TONE_MAP_SIDE]; /* the colour differences that `tone` is the mean of */
} Likeness;

/* Reads the picture, and checks that it can be compared with the points. An outline of them will do. */
bool likeness_load(Pool *pool, const char *path, const Points *points, Picture *picture);
/* Draws the points as they are stored. */
bool likeness_measure(Context *context, const Points *points, const Picture *picture, Likeness *likeness);
