/* The points CSV. With a style, it holds all that drawing the same picture again needs. */
#pragma once

#include "pipeline/base/output.h"
#include "pipeline/values/style.h"

enum { NO_FRAME = -1 };

/* `style` may be NULL. */
bool csv_write(Context *context, const Folder *folder, const Points *points, const Style *style);
/* Its parts. */
void csv_put_header(FILE *file, const Points *points, const Style *style, int64_t frame);
bool csv_put_rows(Context *context, FILE *file, const Points *points, const Style *style, int64_t frame);

/* Reads the CSV in `bytes`, which is from `scratch` and is changed. Of an animation, it takes one frame. */
bool points_parse_csv(Pool *pool, Pool *scratch, Bytes *bytes, int64_t frame, Points *points);
