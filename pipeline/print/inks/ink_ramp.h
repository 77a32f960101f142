/* Inks that share out one range of tones: a light and a dark pen of one hue, or the inks of a duotone.
 *
 * Matching sees a ramp as one ink, whose level runs from 0 to 1. An ink that has no fellows is a ramp of
 * one. */
#pragma once

#include "pipeline/values/palette.h"

typedef struct {
    int count;
    int inks[MAX_INKS];    /* the faintest first */
    double ends[MAX_INKS]; /* the level at which each is strongest */
    bool is_duotone;
} InkRamp;

/* Returns how many there are. With `duotone`, all the inks make one. */
int ink_ramps_find(const Palette *palette, double exponent, bool duotone, InkRamp *ramps);
/* Sets the amounts of its own inks. */
void ink_ramp_amounts(const InkRamp *ramp, double level, double *amounts);
