/* Every ink that the reader of ink files accepts must have a name and a colour. */
#include "pipeline/formats/tables/ink_list.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Context context = {0};
    Pool pool = {.context = &context};
    Bytes bytes = as_file(&pool, data, size);
    InkList list;
    bool read = ink_list_parse(&pool, &bytes, &list);
    if (read && (!list.count || list.count > MAX_LISTED_INKS))
        abort();

    for (size_t i = 0; read && i < list.count; i++) {
        const InkEntry *entry = &list.entries[i];
        if (!*entry->name || strlen(entry->name) >= INK_NAME_SIZE)
            abort();
        for (int c = 0; c < 3; c++)
            if (!(entry->color.rgb[c] >= 0 && entry->color.rgb[c] <= 1))
                abort();
    }
    pool_free(&pool);
    return 0;
}
