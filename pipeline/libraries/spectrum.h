/* Power spectra. */
#pragma once

#include "pipeline/base/context.h"

/* Replaces a square of values by its squared Fourier magnitudes, with zero frequency at (side/2, side/2). */
bool power_spectrum(Context *context, float *values, int side);
