/* A value in ffprobe's report never runs past its line, and a number is finite. */
#include "pipeline/formats/video/report.h"
#include "tests/fuzz/fuzz.h"
#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {0};
    Pool pool = {.context = &context};
    const ProbeSection report = {&pool, as_file(&pool, data, size).data, ""};
    const ProbeSection stream = section_numbered(report, "streams.stream", 0);
    if (strchr(text_at(section_in(stream, "tags"), "comment"), '\n') ||
        !isfinite(number_at(stream, "r_frame_rate")))
        abort();
    pool_free(&pool);
    return 0;
}
