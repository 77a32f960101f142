/* Picture files decoded as they are stored. */
#pragma once

#include "pipeline/values/flipbook.h"
#include "pipeline/values/signatures.h"

#define MAX_PICTURE_BYTES ((uint64_t)4 << 30)
#define PICTURE_FORMATS "PNG, JPEG, WebP, TIFF, HEIC, AVIF, GIF, BMP or SVG"

/* Tells the format by content. Of an animation it takes the first frame, with a warning. Its pixels are made
 * square. An SVG has no pixels to decode. */
bool decode_picture(Pool *pool, const char *path, Decoded *decoded);
/* The same from memory, with no path in its errors and no warning. */
bool decode_bytes(Pool *pool, const Bytes *file, Decoded *decoded);
/* By its first few bytes. */
bool looks_like_picture(const Bytes *start);

/* For decode_bytes. */
bool decode_bmp(Pool *pool, const Bytes *file, Decoded *decoded);
bool decode_hosted(Pool *pool, const Bytes *file, Decoded *decoded);
/* NULL for a still. */
const char *first_frame_oddity(Pool *pool, int64_t frame_count);
/* Of a whole file. Most are TIFFs that start with a thumbnail. */
bool is_camera_raw(const Bytes *file);

/* Both the pool and the file must outlast it. A file in any other format has no frames. */
bool flipbook_open(Pool *pool, const Bytes *file, Flipbook *book);
/* As the file states it; 0 for a still. */
int64_t apng_frame_count(const Bytes *file);
bool open_apng(Flipbook *book);
bool open_hosted(Flipbook *book);
