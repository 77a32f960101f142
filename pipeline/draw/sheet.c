/* Places the picture on the page, and sizes the dots. */
#include "pipeline/draw/sheet.h"

#include <math.h>

bool layout_check(const Layout *layout, Error *error) {
    double side = layout->page.width > 0 ? fmin(layout->page.width, layout->page.height) : layout->width;
    return 2 * layout->margin < side ||
           misuse(error, "margins of %gmm leave no room on a page of %gmm", layout->margin, side);
}

bool layout_place(const Layout *layout, double aspect, Placement *placement, Error *error) {
    Page page = layout->page;
    if (page.may_turn && aspect > 1)
        page = (Page){page.height, page.width, true};
    double width = (page.width > 0 ? page.width : layout->width) - 2 * layout->margin;
    if (page.width > 0)
        width = fmin(width, (page.height - 2 * layout->margin) * aspect);
    else
        page = (Page){layout->width, width / aspect + 2 * layout->margin, false};
    *placement =
        (Placement){page.width,
                    page.height,
                    {(page.width - width) / 2, (page.height - width / aspect) / 2, width, width / aspect}};
    return page.height <= MAX_PAGE_MM || misuse(error,
                                                "the page would be %.0fmm tall, over the limit of %dmm; give "
                                                "a page such as A4, or a smaller width",
                                                page.height, MAX_PAGE_MM);
}

Dot dot_of(const Points *points, size_t index, const Placement *placement, const Sizing *sizing) {
    const Rectangle *picture = &placement->picture;
    double diameter = isnan(sizing->diameter)
                          ? sqrt(points->dot_area * picture->width * picture->height * 4 / M_PI)
                          : sizing->diameter;
    /* Sizes that vary do so in steps of under 1%, which no eye sees and which keeps the files small. */
    if (!isnan(sizing->min_diameter) || !isnan(sizing->max_diameter)) {
        double least =
            isnan(sizing->min_diameter) ? fmin(diameter, sizing->max_diameter) : sizing->min_diameter;
        double most = isnan(sizing->max_diameter) ? fmax(diameter, least) : sizing->max_diameter;
        diameter =
            least + (most - least) * round(128 * fmin(1, points->tones ? points->tones[index] : 1)) / 128;
    } else if (points->scales) {
        diameter *= round(256.0 * points->scales[index]) / 256;
    }
    return (Dot){(float)(picture->x + point_u(points, index) * picture->width),
                 (float)(picture->y + point_v(points, index) * picture->height), (float)(diameter / 2)};
}

static int compare_dots(const void *left, const void *right) {
    const Dot *a = left, *b = right;
    return a->radius != b->radius ? (a->radius > b->radius ? 1 : -1)
           : a->y != b->y         ? (a->y > b->y ? 1 : -1)
                                  : (a->x > b->x) - (a->x < b->x);
}

void sheet_fill(Sheet *sheet, const Points *points, const Sizing *sizing, const bool *shown) {
    size_t count = points->count, next[MAX_GROUPS] = {0};
    for (size_t i = 0; i < count; i++)
        next[points->groups[i]] += !shown || shown[points->groups[i]];
    sheet->first[0] = 0;
    for (int ink = 0; ink < MAX_GROUPS; ink++) {
        sheet->first[ink + 1] = sheet->first[ink] + next[ink];
        next[ink] = sheet->first[ink];
    }
    sheet->dots = reallocate(sheet->dots, count, sizeof(Dot));
    for (size_t i = 0; i < count; i++)
        if (!shown || shown[points->groups[i]])
            sheet->dots[next[points->groups[i]]++] = dot_of(points, i, &sheet->placement, sizing);
#pragma omp parallel for schedule(dynamic) if (count > 50000)
    for (int ink = 0; ink < sheet->palette.count; ink++)
        qsort(sheet->dots + sheet->first[ink], sheet->first[ink + 1] - sheet->first[ink], sizeof(Dot),
              compare_dots);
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

void sheet_extend(const Sheet *from, double bleed, double border, Sheet *to) {
    const Placement *page = &from->placement;
    *to =
        (Sheet){.placement = {page->width + 2 * border, page->height + 2 * border, page->picture},
                .palette = from->palette,
                .clip = {border - bleed, border - bleed, page->width + 2 * bleed, page->height + 2 * bleed}};
    size_t count = 0;
    for (int ink = 0; ink < from->palette.count; ink++) {
        for (size_t i = from->first[ink]; i < from->first[ink + 1]; i++) {
            Dot dot = from->dots[i];
            double xs[3], ys[3], reach = bleed > 0 || from->wraps ? bleed + dot.radius : -1;
            int columns = images_of(dot.x, page->width, page->picture.x < 1e-6 ? reach : -1, from->wraps, xs);
            int rows = images_of(dot.y, page->height, page->picture.y < 1e-6 ? reach : -1, from->wraps, ys);
            for (int image = 0; image < columns * rows; image++) {
                to->dots = grow(to->dots, count, sizeof(Dot));
                to->dots[count++] = (Dot){(float)(xs[image % columns] + border),
                                          (float)(ys[image / columns] + border), dot.radius};
            }
        }
        to->first[ink + 1] = count;
    }
}

void sheet_free(Sheet *sheet) {
    free(sheet->dots);
    sheet->dots = NULL;
}

size_t run_end(const Sheet *sheet, int ink, size_t first, size_t most) {
    size_t end = first + 1;
    while (end < sheet->first[ink + 1] && end - first < most &&
           sheet->dots[end].radius == sheet->dots[first].radius)
        end++;
    return end;
}
