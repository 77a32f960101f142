/* Picks the inks that suit a picture best. */
#pragma once

#include "pipeline/values/palette.h"
#include "pipeline/values/picture.h"

/* Fills the palette, whose paper is set, with `wanted` of the candidates, the lightest first. There must be
 * at least that many. */
bool choose_inks(Context *context, const Picture *picture, const Ink *candidates, int count, int wanted,
                 double exponent, Palette *palette);
