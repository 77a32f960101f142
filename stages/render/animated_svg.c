#include "stages/render/animated_svg.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/sort.h"
#include "pipeline/formats/drawings/sheet_files.h"

#include <math.h>

/* Places are rounded to so many steps of a diameter, which keeps most moves to a digit or two. */
enum { UNITS_A_DIAMETER = 12 };

/* A dot's stay in one place, in the file's units. */
typedef struct {
    int32_t x, y;
    float diameter;
    int32_t since; /* the frame */
} Stay;

typedef struct {
    Stay *list;
    size_t count;
} Stays;

typedef struct {
    Context *context;
    FILE *file;
    const Clip *clip;
    const Style *style;
    double fps, grow, units_a_mm;
} Animation;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Along bands that run back and forth, so that each dot is near the one before. */
static int compare_places(const void *left, const void *right) {
    const Stay *a = left, *b = right;
    const int band = a->y / UNITS_A_DIAMETER;
    if (a->diameter != b->diameter)
        return COMPARE(a->diameter, b->diameter);
    if (band != b->y / UNITS_A_DIAMETER)
        return COMPARE(a->y, b->y);
    if (a->x != b->x)
        return band % 2 ? COMPARE(b->x, a->x) : COMPARE(a->x, b->x);
    return COMPARE(a->y, b->y);
}

static int compare_stays(const void *left, const void *right) {
    const Stay *a = left, *b = right;
    return a->since != b->since ? COMPARE(a->since, b->since) : compare_places(a, b);
}

/* In order of place. After the last frame there are none. */
static bool list_frame(Pool *pool, const Animation *animation, int64_t frame, int ink, Stays *stays) {
    Points points = {0};
    if (frame < animation->clip->frame_count &&
        !frame_points(pool, animation->clip, frame, animation->grow, &points))
        return false;

    *stays = (Stays){pool_take(pool, points.count, sizeof(Stay)), 0};
    for (size_t i = 0; i < points.count && context_continues(pool->context); i++) {
        if (points.groups[i] != ink)
            continue;
        const Mark mark = mark_of(&points, i, animation->style);
        const double scale = animation->units_a_mm;
        stays->list[stays->count++] = (Stay){(int32_t)lround(mark.x * scale), (int32_t)lround(mark.y * scale),
                                             (float)(round(20 * mark.radius * scale) / 10), (int32_t)frame};
    }
    return context_continues(pool->context) &&
           sort_items(pool->context, stays->list, stays->count, sizeof(Stay), compare_places);
}

/* A closed path of no length is its round cap alone. Chromium strokes a whole path again for
 * each tile of the screen that it touches, so paths are short. */
static void put_dots(FILE *file, const Stay *stays, size_t count) {
    enum { LONGEST_RUN = 24 };
    for (size_t i = 0, run = 0; i < count; i++) {
        const Stay *stay = &stays[i], *last = run ? stay - 1 : &(Stay){0};
        if (!run && stay->diameter == UNITS_A_DIAMETER)
            fputs("<path d=\"", file);
        else if (!run)
            fprintf(file, "<path stroke-width=\"%g\" d=\"", stay->diameter);
        fprintf(file, stay->y < last->y ? "m%d%dz" : "m%d %dz", stay->x - last->x, stay->y - last->y);

        run++;
        if (run == LONGEST_RUN || i + 1 == count || stay[1].diameter != stay->diameter) {
            fputs("\"/>", file);
            run = 0;
        }
    }
}

/* Dots that are shown from one frame until another. A program that does not animate shows the first frame. */
static void put_group(const Animation *animation, const Stay *stays, size_t count, int64_t until) {
    const Clip *clip = animation->clip;
    const double frames = (double)clip->frame_count;
    const int digits = (int)fsot_log10(frames) + 4;
    fputs(stays->since ? "<g visibility=\"hidden\">" : "<g>", animation->file);
    if (stays->since || until < clip->frame_count)
        fprintf(animation->file,
                "<animate attributeName=\"visibility\" values=\"hidden;visible;hidden\" "
                "keyTimes=\"0;%.*g;%.*g\" calcMode=\"discrete\" dur=\"%.9gs\" repeatCount=\"indefinite\"/>",
                digits, stays->since / frames, digits, (double)until / frames, frames / animation->fps);
    put_dots(animation->file, stays, count);
    fputs("</g>\n", animation->file);
}

/* Those that are in `now` too hand their first frame on. The others are written. */
static bool end_stays(const Animation *animation, Stays before, Stays now, int64_t frame) {
    size_t ended = 0, next = 0;
    for (size_t i = 0; i < before.count; i++) {
        while (next < now.count && compare_places(&now.list[next], &before.list[i]) < 0)
            next++;
        if (next < now.count && !compare_places(&now.list[next], &before.list[i]))
            now.list[next++].since = before.list[i].since;
        else
            before.list[ended++] = before.list[i];
    }
    if (!sort_items(animation->context, before.list, ended, sizeof(Stay), compare_stays))
        return false;

    for (size_t first = 0, end = 0; first < ended; first = end) {
        while (end < ended && before.list[end].since == before.list[first].since)
            end++;
        put_group(animation, before.list + first, end - first, frame);
    }
    return true;
}

static bool put_ink(const Animation *animation, int index) {
    /* Black is the same multiplied or not, and plain drawing is much quicker. */
    const Ink *ink = &animation->style->palette.inks[index];
    fprintf(animation->file, "<g stroke=\"#%06x\"%s>\n", colour_to_hex(ink->colour),
            ink->opaque || !colour_to_hex(ink->colour) ? "" : " style=\"mix-blend-mode:multiply\"");

    Pool earlier = {.context = animation->context};
    Stays before = {0};
    bool written = true;
    for (int64_t frame = 0; written && frame <= animation->clip->frame_count; frame++) {
        Pool pool = {.context = animation->context};
        Stays now = {0};
        written =
            list_frame(&pool, animation, frame, index, &now) && end_stays(animation, before, now, frame);
        pool_free(&earlier);
        earlier = pool;
        before = now;
    }
    pool_free(&earlier);
    fputs("</g>\n", animation->file);
    return written;
}

bool animated_svg_write(Context *context, FILE *file, const Clip *clip, const Style *style, double fps,
                        double grow) {
    const Animation animation = {
        context, file, clip, style, fps, grow, UNITS_A_DIAMETER / clip_dot_diameter(clip, style)};
    svg_begin(file, style->placement.width, style->placement.height, animation.units_a_mm);
    svg_put_paper(file, style->palette.paper);
    fprintf(file, "<g fill=\"none\" stroke-linecap=\"round\" stroke-width=\"%d\">\n", UNITS_A_DIAMETER);
    for (int ink = 0; ink < clip->palette.count; ink++)
        if (!put_ink(&animation, ink))
            return false;
    fputs("</g>\n</svg>\n", file);
    return true;
}
