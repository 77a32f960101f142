/* White beside something dark often has a tint that no eye sees there, such as a JPEG's ringing. It would add
 * up to a lone dot, which the eye does see. */
#pragma once

#include "pipeline/values/densities.h"

/* Takes all ink from pixels that have very little, and far less than those around them. */
bool clear_fringes(Context *context, const Densities *densities);
