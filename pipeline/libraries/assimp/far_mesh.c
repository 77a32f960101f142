/* Survey coordinates have more figures than a float holds: at 5,400 km it steps by half a metre. */
#include "pipeline/libraries/assimp/amended.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/parts.h"

#include <math.h>
#include <string.h>

/* The vertices that are looked at to tell where a mesh lies. */
enum { SAMPLED_VERTICES = 4096 };

void choose_mesh_origin(const double *low, const double *high, double *origin) {
    const double far_in_sizes = 64;
    double size = 0, distance = 0;
    for (int axis = 0; axis < 3; axis++) {
        size = fmax(size, high[axis] - low[axis]);
        distance = fmax(distance, fabs(low[axis]));
    }

    const bool is_far = size > 1e-30 && distance < 1e15 && distance > far_in_sizes * size;
    const double step = is_far ? fsot_pow(10, floor(fsot_log10(size))) : 0;
    for (int axis = 0; axis < 3; axis++)
        origin[axis] = is_far ? step * round((low[axis] + high[axis]) / 2 / step) : 0;
}

/* How a file holds its vertices. */
typedef struct {
    char *start, *end;
    size_t count;      /* at most */
    size_t stride;     /* of binary ones, which start with three doubles; 0 for text */
    bool has_keywords; /* "v" or "vertex" starts their lines, among others */
} VertexList;

static size_t ply_type_size(const char *type) {
    static const struct {
        const char *name;
        size_t size;
    } types[] = {{"char ", 1},  {"uchar ", 1},   {"int8 ", 1},   {"uint8 ", 1},
                 {"short ", 2}, {"ushort ", 2},  {"int16 ", 2},  {"uint16 ", 2},
                 {"int ", 4},   {"uint ", 4},    {"int32 ", 4},  {"uint32 ", 4},
                 {"float ", 4}, {"float32 ", 4}, {"double ", 8}, {"float64 ", 8}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (!strncmp(type, types[i].name, strlen(types[i].name)))
            return types[i].size;
    return 0;
}

static char *next_line(char *line, const char *end) {
    char *feed = memchr(line, '\n', end - line);
    return feed ? feed + 1 : (char *)end;
}

/* False unless the vertices come first, and start with x, y and z as text or as doubles. */
static bool find_ply_vertices(const Bytes *file, VertexList *list) {
    char *line = strstr(file->data, "\nelement "), *header_end = strstr(file->data, "\nend_header");
    if (!line || !header_end || strncmp(line, "\nelement vertex ", strlen("\nelement vertex ")) != 0)
        return false;
    const char *format = strstr(file->data, "\nformat ");
    const bool is_text = format && !strncmp(format, "\nformat ascii", strlen("\nformat ascii"));
    if (!is_text &&
        (!format || strncmp(format, "\nformat binary_little", strlen("\nformat binary_little")) != 0))
        return false;

    list->count = strtoul(line + strlen("\nelement vertex "), NULL, 10);
    list->start = next_line(header_end + 1, list->end);
    int properties = 0;
    size_t stride = 0;
    for (line = next_line(line + 1, list->end); !strncmp(line, "property ", strlen("property "));
         line = next_line(line, list->end)) {
        const char *type = line + strlen("property ");
        const size_t size = ply_type_size(type);
        const bool is_axis = size && properties < 3 && strchr(type, ' ')[1] == "xyz"[properties];
        if (!size || (properties < 3 && !(is_axis && (is_text || size == sizeof(double)))))
            return false;
        stride += size;
        properties++;
    }
    list->stride = is_text ? 0 : stride;
    return properties >= 3;
}

/* Reads the next vertex from `*at` on. Returns where its numbers start, and leaves `*at` at their end; or
 * NULL. */
static char *read_vertex(const VertexList *list, char **at, double *place) {
    if (list->stride) {
        char *vertex = *at;
        if ((size_t)(list->end - vertex) < list->stride)
            return NULL;
        memcpy(place, vertex, 3 * sizeof *place);
        *at += list->stride;
        return vertex;
    }

    for (char *line = *at == list->start ? *at : next_line(*at, list->end); line < list->end;
         line = next_line(line, list->end)) {
        char *numbers = line + strspn(line, " \t");
        const size_t word = list->has_keywords ? strcspn(numbers, " \t\n") : 0;
        if (list->has_keywords && !(word == 1 && *numbers == 'v') &&
            strncmp(numbers, "vertex ", strlen("vertex ")) != 0)
            continue;

        *at = numbers += word;
        for (int axis = 0; axis < 3; axis++) {
            const char *before = *at;
            place[axis] = strtod(before, at);
            if (*at == before)
                return NULL;
        }
        return numbers;
    }
    return NULL;
}

static void find_offset(const VertexList *list, double *offset) {
    double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY}, place[3];
    char *at = list->start;
    for (size_t i = 0; i < SAMPLED_VERTICES && i < list->count && read_vertex(list, &at, place); i++)
        for (int axis = 0; axis < 3; axis++) {
            low[axis] = fmin(low[axis], place[axis]);
            high[axis] = fmax(high[axis], place[axis]);
        }
    choose_mesh_origin(low, high, offset);
}

static bool move_text(Pool *pool, const Bytes *file, const VertexList *list, AmendedMesh *amended) {
    const double *offset = amended->offset;
    Buffer moved = {.context = pool->context};
    char *at = list->start, *copied = file->data, *numbers, text[96];
    double place[3];
    bool is_whole = true;
    for (size_t i = 0; is_whole && i < list->count && (numbers = read_vertex(list, &at, place)); i++) {
        const int size = snprintf(text, sizeof text, "%s%.9g %.9g %.9g", list->has_keywords ? " " : "",
                                  place[0] - offset[0], place[1] - offset[1], place[2] - offset[2]);
        is_whole = buffer_append(&moved, copied, numbers - copied) && buffer_append(&moved, text, size);
        copied = at;
    }

    is_whole = is_whole && buffer_append(&moved, copied, list->end - copied);
    amended->file = (Bytes){moved.bytes, moved.size};
    return pool_defer(pool, free, moved.bytes) && is_whole;
}

bool amend_far_mesh(Pool *pool, const Bytes *file, AmendedMesh *amended) {
    const bool is_ply = !strncmp(file->data, "ply", 3);
    VertexList list = {file->data, file->data + file->size, SIZE_MAX, .has_keywords = !is_ply};
    if (is_ply ? !find_ply_vertices(file, &list) : memchr(file->data, 0, file->size) != NULL)
        return true;

    const double *offset = amended->offset;
    find_offset(&list, amended->offset);
    if (offset[0] == 0 && offset[1] == 0 && offset[2] == 0)
        return true;
    if (!list.stride)
        return move_text(pool, file, &list, amended);

    double place[3];
    char *at = list.start, *vertex;
    for (size_t i = 0; i < list.count && (vertex = read_vertex(&list, &at, place)); i++) {
        for (int axis = 0; axis < 3; axis++)
            place[axis] -= offset[axis];
        memcpy(vertex, place, sizeof place);
    }
    amended->file = *file;
    return true;
}
