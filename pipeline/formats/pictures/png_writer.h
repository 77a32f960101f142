/* Writes PNG. Each band is drawn and compressed by one thread, which libpng cannot do. */
#pragma once

#include "pipeline/values/raster.h"

/* A FileWriter for a Raster. */
bool raster_write_png(Context *context, FILE *file, const void *raster);
