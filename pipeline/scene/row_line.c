#include "pipeline/scene/row_line.h"

#include "pipeline/scene/paths.h"
#include "pipeline/values/rotation.h"

static bool extend_line(Pool *pool, RowLine *line, Vec3 to) {
    const double step = line->count ? length_of(minus(to, line->places[line->count - 1])) : 0;
    if (line->count && step == 0)
        return true;
    line->places = pool_grow(pool, line->places, line->count, sizeof to);
    line->distances = pool_grow(pool, line->distances, line->count, sizeof step);
    if (!line->places || !line->distances)
        return false;
    line->distances[line->count] = line->count ? line->distances[line->count - 1] + step : 0;
    line->places[line->count++] = to;
    return true;
}

/* The path moved sideways, to the right of its direction. */
static bool shift_path(Pool *pool, const Path *path, float offset, RowLine *line) {
    const float least_straightness = 0.25F;
    const size_t last = path->count - 1;
    bool is_whole = true;
    for (size_t i = 0; is_whole && i <= last; i++) {
        const Vec3 here = path->places[i];
        const Vec3 before = i ? path->places[i - 1] : path->places[path->is_closed ? last - 1 : 0];
        const Vec3 after = i < last ? path->places[i + 1] : path->places[path->is_closed ? 1 : last];
        const Vec3 arriving = unit(minus(here, before)), leaving = unit(minus(after, here));
        const Vec3 direction = unit(plus(arriving, leaving));

        /* At a corner it lies further out, so that both legs keep their distance. A hairpin is cut across. */
        const float straightness = fmaxf(dot(direction, arriving), dot(direction, leaving));
        if (straightness >= least_straightness)
            is_whole =
                extend_line(pool, line, plus_scaled(here, cross(direction, UPWARDS), offset / straightness));
        else
            is_whole = extend_line(pool, line, plus_scaled(here, cross(arriving, UPWARDS), offset)) &&
                       extend_line(pool, line, plus_scaled(here, cross(leaving, UPWARDS), offset));
    }
    return is_whole;
}

bool keeps_distance(const Path *path, Vec3 at, float offset, float share) {
    const float rounding = 1e-6F * length_of(at);
    return path_distance(path, at, fabsf(offset)) + rounding >= share * fabsf(offset);
}

/* Inside a tight bend, the shifted line doubles back towards the path in a loop. That is left out. */
static bool cut_loops(Pool *pool, const Path *path, float offset, const RowLine *looped, RowLine *line) {
    const double samples_an_offset = 64, most_samples = 4096;
    for (size_t leg = 0; leg + 1 < looped->count && context_continues(pool->context); leg++) {
        const Vec3 from = looped->places[leg], along = minus(looped->places[leg + 1], from);
        const int steps =
            offset == 0 ? 1
                        : (int)fmin(most_samples, ceil(samples_an_offset * length_of(along) / fabsf(offset)));
        bool was_kept = false;
        for (int step = 0; step <= steps; step++) {
            const Vec3 at =
                step < steps ? plus_scaled(from, along, (float)step / (float)steps) : looped->places[leg + 1];
            const bool is_kept = keeps_distance(path, at, offset, 0.999F);
            if (was_kept && !is_kept)
                extend_line(pool, line, plus_scaled(from, along, (float)(step - 1) / (float)steps));
            if (is_kept && (!was_kept || step == steps))
                extend_line(pool, line, at);
            was_kept = is_kept;
        }
    }
    if (path->is_closed && line->count && context_continues(pool->context))
        extend_line(pool, line, line->places[0]);
    return context_continues(pool->context);
}

bool row_line_lay(Pool *pool, const Path *path, float offset, RowLine *line) {
    RowLine looped = {0};
    *line = (RowLine){0};
    return shift_path(pool, path, offset, &looped) && cut_loops(pool, path, offset, &looped, line);
}

Vec3 place_along(const RowLine *line, double distance, size_t *leg, Vec3 *direction) {
    while (*leg + 2 < line->count && distance >= line->distances[*leg + 1])
        ++*leg;
    *direction = unit(minus(line->places[*leg + 1], line->places[*leg]));
    return plus_scaled(line->places[*leg], *direction,
                       (float)(fmin(distance, line->distances[*leg + 1]) - line->distances[*leg]));
}

double step_along(const RowLine *line, double distance, size_t leg, double spacing) {
    enum { MOST_CORRECTIONS = 32 };
    Vec3 direction;
    const Vec3 from = place_along(line, distance, &leg, &direction);
    distance += spacing;
    for (int i = 0; i < MOST_CORRECTIONS && distance < line->distances[line->count - 1]; i++) {
        const Vec3 to = place_along(line, distance, &leg, &direction);
        const double shortfall = spacing - length_of(minus(to, from));
        if (shortfall < 1e-3 * spacing + 1e-6 * length_of(to))
            break;
        distance += shortfall;
    }
    return distance;
}
