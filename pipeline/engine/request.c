#include "pipeline/engine/request.h"

#include "kernels/fsot.h"

#include <math.h>

static bool has_count(const Request *request) {
    return request->points || request->diameter > 0;
}

static bool has_layout(const Request *request) {
    return request->layout.width > 0;
}

Request request_for_solver(const Request *asked, long points, double diameter) {
    if (points)
        return (Request){.points = points};
    if (!isnan(diameter))
        return (Request){.diameter = diameter, .layout = asked->layout};
    if (asked->pen > 0)
        return (Request){.diameter = asked->pen, .layout = asked->layout};
    return (Request){.points = DEFAULT_POINTS};
}

void request_merge(Request *later, const Request *earlier) {
    if (has_count(earlier)) {
        if (!has_count(later) || request_expected_points(earlier) >= request_expected_points(later))
            *later = *earlier;
        return;
    }

    if (has_layout(earlier) && !has_count(later))
        later->layout = earlier->layout;
    if (earlier->pen > 0)
        later->pen = earlier->pen;
}

void request_digest(const Request *request, Digest *digest) {
    const Layout *layout = &request->layout;
    const double fields[] = {layout->width,           layout->margin,        layout->page.width,
                             layout->page.height,     layout->page.may_turn, request->pen,
                             (double)request->points, request->diameter,     request->pixels};
    digest_add(digest, fields, sizeof fields);
}

double request_expected_points(const Request *request) {
    if (request->diameter == 0 || !has_layout(request))
        return request->points ? (double)request->points : DEFAULT_POINTS;

    const Page *page = &request->layout.page;
    double area = page->width > 0 ? page->width * page->height : pow(request->layout.width, 2);
    return fmax(1, area / pow(request->diameter, 2));
}

double request_working_pixels(const Request *request) {
    return fmin(30e6, fmax(5e5, 6 * request_expected_points(request)));
}

bool request_count_points(Context *context, const Request *request, double load, double aspect,
                          size_t *count) {
    double diameter = request->diameter, points = request_expected_points(request);
    if (diameter > 0) {
        Placement placement;
        if (!has_layout(request))
            return misuse(context, "a dot diameter needs a stage that gives the page's size, such as dots");
        if (!layout_place(context, &request->layout, aspect, &placement))
            return false;
        double ink = load * placement.picture.width * placement.picture.height;
        points = fmax(1, round(ink / (M_PI / 4 * diameter * diameter)));
    }

    if (points > FSOT_MAX_POINTS)
        return misuse(context, "dots of %gmm would number %.0f, over the limit of %d", diameter, points,
                      FSOT_MAX_POINTS);
    *count = load > 0 ? (size_t)points : 0;
    return true;
}
