/* The libraries that read and write picture files. */
#pragma once

#include "pipeline/values/flipbook.h"
#include "pipeline/values/raster.h"

bool decode_png(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_jpeg(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_tiff(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_heif(Pool *pool, const Bytes *file, Decoded *decoded);

/* Each sets the canvas's size and extras, and `read_cel`, and adds the frames. */
bool open_gif(Flipbook *book);
bool open_webp(Flipbook *book);
/* `exif` may start with "Exif" and two zeros, or with what follows them. */
int exif_orientation(Pool *pool, const uint8_t *exif, size_t size);

/* Fails if libtiff cannot be loaded. */
bool tiff_can_be_written(Context *context);
/* A FileWriter for a Raster of bits. */
bool raster_write_tiff(Context *context, FILE *file, const void *raster);
