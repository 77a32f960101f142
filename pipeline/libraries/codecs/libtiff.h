/* libtiff, loaded when first used: it brings a dozen libraries with it. */
#pragma once

#include "pipeline/base/pool.h"
#include "pipeline/system/library.h"

#include <tiffio.h>

/* clang-format off */
#define EACH_TIFF_FUNCTION(X) \
    X(TIFFClientOpen) \
    X(TIFFCleanup) \
    X(TIFFSetErrorHandler) \
    X(TIFFSetWarningHandler) \
    X(TIFFGetField) \
    X(TIFFGetFieldDefaulted) \
    X(TIFFSetField) \
    X(TIFFIsCODECConfigured) \
    X(TIFFIsTiled) \
    X(TIFFReadDirectory) \
    X(TIFFSetDirectory) \
    X(TIFFFindField) \
    X(TIFFFieldPassCount) \
    X(TIFFComputeStrip) \
    X(TIFFComputeTile) \
    X(TIFFReadEncodedStrip) \
    X(TIFFReadEncodedTile) \
    X(TIFFReadRGBAImageOriented) \
    X(TIFFWriteScanline) \
    X(TIFFFlush)
/* clang-format on */

typedef struct {
    EACH_TIFF_FUNCTION(AS_FUNCTION_FIELD)
} Libtiff;

bool libtiff_load(Context *context, Libtiff *library);
/* On a stream that can seek, which stays open. NULL if that is no TIFF. End it with TIFFCleanup. */
TIFF *libtiff_open(const Libtiff *library, FILE *file, const char *mode);
