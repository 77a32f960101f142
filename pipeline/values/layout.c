#include "pipeline/values/layout.h"

#include <math.h>

Layout layout_complete(Layout given, const Layout *stored) {
    bool has_size = !isnan(given.width) || given.page.width > 0;
    Layout layout = {.width = 210, .margin = 10, .page = given.page};
    if (!has_size && stored && stored->width > 0)
        layout = *stored;

    if (!isnan(given.width))
        layout.width = given.width;
    if (!isnan(given.margin))
        layout.margin = given.margin;
    return layout;
}

static double height_following(double width, double margin, double aspect) {
    return (width - 2 * margin) / aspect + 2 * margin;
}

Layout layout_of_page(double width, double height, double margin, double aspect) {
    bool follows_picture = fabs(height - height_following(width, margin, aspect)) < 0.002;
    return (Layout){width, margin, follows_picture ? (Page){0} : (Page){width, height, false}};
}

bool layout_place(Context *context, const Layout *layout, double aspect, Placement *placement) {
    Page page = layout->page;
    double margin = layout->margin, shortest = page.width > 0 ? fmin(page.width, page.height) : layout->width;
    if (2 * margin >= shortest)
        return misuse(context, "margins of %gmm leave no room on a page of %gmm", margin, shortest);

    if (page.may_turn && aspect > 1)
        page = (Page){page.height, page.width, true};
    double width = layout->width - 2 * margin;
    if (page.width > 0)
        width = fmin(page.width - 2 * margin, (page.height - 2 * margin) * aspect);
    else
        page = (Page){layout->width, height_following(layout->width, margin, aspect), false};
    if (page.height > MAX_PAGE_MM)
        return misuse(context,
                      "the page would be %.0fmm tall, over the limit of %dmm; give a page such as A4, or a "
                      "smaller width",
                      page.height, MAX_PAGE_MM);

    Rectangle picture = {(page.width - width) / 2, (page.height - width / aspect) / 2, width, width / aspect};
    *placement = (Placement){page.width, page.height, margin, picture};
    return true;
}

bool rectangle_clip_segment(const Rectangle *within, const double *from, const double *to, double *shares) {
    const double low[] = {within->x, within->y},
                 high[] = {within->x + within->width, within->y + within->height};
    shares[0] = 0;
    shares[1] = 1;
    for (int axis = 0; axis < 2; axis++) {
        const double change = to[axis] - from[axis];
        if (change == 0 && (from[axis] < low[axis] || from[axis] > high[axis]))
            return false;
        if (change == 0)
            continue;
        const double at_low = (low[axis] - from[axis]) / change, at_high = (high[axis] - from[axis]) / change;
        shares[0] = fmax(shares[0], fmin(at_low, at_high));
        shares[1] = fmin(shares[1], fmax(at_low, at_high));
    }
    return shares[0] < shares[1];
}
