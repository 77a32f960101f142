/* Writes a looping GIF of sheets, a frame at a time. */
#pragma once

#include "pipeline/values/palette.h"
#include "pipeline/values/raster.h"

typedef struct {
    FILE *file;
    void *encoder; /* NULL if the host encodes */
    int64_t frame_count;
    uint8_t *entries; /* of the frame in hand, one a pixel */
    uint8_t colours[256][3];
    int colour_count;
    uint16_t *nearest; /* for each colour at 6 bits a channel: its entry + 1, or 0 before it is first met */
} Gif;

/* Fails if neither the build nor the host can encode one. */
bool gif_can_be_written(Context *context);
/* Faults of the file stay on it. End the GIF in either case, before the pool is freed. */
bool gif_begin(Pool *pool, Gif *gif, FILE *file, const Raster *raster, const Palette *palette);
/* `delay` is in hundredths of a second. */
bool gif_add(Context *context, Gif *gif, const Raster *raster, int delay);
void gif_end(Gif *gif);
