#include "pipeline/values/clip.h"

#include <dirent.h>
#include <string.h>
#include <unistd.h>

enum { BYTES_A_POINT = 2 * sizeof(float) + sizeof(uint32_t) + 1 };

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at, size - at < sizeof word ? size - at : sizeof word);
        hash = (hash ^ word ^ 0x632be59bd9b4e019U) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return hash;
}

int compare_ids(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

bool clip_store(const Clip *clip, const char *name, const void *bytes, size_t size, Error *error) {
    Output output;
    if (!output_open(&output, &clip->work, name, error))
        return false;
    uint64_t seal = hash_bytes(clip->key, bytes, size);
    fwrite(bytes, 1, size, output.file);
    fwrite(&seal, sizeof seal, 1, output.file);
    return output_close(&output, true, error);
}

bool clip_fetch(const Clip *clip, const char *name, Bytes *bytes) {
    char path[PATH_MAX];
    Error unread;
    uint64_t seal;
    snprintf(path, sizeof path, "%s/%s", clip->work.path, name);
    if (!read_file(path, SIZE_MAX / 2, bytes, &unread) || bytes->size < sizeof seal)
        return false;
    bytes->size -= sizeof seal;
    memcpy(&seal, bytes->data + bytes->size, sizeof seal);
    return seal == hash_bytes(clip->key, bytes->data, bytes->size);
}

Points clip_points(const Clip *clip, size_t count) {
    return (Points){.count = count,
                    .dimensions = 2,
                    .coordinates = allocate(count, 2 * sizeof(float)),
                    .groups = allocate(count, 1),
                    .ids = allocate(count, sizeof(uint32_t)),
                    .aspect = clip->aspect,
                    .dot_area = clip->dot_area};
}

bool clip_store_frame(const Clip *clip, long frame, const Points *points, Error *error) {
    char name[32], *bytes = allocate(points->count, BYTES_A_POINT);
    snprintf(name, sizeof name, "frame-%ld", frame);
    char *at = mempcpy(bytes, points->coordinates, points->count * 2 * sizeof(float));
    memcpy(mempcpy(at, points->ids, points->count * sizeof(uint32_t)), points->groups, points->count);
    bool stored = clip_store(clip, name, bytes, points->count * BYTES_A_POINT, error);
    free(bytes);
    return stored;
}

bool clip_fetch_frame(const Clip *clip, long frame, Points *points, Error *error) {
    char name[32];
    Bytes bytes;
    snprintf(name, sizeof name, "frame-%ld", frame);
    bool found = clip_fetch(clip, name, &bytes);
    size_t count = found ? bytes.size / BYTES_A_POINT : 0;
    *points = clip_points(clip, count);
    if (found) {
        memcpy(points->coordinates, bytes.data, count * 2 * sizeof(float));
        memcpy(points->ids, bytes.data + count * 2 * sizeof(float), count * sizeof(uint32_t));
        memcpy(points->groups, bytes.data + count * (BYTES_A_POINT - 1), count);
    }
    for (size_t i = 0; clip->renaming_count && i < count; i++) {
        const Renaming *renaming =
            bsearch(&points->ids[i], clip->renamings, clip->renaming_count, sizeof *renaming, compare_ids);
        points->ids[i] = renaming ? renaming->to : points->ids[i];
    }
    free(bytes.data);
    return found || fail(error, "%s/%s is missing or damaged; remove that folder and run again",
                         clip->work.path, name);
}

void clip_discard(const Clip *clip) {
    DIR *folder = clip->work.path ? opendir(clip->work.path) : NULL;
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    rmdir(clip->work.path);
}
