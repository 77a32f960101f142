#include "pipeline/libraries/assimp/gltf_data.h"

#include "kernels/fsot.h"
#include "pipeline/base/text.h"

#include <math.h>
#include <string.h>

enum { GLB_LENGTH_AT = 8, GLB_JSON_LENGTH_AT = 12, GLB_JSON_AT = 20, CHUNK_HEADER = 8 };
enum { BYTE = 5120, UNSIGNED_BYTE, SHORT, UNSIGNED_SHORT };

static void let_go(void *json) {
    json_decref(json);
}

bool gltf_data_open(Pool *pool, const Bytes *file, SideFileReader side_files, GltfData *gltf) {
    *gltf = (GltfData){pool, .is_binary = file->size > GLB_JSON_AT && !memcmp(file->data, "glTF", 4),
                       .side_files = side_files};
    Bytes text = *file;
    if (gltf->is_binary) {
        uint32_t size;
        memcpy(&size, file->data + GLB_JSON_LENGTH_AT, sizeof size);
        if (size > file->size - GLB_JSON_AT)
            return true;
        text = (Bytes){file->data + GLB_JSON_AT, size};
        gltf->chunks = (Bytes){text.data + size, file->size - GLB_JSON_AT - size};
    } else if (!strncmp(text.data, "\xef\xbb\xbf", 3)) {
        text = (Bytes){text.data + 3, text.size - 3};
    }

    json_t *root = json_loadb(text.data, text.size, JSON_DISABLE_EOF_CHECK, NULL);
    const char *version = json_string_value(json_object_get(json_object_get(root, "asset"), "version"));
    gltf->root = version && *version == '2' ? root : NULL;
    gltf->buffer_count = json_array_size(json_object_get(root, "buffers"));
    gltf->buffers = pool_take(pool, gltf->buffer_count + 1, sizeof(Bytes));
    return pool_defer(pool, let_go, root) && gltf->buffers;
}

bool gltf_data_save(const GltfData *gltf, Bytes *file) {
    const size_t start = gltf->is_binary ? GLB_JSON_AT : 0,
                 size = json_dumpb(gltf->root, NULL, 0, JSON_COMPACT);
    const size_t padded = (size + 3) / 4 * 4;
    file->size = start + padded + gltf->chunks.size;
    file->data = pool_take(gltf->pool, file->size + 1, 1);
    if (!file->data)
        return false;

    memset(file->data + start, ' ', padded);
    json_dumpb(gltf->root, file->data + start, size, JSON_COMPACT);
    if (gltf->is_binary) {
        memcpy(file->data, "glTF\2\0\0\0........JSON", GLB_JSON_AT);
        memcpy(file->data + GLB_LENGTH_AT, (uint32_t[]){(uint32_t)file->size, (uint32_t)padded},
               2 * sizeof(uint32_t));
        memcpy(file->data + start + padded, gltf->chunks.data, gltf->chunks.size);
    }
    return true;
}

json_t *gltf_item(const GltfData *gltf, const char *array, const json_t *index) {
    if (!json_is_integer(index))
        return NULL;
    return json_array_get(json_object_get(gltf->root, array), (size_t)json_integer_value(index));
}

static bool decode_base64(Pool *pool, const char *text, Bytes *bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    *bytes = (Bytes){pool_take(pool, strlen(text) + 1, 1), 0};
    unsigned held = 0, bits = 0;
    for (const char *digit; bytes->data && *text && (digit = strchr(digits, *text)); text++) {
        held = (held << 6 | (unsigned)(digit - digits)) & 0xfff;
        bits += 6;
        if (bits >= 8) {
            bits -= 8;
            bytes->data[bytes->size++] = (char)(held >> bits & 255);
        }
    }
    return bytes->data;
}

/* NULL on failure. */
static const Bytes *buffer_of(GltfData *gltf, const json_t *view) {
    const json_t *index = json_object_get(view, "buffer"), *buffer = gltf_item(gltf, "buffers", index);
    if (!buffer || (size_t)json_integer_value(index) >= gltf->buffer_count) {
        context_fail(gltf->pool->context, DOTWORK_FAILED, "an accessor has no buffer");
        return NULL;
    }

    Bytes *bytes = &gltf->buffers[json_integer_value(index)];
    const char *uri = json_string_value(json_object_get(buffer, "uri"));
    if (!uri && gltf->chunks.size >= CHUNK_HEADER)
        *bytes = (Bytes){gltf->chunks.data + CHUNK_HEADER, gltf->chunks.size - CHUNK_HEADER};
    if (bytes->data || !uri)
        return bytes;

    const char *base64 = strncmp(uri, "data:", strlen("data:")) ? NULL : strchr(uri, ',');
    const bool is_read = base64 ? decode_base64(gltf->pool, base64 + 1, bytes)
                                : gltf->side_files.read(gltf->side_files.user, gltf->pool, uri, bytes);
    return is_read ? bytes : NULL;
}

static size_t size_at(const json_t *object, const char *key) {
    const json_int_t value = json_integer_value(json_object_get(object, key));
    return value > 0 && value < UINT32_MAX ? (size_t)value : 0;
}

static float read_component(const char *bytes, size_t type, bool is_normalised) {
    union {
        int8_t byte;
        uint8_t unsigned_byte;
        int16_t half;
        uint16_t unsigned_half;
        float real;
    } stored;
    memcpy(&stored, bytes, type == GLTF_FLOAT ? 4 : type >= SHORT ? 2 : 1);

    switch (type) {
    case BYTE:
        return is_normalised ? fmaxf(-1, (float)stored.byte / INT8_MAX) : (float)stored.byte;
    case UNSIGNED_BYTE:
        return (float)stored.unsigned_byte / (is_normalised ? UINT8_MAX : 1.0F);
    case SHORT:
        return is_normalised ? fmaxf(-1, (float)stored.half / INT16_MAX) : (float)stored.half;
    case UNSIGNED_SHORT:
        return (float)stored.unsigned_half / (is_normalised ? UINT16_MAX : 1.0F);
    default:
        return stored.real;
    }
}

float *gltf_read_accessor(GltfData *gltf, const json_t *accessor, size_t width, size_t *count) {
    Context *context = gltf->pool->context;
    const json_t *view = gltf_item(gltf, "bufferViews", json_object_get(accessor, "bufferView"));
    const size_t type = size_at(accessor, "componentType");
    if (!view || json_object_get(accessor, "sparse") ||
        !(type == GLTF_FLOAT || (type >= BYTE && type <= UNSIGNED_SHORT))) {
        context_fail(context, DOTWORK_FAILED,
                     "it has quantised or instanced data that is sparse, or damaged");
        return NULL;
    }
    const Bytes *buffer = buffer_of(gltf, view);
    if (!buffer)
        return NULL;

    const size_t component = type == GLTF_FLOAT ? 4 : type >= SHORT ? 2 : 1;
    const size_t stride = size_at(view, "byteStride") ? size_at(view, "byteStride") : width * component;
    const uint64_t start = (uint64_t)size_at(view, "byteOffset") + size_at(accessor, "byteOffset");
    *count = size_at(accessor, "count");
    if (!*count || *count > 3 * (size_t)FSOT_MAX_TRIANGLES ||
        start + (uint64_t)(*count - 1) * stride + width * component > buffer->size) {
        context_fail(context, DOTWORK_FAILED, "an accessor reaches outside its buffer");
        return NULL;
    }

    const bool is_normalised = json_is_true(json_object_get(accessor, "normalized"));
    float *values = pool_take(gltf->pool, *count, width * sizeof *values);
    for (size_t i = 0; values && i < *count; i++)
        for (size_t c = 0; c < width; c++)
            values[i * width + c] =
                read_component(buffer->data + start + i * stride + c * component, type, is_normalised);
    return values;
}
