#include "pipeline/libraries/codecs/cgif_encoder.h"

#include <cgif.h>

static int write_bytes(void *file, const uint8_t *bytes, const size_t size) {
    fwrite(bytes, 1, size, file);
    return 0;
}

bool gif_encoder_add(void **encoder, FILE *file, const dotwork_gif_frame *frame) {
    if (!frame->number)
        *encoder = cgif_newgif(&(CGIF_Config){.pGlobalPalette = (uint8_t *)frame->colours,
                                              .numGlobalPaletteEntries = (uint16_t)frame->colour_count,
                                              .attrFlags = CGIF_ATTR_IS_ANIMATED,
                                              .numLoops = CGIF_INFINITE_LOOP,
                                              .width = (uint16_t)frame->width,
                                              .height = (uint16_t)frame->height,
                                              .pWriteFn = write_bytes,
                                              .pContext = file});

    CGIF_FrameConfig config = {.pImageData = (uint8_t *)frame->indices,
                               .genFlags = CGIF_FRAME_GEN_USE_TRANSPARENCY | CGIF_FRAME_GEN_USE_DIFF_WINDOW,
                               .delay = (uint16_t)frame->hundredths};
    return *encoder && cgif_addframe(*encoder, &config) == CGIF_OK;
}

void gif_encoder_close(void *encoder) {
    cgif_close(encoder);
}
