/* Every profile that is accepted must be able to drive a plot. */
#include "pipeline/formats/plots/machine.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {0};
    Pool pool = {.context = &context};
    Bytes bytes = as_file(&pool, data, size);
    Machine machine;
    if (decode_text(&pool, &bytes) && machine_parse(&pool, "machine", bytes.data, &machine)) {
        const bool has_pace =
            machine.pace.drawing > 0 && machine.pace.travelling > 0 && machine.pace.lift >= 0;
        if (!has_pace || !machine.pen_up || !machine.pen_down ||
            !(machine.bed.width > 0 && machine.bed.height > 0))
            abort();
    }
    pool_free(&pool);
    return 0;
}
