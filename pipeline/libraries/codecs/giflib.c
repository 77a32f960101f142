#include "pipeline/libraries/codecs/codecs.h"

#include <gif_lib.h>
#include <string.h>

#define DAMAGED "the GIF is damaged or cut short"

typedef struct {
    GifFileType *gif;
    Bytes file;
    size_t at;
} GifReader;

static int read_bytes(GifFileType *gif, GifByteType *to, int wanted) {
    GifReader *reader = gif->UserData;
    const size_t left = reader->file.size - reader->at, size = (size_t)wanted < left ? (size_t)wanted : left;
    memcpy(to, reader->file.data + reader->at, size);
    reader->at += size;
    return (int)size;
}

static void close_gif(void *gif) {
    DGifCloseFile(gif, NULL);
}

/* The reader must outlast the pool. */
static bool open_reader(Pool *pool, const Bytes *file, GifReader *reader) {
    *reader = (GifReader){.file = *file};
    reader->gif = DGifOpen(reader, read_bytes, NULL);
    return reader->gif ? pool_defer(pool, close_gif, reader->gif) : fail(pool->context, DAMAGED);
}

/* `profile` may be NULL. */
static bool read_extension(Pool *pool, GifFileType *gif, GraphicsControlBlock *control, Bytes *profile) {
    int code;
    GifByteType *block;
    if (!DGifGetExtension(gif, &code, &block))
        return false;
    if (block && code == GRAPHICS_EXT_FUNC_CODE)
        DGifExtensionToGCB(block[0], block + 1, control);
    const bool is_profile = profile && block && block[0] == 11 && !memcmp(block + 1, "ICCRGBG1012", 11);

    while (block) {
        if (!DGifGetExtensionNext(gif, &block))
            return false;
        if (!block || !is_profile)
            continue;
        profile->data = pool_resize(pool, profile->data, profile->size + block[0], 1);
        if (!profile->data)
            return false;
        memcpy(profile->data + profile->size, block + 1, block[0]);
        profile->size += block[0];
    }
    return true;
}

/* Reads up to the next frame's pixels, or else to the file's end. */
static bool find_frame(Pool *pool, const GifReader *reader, GraphicsControlBlock *control, Bytes *profile,
                       bool *is_found) {
    *control = (GraphicsControlBlock){.TransparentColor = NO_TRANSPARENT_COLOR};
    GifRecordType type = EXTENSION_RECORD_TYPE;
    while (type == EXTENSION_RECORD_TYPE)
        if (!DGifGetRecordType(reader->gif, &type) ||
            (type == EXTENSION_RECORD_TYPE && !read_extension(pool, reader->gif, control, profile)))
            return false;

    *is_found = type == IMAGE_DESC_RECORD_TYPE;
    return !*is_found || DGifGetImageDesc(reader->gif);
}

static void colour_row(const GifPixelType *indices, int count, const ColorMapObject *map, int transparent,
                       uint8_t *to) {
    for (int x = 0; x < count; x++, to += 4) {
        const GifColorType colour =
            indices[x] < map->ColorCount ? map->Colors[indices[x]] : (GifColorType){0};
        to[0] = colour.Red;
        to[1] = colour.Green;
        to[2] = colour.Blue;
        to[3] = indices[x] == transparent ? 0 : 255;
    }
}

static bool read_rows(Pool *scratch, GifFileType *gif, int transparent, const Decoded *pixels) {
    static const int firsts[] = {0, 4, 2, 1}, steps[] = {8, 8, 4, 2};
    const ColorMapObject *map = gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;
    const bool is_interlaced = gif->Image.Interlace;
    GifPixelType *indices = pool_take(scratch, pixels->width, 1);
    if (!map || !indices)
        return false;

    for (int pass = 0; pass < (is_interlaced ? 4 : 1); pass++)
        for (int y = firsts[pass]; y < pixels->height; y += is_interlaced ? steps[pass] : 1) {
            if (!context_continues(scratch->context) || !DGifGetLine(gif, indices, pixels->width))
                return false;
            colour_row(indices, pixels->width, map, transparent,
                       pixels->samples + y * decoded_row_size(pixels));
        }
    return true;
}

static bool read_cel(const Flipbook *book, Pool *scratch, int64_t frame, Cel *cel) {
    GifReader *reader = pool_take(scratch, 1, sizeof *reader);
    if (!reader || !open_reader(scratch, &book->file, reader))
        return false;

    reader->at = book->starts[frame];
    GraphicsControlBlock control;
    bool is_found;
    if (!find_frame(scratch, reader, &control, NULL, &is_found))
        return fail(scratch->context, DAMAGED);

    const GifImageDesc *place = &reader->gif->Image;
    *cel = (Cel){.pixels = {.width = place->Width, .height = place->Height, .colours = 3, .has_alpha = true},
                 .left = place->Left,
                 .top = place->Top,
                 .blends = true};
    if (control.DisposalMode == DISPOSE_BACKGROUND)
        cel->disposal = CEL_CLEARS;
    else if (control.DisposalMode == DISPOSE_PREVIOUS)
        cel->disposal = CEL_UNDOES;
    return decoded_allocate(scratch, &cel->pixels) &&
           (read_rows(scratch, reader->gif, control.TransparentColor, &cel->pixels) ||
            fail(scratch->context, DAMAGED));
}

static bool skip_pixels(GifFileType *gif) {
    int code_size;
    GifByteType *block;
    bool is_sound = DGifGetCode(gif, &code_size, &block);
    while (is_sound && block)
        is_sound = DGifGetCodeNext(gif, &block);
    return is_sound;
}

bool open_gif(Flipbook *book) {
    Pool *pool = book->pool;
    GifReader *reader = pool_take(pool, 1, sizeof *reader);
    if (!reader || !open_reader(pool, &book->file, reader))
        return false;
    book->canvas.width = reader->gif->SWidth;
    book->canvas.height = reader->gif->SHeight;
    book->read_cel = read_cel;

    /* Some writers leave out the last byte, which only says that there is no more. */
    bool is_found = true;
    while (is_found && reader->at < book->file.size && context_continues(pool->context)) {
        const size_t start = reader->at;
        GraphicsControlBlock control;
        if (!find_frame(pool, reader, &control, &book->canvas.profile, &is_found) ||
            (is_found &&
             !(skip_pixels(reader->gif) && flipbook_add_frame(book, start, control.DelayTime / 100.0))))
            return fail(pool->context, DAMAGED);
    }
    return book->frame_count || fail(pool->context, DAMAGED);
}
