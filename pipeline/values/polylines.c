#include "pipeline/values/polylines.h"

bool polylines_add(Pool *pool, Polylines *lines, Polyline line) {
    lines->list = pool_grow(pool, lines->list, lines->count, sizeof line);
    line.corners = pool_copy(pool, line.corners, line.count, sizeof(Vec2));
    if (line.widths)
        line.widths = pool_copy(pool, line.widths, line.count, sizeof(float));
    if (!context_continues(pool->context))
        return false;
    lines->list[lines->count++] = line;
    return true;
}

double polyline_length(const Polyline *line) {
    double length = 0;
    for (size_t i = 1; i < line->count; i++)
        length += vec2_distance(line->corners[i - 1], line->corners[i]);
    return length;
}

bool polyline_is_closed(const Polyline *line) {
    const Vec2 first = line->corners[0], last = line->corners[line->count - 1];
    return line->count > 3 && first.x == last.x && first.y == last.y;
}

Vec2 polyline_heading(const Polyline *line, size_t corner) {
    const size_t last = line->count - 1;
    const bool is_closed = polyline_is_closed(line);
    const Vec2 from = line->corners[corner      ? corner - 1
                                    : is_closed ? last - 1
                                                : 0],
               to = line->corners[corner < last ? corner + 1
                                  : is_closed   ? 1
                                                : last];
    const float length = (float)vec2_distance(from, to);
    return length > 0 ? (Vec2){(to.x - from.x) / length, (to.y - from.y) / length} : (Vec2){1, 0};
}
