#include "pipeline/libraries/zlib.h"

#include <zlib.h>

bool zlib_deflate(const Buffer *from, Compression compression, char *to, size_t *to_size) {
    enum { HEADLESS_WINDOW = -15, MEMORY_LEVEL = 9 };
    z_stream stream = {
        .next_in = (Bytef *)from->bytes, .avail_in = (uInt)from->size, .avail_out = (uInt)*to_size};
    stream.next_out = (Bytef *)to;
    if (deflateInit2(&stream, compression.level, Z_DEFLATED, HEADLESS_WINDOW, MEMORY_LEVEL,
                     compression.strategy) != Z_OK)
        return false;

    deflate(&stream, Z_SYNC_FLUSH);
    *to_size = stream.total_out;
    deflateEnd(&stream);
    return true;
}

uint32_t crc_of(const void *bytes, size_t size) {
    return (uint32_t)crc32_z(0, bytes, size);
}

uint32_t adler_of(const void *bytes, size_t size) {
    return (uint32_t)adler32_z(1, bytes, size);
}
