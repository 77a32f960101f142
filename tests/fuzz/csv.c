/* Whatever the points reader accepts must be fit to draw. */
#include "pipeline/values/points.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static Palette palette;
    Bytes bytes = as_file(data, size);
    Points points;
    Error error;
    bool read = points_parse_csv(&bytes, 0, &points, &palette, &error);
    for (size_t i = 0; read && i < points.count; i++)
        if (!(point_u(&points, i) >= 0 && point_v(&points, i) <= 1) || points.groups[i] >= palette.count ||
            !isnormal(points.aspect) || !isfinite(points.dot_area) ||
            (points.scales && !isfinite(points.scales[i])))
            abort();
    points_free(&points);
    free(bytes.data);
    return 0;
}
