/* Whatever a unit reader accepts must be finite and in its range. */
#include "pipeline/base/units.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Bytes bytes = as_file(data, size);
    const char *text = trim(bytes.data);
    Error error;
    double number;
    bool on;
    Page page;
    Colour colour;
    parse_switch(text, &on, &error);
    if ((parse_number(text, &number, &error) && !isfinite(number)) ||
        (parse_count(text, &number, &error) && number != floor(number)) ||
        (parse_length(text, &number, &error) && !isfinite(number)) ||
        (parse_page(text, &page, &error) && !(page.width >= 1 && page.height <= 5000)) ||
        (parse_colour(text, &colour, &error) && !(colour.rgb[0] >= 0 && colour.rgb[0] <= 1)))
        abort();
    free(bytes.data);
    return 0;
}
