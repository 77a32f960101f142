/* Inks that share out one range of tones: a light and a dark pen of one hue, or the inks of a duotone.
 *
 * Matching sees a ladder as one ink, whose level runs from 0 to 1. An ink that has no fellows is a ladder of
 * one. */
#pragma once

#include "pipeline/values/palette.h"

typedef struct {
    int count;
    int inks[MAX_INKS];    /* the faintest first */
    double ends[MAX_INKS]; /* the level at which each is strongest */
    bool is_duotone;
} Ladder;

/* Returns how many there are. With `duotone`, all the inks make one. */
int ladders_find(const Palette *palette, double exponent, bool duotone, Ladder *ladders);
/* Sets the amounts of its own inks. */
void ladder_amounts(const Ladder *ladder, double level, double *amounts);
