/* Writes PNG. Each band is drawn and compressed by one thread, which libpng cannot do. */
#pragma once

#include "pipeline/values/decoded.h"
#include "pipeline/values/raster.h"

/* A FileWriter for a Raster. */
bool raster_write_png(Context *context, FILE *file, const void *raster);
/* The same for a picture of 8-bit RGBA, into memory. */
bool png_encode(Pool *pool, const Decoded *picture, Bytes *file);
