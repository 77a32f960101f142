/* What ffprobe reports in its flat format: lines such as streams.stream.0.codec_name="h264". */
#pragma once

#include "pipeline/base/pool.h"

enum { MAX_REPORT_BYTES = 16 << 20 };

/* The lines whose keys start with `prefix`. */
typedef struct {
    Pool *pool;
    const char *text; /* from a line break on; NULL if there is no such section */
    const char *prefix;
} ProbeSection;

ProbeSection section_in(ProbeSection outer, const char *name);
ProbeSection section_numbered(ProbeSection outer, const char *name, int index);

/* Empty if it is missing or not known. Escapes are left in it. */
const char *text_at(ProbeSection section, const char *key);
/* Of "1.5", "30000/1001" or "4:3". 0 if it is none of those. */
double number_at(ProbeSection section, const char *key);
