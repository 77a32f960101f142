/* Power spectra. */
#ifndef DOTWORK_SPECTRUM_H
#define DOTWORK_SPECTRUM_H

/* Replaces a square of values by its squared Fourier magnitudes, with zero frequency at (side/2, side/2). */
void power_spectrum(float *values, int side);

#endif
