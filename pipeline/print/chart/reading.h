/* Reads a scan of the step chart. The dots' size comes from their own edges in the sparse patches, and the
 * gain from how much darker the others are than dots of that size would make them. */
#pragma once

#include "pipeline/values/picture.h"

typedef struct {
    double diameter; /* over that which was drawn */
    double exponent; /* Yule-Nielsen */
    Colour ink;      /* as it would be on white paper */
} ChartReading;

/* It fails if there is no chart, or the scan is too coarse. */
bool chart_read(Context *context, const Picture *scan, ChartReading *reading);
