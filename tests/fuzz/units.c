/* Whatever a unit reader accepts must be finite and in its range. */
#include "pipeline/base/units.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {0};
    Pool pool = {.context = &context};
    Bytes bytes = as_file(&pool, data, size);
    const char *text = trim(bytes.data);
    double number;
    bool on;
    Page page;
    Colour colour;
    parse_switch(&context, text, &on);
    if ((parse_number(&context, text, &number) && !isfinite(number)) ||
        (parse_count(&context, text, &number) && number != floor(number)) ||
        (parse_length(&context, text, &number) && !isfinite(number)) ||
        (parse_time(&context, text, &number) && !isfinite(number)) ||
        (parse_page(&context, text, &page) && !(page.width >= 1 && page.height <= 5000)) ||
        (parse_colour(&context, text, &colour) && !(colour.rgb[0] >= 0 && colour.rgb[0] <= 1)))
        abort();
    pool_free(&pool);
    return 0;
}
