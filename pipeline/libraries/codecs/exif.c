#include "pipeline/libraries/codecs/codecs.h"

#include <libexif/exif-data.h>
#include <string.h>

int exif_orientation(Pool *pool, const uint8_t *exif, size_t size) {
    static const char heading[6] = "Exif";
    const size_t missing = size >= sizeof heading && !memcmp(exif, heading, 5) ? 0 : sizeof heading;
    uint8_t *whole = pool_take(pool, size + missing, 1);
    if (!whole)
        return 1;
    memcpy(whole, heading, missing);
    memcpy(whole + missing, exif, size);

    ExifData *data = exif_data_new_from_data(whole, (unsigned)(size + missing));
    if (!data)
        return 1;
    const ExifEntry *entry = exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION);
    int orientation = entry && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2
                          ? exif_get_short(entry->data, exif_data_get_byte_order(data))
                          : 1;
    exif_data_unref(data);
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
}
