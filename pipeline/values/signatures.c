#include "pipeline/values/signatures.h"
#include "pipeline/system/libc.h"

#include <string.h>

bool bytes_have_at(const Bytes *file, size_t offset, const char *signature, size_t size) {
    return file->size >= offset + size && !memcmp(file->data + offset, signature, size);
}

static bool has_brand(const Bytes *file, const char *brand) {
    if (!bytes_have_at(file, 4, "ftyp", 4))
        return false;

    const size_t end = (size_t)(uint8_t)file->data[2] << 8 | (uint8_t)file->data[3];
    for (size_t at = 8; at < end; at += 4)
        if (bytes_have_at(file, at, brand, 4))
            return true;
    return false;
}

bool looks_like_heif(const Bytes *file) {
    return has_brand(file, "mif1") || has_brand(file, "heic") || has_brand(file, "heix") ||
           has_brand(file, "avif");
}

bool looks_like_heif_sequence(const Bytes *start) {
    return has_brand(start, "avis") || has_brand(start, "msf1");
}

bool looks_like_svg(const Bytes *start) {
    enum { SEARCHED = 1000 };
    const size_t first = bytes_have_at(start, 0, "\xef\xbb\xbf", 3) ? 3 : 0;
    const bool is_xml = bytes_have_at(start, first, "<?xml", 5) || bytes_have_at(start, first, "<!--", 4) ||
                        bytes_have_at(start, first, "<!DOCTYPE svg", 13);
    return bytes_have_at(start, first, "<svg", 4) ||
           (is_xml && memmem(start->data, start->size < SEARCHED ? start->size : SEARCHED, "<svg", 4));
}

static bool is_transport_stream(const Bytes *start) {
    enum { PACKET = 188, TIME_CODE = 4, PACKETS_TESTED = 4 };
    for (size_t lead = 0; lead <= TIME_CODE; lead += TIME_CODE) {
        size_t packets = 0;
        while (packets < PACKETS_TESTED && bytes_have_at(start, lead + packets * (PACKET + lead), "G", 1))
            packets++;
        if (packets == PACKETS_TESTED)
            return true;
    }
    return false;
}

bool looks_like_video(const Bytes *start) {
    static const char *const boxes[] = {"ftyp", "moov", "mdat", "wide", "free"};
    if (looks_like_heif(start) || bytes_have_at(start, 4, "ftypcrx", 7))
        return false;
    for (size_t i = 0; i < COUNT_OF(boxes); i++)
        if (bytes_have_at(start, 4, boxes[i], 4))
            return true;

    const bool is_matroska = bytes_have_at(start, 0, "\x1a\x45\xdf\xa3", 4),
               is_mxf = bytes_have_at(start, 0, "\x06\x0e\x2b\x34", 4);
    const bool is_program_stream = bytes_have_at(start, 0, "\0\0\x01\xba", 4);
    return is_matroska || is_mxf || is_program_stream || is_transport_stream(start) ||
           bytes_have_at(start, 8, "AVI ", 4);
}

bool is_svg_file(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, ".svg");
}
