#include "pipeline/libraries/codecs/heif_boxes.h"

#include <string.h>

/* A box starts with its size and its type. Some then have a version and flags. */
enum { TYPE_AT = 4, HEADER = 8, FULL_HEADER = 12 };

static size_t number_at(const char *bytes, size_t size) {
    size_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | (uint8_t)bytes[i];
    return number;
}

static void store_number(char *bytes, size_t size, size_t number) {
    for (size_t i = size; i--; number >>= 8)
        bytes[i] = (char)(number & 255);
}

static bool has_type(Bytes box, const char *type) {
    return box.size && !memcmp(box.data + TYPE_AT, type, 4);
}

/* The box that starts so far into another; empty if no whole one does. */
static Bytes box_at(Bytes parent, size_t at) {
    const size_t size = at + HEADER <= parent.size ? number_at(parent.data + at, 4) : 0;
    return size >= HEADER && size <= parent.size - at ? (Bytes){parent.data + at, size} : (Bytes){0};
}

static Bytes find_box(Bytes parent, size_t at, const char *type) {
    Bytes box = box_at(parent, at);
    for (; box.size && !has_type(box, type); box = box_at(parent, at))
        at += box.size;
    return box;
}

/* A reference is its item's id, a count, and the ids that it points to. */
static bool points_to(Bytes reference, size_t id_size, size_t id) {
    for (size_t at = HEADER + id_size + 2; at + id_size <= reference.size; at += id_size)
        if (number_at(reference.data + at, id_size) == id)
            return true;
    return false;
}

static void hide_box(Bytes box) {
    if (box.size)
        memcpy(box.data + TYPE_AT, (char[]){'f', 'r', 'e', 'e'}, 4);
}

/* An older libheif takes an item that it does not know for metadata, and must then be able to read it. */
static void hide_gain_maps(Bytes meta) {
    const Bytes items = find_box(meta, FULL_HEADER, "iinf");
    size_t at = items.size > FULL_HEADER && items.data[HEADER] ? FULL_HEADER + 4 : FULL_HEADER + 2;
    for (Bytes item = box_at(items, at); item.size > FULL_HEADER; item = box_at(items, at)) {
        const size_t type_at = FULL_HEADER + (item.data[HEADER] > 2 ? 4 : 2) + 2;
        if (type_at + 4 <= item.size && !memcmp(item.data + type_at, "tmap", 4))
            hide_box(item);
        at += item.size;
    }
}

static void drop_references(Bytes meta) {
    const Bytes references = find_box(meta, FULL_HEADER, "iref"),
                main_item = find_box(meta, FULL_HEADER, "pitm");
    if (references.size < FULL_HEADER || main_item.size < FULL_HEADER)
        return;
    const size_t id_size = references.data[HEADER] ? 4 : 2;
    const size_t main_id = number_at(main_item.data + FULL_HEADER, main_item.size - FULL_HEADER);

    size_t kept = FULL_HEADER, at = FULL_HEADER;
    for (Bytes reference = box_at(references, at); reference.size; reference = box_at(references, at)) {
        at += reference.size;
        if (has_type(reference, "auxl") && points_to(reference, id_size, main_id)) {
            reference.size = HEADER + id_size + 2 + id_size;
            store_number(reference.data, 4, reference.size);
            store_number(reference.data + HEADER + id_size, 2, 1);
            store_number(reference.data + HEADER + id_size + 2, id_size, main_id);
        } else if (!has_type(reference, "dimg") && !has_type(reference, "prem")) {
            continue;
        }
        memmove(references.data + kept, reference.data, reference.size);
        kept += reference.size;
    }

    /* What is left over becomes a box of padding. */
    if (references.size - kept < HEADER)
        return;
    store_number(references.data, 4, kept);
    store_number(references.data + kept, 4, references.size - kept);
    hide_box(box_at(references, kept));
}

void heif_drop_extras(const Bytes *file) {
    const Bytes meta = find_box(*file, 0, "meta");
    hide_gain_maps(meta);
    drop_references(meta);
}

int heif_take_mirroring(const Bytes *file) {
    enum { UPRIGHT = 1, LEFT_FOR_RIGHT = 2, TOP_FOR_BOTTOM = 4 };
    const Bytes properties =
        find_box(find_box(find_box(*file, 0, "meta"), FULL_HEADER, "iprp"), HEADER, "ipco");
    int orientation = UPRIGHT;
    for (Bytes mirror; (mirror = find_box(properties, HEADER, "imir")).size > HEADER;) {
        if (orientation == UPRIGHT)
            orientation = mirror.data[HEADER] & 1 ? LEFT_FOR_RIGHT : TOP_FOR_BOTTOM;
        hide_box(mirror);
    }
    return orientation;
}
