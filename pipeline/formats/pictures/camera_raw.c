/* Tells a camera's raw file from a TIFF. libtiff cannot: it fails to open most of them. */
#include "pipeline/formats/pictures/decode.h"

#include <string.h>

enum { COMPRESSION = 259, PHOTOMETRIC = 262, SUB_DIRECTORIES = 330, DNG_VERSION = 50706 };
enum { COLOUR_FILTER_ARRAY = 32803, LINEAR_RAW = 34892 };
enum { SONY_COMPRESSION = 32767, NIKON_COMPRESSION = 34713, PENTAX_COMPRESSION = 65535 };
enum { ENTRY_SIZE = 12, MOST_SUB_DIRECTORIES = 8 };

/* What lies beyond the file's end reads as zero. */
static uint32_t number_at(const Bytes *file, uint64_t at, size_t size) {
    const bool is_little_endian = *file->data == 'I';
    uint32_t number = 0;
    for (size_t i = 0; i < size && at + size <= file->size; i++)
        number |= (uint32_t)(uint8_t)file->data[at + i] << 8 * (is_little_endian ? i : size - 1 - i);
    return number;
}

static bool has_raw_tags(const Bytes *file, uint64_t directory, bool is_first) {
    const uint64_t end = directory + 2 + (uint64_t)ENTRY_SIZE * number_at(file, directory, 2);
    for (uint64_t entry = directory + 2; entry < end && entry < file->size; entry += ENTRY_SIZE) {
        const uint32_t tag = number_at(file, entry, 2), value = number_at(file, entry + 8, 2);
        const bool is_sensor_data =
            tag == PHOTOMETRIC && (value == COLOUR_FILTER_ARRAY || value == LINEAR_RAW);
        const bool is_makers_own =
            tag == COMPRESSION &&
            (value == SONY_COMPRESSION || value == NIKON_COMPRESSION || value == PENTAX_COMPRESSION);
        if (tag == DNG_VERSION || is_sensor_data || is_makers_own)
            return true;
        if (tag != SUB_DIRECTORIES || !is_first)
            continue;

        const uint32_t count = number_at(file, entry + 4, 4);
        const uint64_t list = count == 1 ? entry + 8 : number_at(file, entry + 8, 4);
        for (uint64_t i = 0; i < count && i < MOST_SUB_DIRECTORIES; i++)
            if (has_raw_tags(file, number_at(file, list + 4 * i, 4), false))
                return true;
        is_first = false;
    }
    return false;
}

bool is_camera_raw(const Bytes *file) {
    enum { LONGEST_SIGNATURE = 16 };
    static const struct {
        size_t offset;
        const char *signature;
    } makers[] = {{4, "ftypcrx"}, {0, "FUJIFILMCCD-RAW"}, {0, "IIRO"}, {0, "IIRS"}, {0, "MMOR"}, {0, "IIU"}};
    if (file->size < LONGEST_SIGNATURE)
        return false;
    for (size_t i = 0; i < COUNT_OF(makers); i++)
        if (!memcmp(file->data + makers[i].offset, makers[i].signature, strlen(makers[i].signature)))
            return true;

    const bool is_tiff = !memcmp(file->data, "II*\0", 4) || !memcmp(file->data, "MM\0*", 4);
    const bool is_canon = !memcmp(file->data + 8, "CR\2", 3);
    return is_tiff && (is_canon || has_raw_tags(file, number_at(file, 4, 4), true));
}
