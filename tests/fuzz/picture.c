/* Our own readers of pictures: BMP, the chunks of animated PNG, the painting of frames, a raw file's
 * directories and a HEIC's boxes. */
#include "pipeline/formats/pictures/load.h"
#include "pipeline/libraries/codecs/heif_boxes.h"
#include "pipeline/values/flipbook.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { MOST_FRAMES = 8 };
    Context context = {.threads = 1};
    Pool pool = {.context = &context};
    const Bytes file = {pool_copy(&pool, data, size, 1), size};

    Decoded decoded = {0};
    Flipbook book;
    if (size && data[0] == 'B')
        decode_bmp(&pool, &file, &decoded);
    else if (flipbook_open(&pool, &file, &book))
        for (long frame = 0; frame < book.frame_count && frame < MOST_FRAMES; frame++)
            if (!flipbook_frame(&book, frame, &pool, &decoded))
                break;

    is_camera_raw(&file);
    heif_drop_extras(&file);
    heif_take_mirroring(&file);
    pool_free(&pool);
    return 0;
}
