#include "pipeline/values/sheet.h"

#include "pipeline/base/journal.h"
#include "pipeline/base/threads.h"

#include <math.h>
#include <string.h>

void sheet_begin(Sheet *sheet, const Style *style, bool wraps) {
    *sheet = (Sheet){.placement = style->placement,
                     .palette = style->palette,
                     .wraps = wraps,
                     .renderer = style->renderer};
}

/* A mark's key is its radius and then its height, in this many bytes. */
enum { HEIGHT_BYTES = 2, KEY_BYTES = HEIGHT_BYTES + sizeof(float) };

/* Floats of 0 or more are in the order of their bits. */
static unsigned digit_of(const Mark *mark, float height_scale, int place) {
    if (place < HEIGHT_BYTES)
        return (unsigned)(mark->y * height_scale) >> 8 * place & 255;
    uint32_t bits;
    memcpy(&bits, &mark->radius, sizeof bits);
    return bits >> 8 * (place - HEIGHT_BYTES) & 255;
}

/* By radius and then from the top, a byte at a time. */
static void sort_marks(const Context *context, Mark *marks, Mark *spare, size_t count, double page_height) {
    const float height_scale = (float)(65535 / page_height);
    bool radii_vary = false;
    for (size_t i = 0; i < count; i++)
        radii_vary |= marks[i].radius != marks->radius;

    Mark *from = marks, *to = spare;
    for (int place = 0; place < (radii_vary ? KEY_BYTES : HEIGHT_BYTES) && context_continues(context);
         place++) {
        size_t starts[257] = {0};
        for (size_t i = 0; i < count; i++)
            starts[digit_of(&from[i], height_scale, place) + 1]++;
        for (int digit = 1; digit < 256; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < count; i++)
            to[starts[digit_of(&from[i], height_scale, place)]++] = from[i];

        /* After an even number of passes they are back in `marks`. */
        Mark *sorted = to;
        to = from;
        from = sorted;
    }
}

typedef struct {
    const Context *context;
    const Sheet *sheet;
    Mark *spare;
} Sorting;

static void sort_ink(void *user, size_t ink, int thread) {
    const Sorting *sorting = user;
    const Sheet *sheet = sorting->sheet;
    (void)thread;
    sort_marks(sorting->context, sheet->marks + sheet->first[ink], sorting->spare + sheet->first[ink],
               sheet_ink_marks(sheet, (int)ink), sheet->placement.height);
}

bool sheet_fill(Pool *pool, Sheet *sheet, const Points *points, const Style *style) {
    return sheet_fill_with(pool, sheet, points, style, NULL, NULL);
}

bool sheet_fill_with(Pool *pool, Sheet *sheet, const Points *points, const Style *style, MarkMaker make,
                     const void *user) {
    Context *context = pool->context;
    size_t count = style->first && style->first < points->count ? style->first : points->count,
           next[MAX_GROUPS] = {0};
    for (size_t i = 0; i < count; i++)
        next[points->groups[i]] += !style->hidden[points->groups[i]];
    for (int ink = 0; ink < MAX_GROUPS; ink++) {
        sheet->first[ink + 1] = sheet->first[ink] + next[ink];
        next[ink] = sheet->first[ink];
    }

    sheet->marks = pool_take(pool, sheet->first[MAX_GROUPS], sizeof(Mark));
    for (size_t i = 0; i < count && context_continues(context); i++) {
        if (style->hidden[points->groups[i]])
            continue;
        const Mark dot = mark_of(points, i, style);
        sheet->marks[next[points->groups[i]]++] = make ? make(user, dot, i) : dot;
    }

    Sorting sorting = {context, sheet, pool_take(pool, sheet->first[MAX_GROUPS], sizeof(Mark))};
    context_share(context, sheet->palette.count, count > 10000 ? 1 : MAX_GROUPS, sort_ink, &sorting);
    pool_drop(pool, sorting.spare);
    return context_continues(context);
}

/* A coordinate, and its images within `reach` beyond the edges. Returns how many there are. */
static int images_of(double at, double side, double reach, bool wraps, double *images) {
    int count = 0;
    images[count++] = at;
    if (at < reach)
        images[count++] = wraps ? at + side : -at;
    if (side - at < reach)
        images[count++] = wraps ? at - side : 2 * side - at;
    return count;
}

bool sheet_extend(Pool *pool, const Sheet *from, double bleed, double border, Sheet *to) {
    const Placement *page = &from->placement;
    *to =
        (Sheet){.placement = *page,
                .palette = from->palette,
                .is_transparent = from->is_transparent,
                .is_editable = from->is_editable,
                .clip = {border - bleed, border - bleed, page->width + 2 * bleed, page->height + 2 * bleed}};
    sheet_share_traces(from, to);
    to->placement.width += 2 * border;
    to->placement.height += 2 * border;

    bool goes_on = !from->joins_points && (bleed > 0 || from->wraps);
    bool across = goes_on && page->picture.x < 1e-6, down = goes_on && page->picture.y < 1e-6;
    size_t count = 0;
    for (int ink = 0; ink < from->palette.count; ink++) {
        for (size_t i = from->first[ink]; i < from->first[ink + 1]; i++) {
            Mark mark = from->marks[i];
            double xs[3] = {mark.x}, ys[3] = {mark.y}, reach = bleed + mark.radius;
            const bool repeats = !mark_is_contour(from, mark);
            int columns = across && repeats ? images_of(mark.x, page->width, reach, from->wraps, xs) : 1;
            int rows = down && repeats ? images_of(mark.y, page->height, reach, from->wraps, ys) : 1;
            for (int image = 0; image < columns * rows; image++) {
                to->marks = pool_grow(pool, to->marks, count, sizeof(Mark));
                if (!context_continues(pool->context))
                    return false;
                to->marks[count++] =
                    (Mark){(float)(xs[image % columns] + border), (float)(ys[image / columns] + border),
                           mark.radius, mark.trace, mark.turn};
            }
        }
        to->first[ink + 1] = count;
    }
    return true;
}

void sheet_warn_of_cut_marks(Context *context, const Sheet *sheet) {
    const Placement *page = &sheet->placement;
    if (page->margin == 0 || sheet->wraps || sheet->joins_points)
        return;

    size_t cut = 0;
    double widest = 0;
    for (size_t i = 0; i < sheet->first[sheet->palette.count]; i++) {
        const Mark *mark = &sheet->marks[i];
        if (mark_is_contour(sheet, *mark))
            continue;
        if (mark->x < mark->radius || mark->y < mark->radius || mark->x + mark->radius > page->width ||
            mark->y + mark->radius > page->height) {
            widest = fmax(widest, 2 * mark->radius);
            cut++;
        }
    }
    if (cut)
        warn(context,
             "the page's edge cuts %zu of the dots, which are up to %.1fmm wide; use more points, or a wider "
             "margin",
             cut, widest);
}

size_t sheet_ink_points(const Sheet *sheet, int ink) {
    size_t count = sheet_ink_marks(sheet, ink);
    while (count && sheet->marks && mark_is_contour(sheet, sheet_marks_of(sheet, ink)[count - 1]))
        count--;
    return count;
}

size_t sheet_ink_dots(const Sheet *sheet, int ink) {
    return sheet_has_dots(sheet) ? sheet_ink_points(sheet, ink) : 0;
}

enum { MARKS_A_PART = 4000 };

static void make_part(const void *subject, size_t index, Buffer *part) {
    /* Some readers slow down on longer paths. */
    enum { LONGEST_RUN = 500 };
    const InkText *text = subject;
    const Mark *marks = sheet_marks_of(text->sheet, text->ink);
    const size_t end =
        (size_t)fmin((double)sheet_ink_dots(text->sheet, text->ink), ((double)index + 1) * MARKS_A_PART);

    size_t first = index * MARKS_A_PART;
    while (marks && first < end) {
        MarkRun run = {marks + first, 1};
        while (first + run.count < end && run.count < LONGEST_RUN &&
               run.marks[run.count].radius == run.marks->radius)
            run.count++;

        char *to = buffer_room(part, (run.count + 1) * MOST_BYTES_A_MARK);
        if (!to)
            return;
        part->size += text->print_run(to, run) - to;
        first += run.count;
    }
}

Parts sheet_ink_parts(const InkText *text) {
    return (Parts){(sheet_ink_dots(text->sheet, text->ink) + MARKS_A_PART - 1) / MARKS_A_PART, make_part,
                   text};
}
