/* Whatever the points reader accepts must be fit to draw. */
#include "pipeline/formats/tables/points_csv.h"
#include "pipeline/print/marks/brush.h"
#include "pipeline/values/points.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {0};
    Pool pool = {.context = &context};
    Bytes bytes = as_file(&pool, data, size);
    Points points;
    bool read = points_parse_csv(&pool, &pool, &bytes, 0, &points);
    if (read && (!isnormal(points.aspect) || !isfinite(points.dot_area) || points.look.first > points.count))
        abort();

    for (size_t i = 0; read && i < points.count; i++)
        if (!(point_u(&points, i) >= 0 && point_v(&points, i) <= 1) ||
            points.groups[i] >= points.palette->count || (points.scales && !isfinite(points.scales[i])))
            abort();

    Brush brush;
    if (read && points.look.marks.form != FORM_DOTS &&
        brush_open_stored(&pool, &points.look.marks, &(MarkStyle){0}, &brush) && !isfinite(brush.reach))
        abort();
    pool_free(&pool);
    return 0;
}
