/* A sheet as PDF/X-1a: overprinting CMYK and spot colours. */
#pragma once

#include "pipeline/base/files.h"
#include "pipeline/values/sheet.h"

typedef struct {
    const Sheet *sheet; /* with its clip and trim */
    const char *title;
    bool all_spot;

    /* The output intent: a press's ICC profile, or else a name in the ICC's registry of printing conditions.
     */
    Bytes profile;
    const char *condition; /* with a profile, its description */
} PressJob;

/* Reads a profile for the job, and warns if PDF/X-1a does not allow it. */
bool press_pdf_read_profile(Pool *pool, const char *path, PressJob *job);
/* A FileWriter. */
bool press_pdf_write(Context *context, FILE *file, const void *job);
