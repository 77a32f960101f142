#include "pipeline/draw/sheet.h"

#include "pipeline/base/journal.h"
#include "pipeline/base/sort.h"
#include "pipeline/base/threads.h"

#include <math.h>
#include <string.h>

void sheet_begin(Sheet *sheet, const Style *style, bool wraps) {
    *sheet = (Sheet){.placement = style->placement, .palette = style->palette, .wraps = wraps};
}

static int compare_marks(const void *left, const void *right) {
    const Mark *a = left, *b = right;
    if (a->radius != b->radius)
        return a->radius > b->radius ? 1 : -1;
    if (a->y != b->y)
        return a->y > b->y ? 1 : -1;
    return (a->x > b->x) - (a->x < b->x);
}

typedef struct {
    Context *context;
    const Sheet *sheet;
} Sorting;

static void sort_ink(void *user, size_t ink, int thread) {
    const Sorting *sorting = user;
    const Sheet *sheet = sorting->sheet;
    (void)thread;
    sort_items(sorting->context, sheet->marks + sheet->first[ink], sheet_ink_marks(sheet, (int)ink),
               sizeof(Mark), compare_marks);
}

bool sheet_fill(Pool *pool, Sheet *sheet, const Points *points, const Style *style) {
    Context *context = pool->context;
    size_t count = style->first ? style->first : points->count, next[MAX_GROUPS] = {0};
    for (size_t i = 0; i < count; i++)
        next[points->groups[i]] += !style->hidden[points->groups[i]];
    for (int ink = 0; ink < MAX_GROUPS; ink++) {
        sheet->first[ink + 1] = sheet->first[ink] + next[ink];
        next[ink] = sheet->first[ink];
    }

    sheet->marks = pool_take(pool, sheet->first[MAX_GROUPS], sizeof(Mark));
    for (size_t i = 0; i < count && context_continues(context); i++)
        if (!style->hidden[points->groups[i]])
            sheet->marks[next[points->groups[i]]++] = mark_of(points, i, style);
    if (!context_continues(context))
        return false;

    return context_share(context, sheet->palette.count, count > 10000 ? 1 : MAX_GROUPS, sort_ink,
                         &(Sorting){context, sheet});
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
                .clip = {border - bleed, border - bleed, page->width + 2 * bleed, page->height + 2 * bleed}};
    to->placement.width += 2 * border;
    to->placement.height += 2 * border;

    bool goes_on = bleed > 0 || from->wraps;
    bool across = goes_on && page->picture.x < 1e-6, down = goes_on && page->picture.y < 1e-6;
    size_t count = 0;
    for (int ink = 0; ink < from->palette.count; ink++) {
        for (size_t i = from->first[ink]; i < from->first[ink + 1]; i++) {
            Mark mark = from->marks[i];
            double xs[3] = {mark.x}, ys[3] = {mark.y}, reach = bleed + mark.radius;
            int columns = across ? images_of(mark.x, page->width, reach, from->wraps, xs) : 1;
            int rows = down ? images_of(mark.y, page->height, reach, from->wraps, ys) : 1;
            for (int image = 0; image < columns * rows; image++) {
                to->marks = pool_grow(pool, to->marks, count, sizeof(Mark));
                if (!context_continues(pool->context))
                    return false;
                to->marks[count++] = (Mark){(float)(xs[image % columns] + border),
                                            (float)(ys[image / columns] + border), mark.radius};
            }
        }
        to->first[ink + 1] = count;
    }
    return true;
}

void sheet_summarise(Context *context, const Sheet *sheet, const Points *points) {
    enum { MOST_LISTED = 16 };
    const Rectangle *picture = &sheet->placement.picture;
    const Densities *inks = points->origin.classes ? points->origin.classes->inks : NULL;
    summarise(context, "page %.1f x %.1f mm", sheet->placement.width, sheet->placement.height);
    if (sheet->palette.count > MOST_LISTED)
        return;

    int longest = 10;
    for (int ink = 0; ink < sheet->palette.count; ink++)
        longest = (int)fmax(longest, (double)strlen(sheet->palette.inks[ink].name));

    for (int ink = 0; ink < sheet->palette.count; ink++) {
        const Mark *marks = sheet->marks + sheet->first[ink];
        size_t count = sheet_ink_marks(sheet, ink);
        double load = 0;
        for (size_t i = 0; i < count; i++)
            load += M_PI * marks[i].radius * marks[i].radius / (picture->width * picture->height);

        char sizes[96] = "";
        if (count && marks[count - 1].radius > marks->radius)
            snprintf(sizes, sizeof sizes, ", diameter %.3f to %.3f mm", 2 * marks->radius,
                     2 * marks[count - 1].radius);
        else if (count)
            snprintf(sizes, sizeof sizes, ", diameter %.3f mm", 2 * marks->radius);
        summarise(context, "  %-*s %9zu dots%s, coverage %.1f%%", longest, sheet->palette.inks[ink].name,
                  count, sizes, 100 * densities_coverage(inks, ink, load));
    }
}

bool sheet_next_run(const Context *context, const Sheet *sheet, int ink, MarkRun *run) {
    /* Some readers slow down on longer paths. */
    enum { LONGEST_RUN = 500 };
    size_t first = run->marks ? (size_t)(run->marks - sheet->marks) + run->count : sheet->first[ink];
    size_t left = sheet->first[ink + 1] - first;
    if (!left || !context_continues(context))
        return false;

    *run = (MarkRun){sheet->marks + first, 1};
    while (run->count < left && run->count < LONGEST_RUN &&
           run->marks[run->count].radius == run->marks->radius)
        run->count++;
    return true;
}
