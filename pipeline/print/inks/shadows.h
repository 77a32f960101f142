/* Colour under a black ink deepens it by a few steps of L*. The eye sees that only where there are steps of
 * shadow to tell apart; on a flat black the dots are wasted. */
#pragma once

#include "pipeline/values/picture.h"

/* So dark that its hue does not show. */
bool is_near_black(Colour colour);
/* Whether it has deep shadows, and nearly all of them are one near-black. */
bool picture_has_flat_black(const Picture *picture);
