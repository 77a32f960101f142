/* Joins the parts of a film into one video, with the sound of the film itself. */
#pragma once

#include "pipeline/base/output.h"
#include "pipeline/formats/video/video.h"

/* The parts are videos that dotwork wrote, in any order. It fails if one is missing between them. The result
 * has their format, and replaces none of these files.  */
bool join_parts(Pool *pool, const char *film, const char *const *parts, int count, const Folder *folder);
