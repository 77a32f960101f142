/* Changes to a HEIC's or AVIF's boxes, in place, that take from it what an older libheif stumbles on. */
#pragma once

#include "pipeline/base/files.h"

/* Keeps only the references that the main picture's pixels need. Recent iPhones tie their metadata to a
 * gain map too, which libheif takes for damage before 1.18. */
void heif_drop_extras(const Bytes *file);
/* Hides the mirroring, which comes last, and returns the EXIF orientation that does it instead. libheif 1.15
 * mirrors only pictures of 8 bits. */
int heif_take_mirroring(const Bytes *file);
