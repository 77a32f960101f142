#include "pipeline/engine/request.h"

#include "kernels/fsot.h"
#include "kernels/maths/elementary.h"

#include <math.h>
#include <string.h>

static bool has_count(const Request *request) {
    return request->points || request->diameter > 0;
}

static bool has_layout(const Request *request) {
    return request->layout.width > 0;
}

void request_page(Request *upstream, Layout layout) {
    *upstream = (Request){.pool = upstream->pool, .layout = layout_complete(layout, NULL)};
}

Request request_for_solver(const Request *asked, int64_t points, double diameter) {
    Request request = {.layout = asked->layout,
                       .fps = asked->fps,
                       .is_polished = asked->is_polished,
                       .sizes = asked->sizes,
                       .marks = asked->marks};
    if (points)
        request.points = points;
    else if (!isnan(diameter))
        request.diameter = diameter;
    else if (asked->usual_diameter > 0)
        request.diameter = asked->usual_diameter;
    else
        request.points = DEFAULT_POINTS;

    if (!points && isnan(diameter))
        request.size_rule = asked->size_rule;
    if (!points)
        request.deadline = asked->deadline;
    return request;
}

Request request_count(const Request *request) {
    if (request->diameter > 0)
        return (Request){
            .diameter = request->diameter, .layout = request->layout, .size_rule = request->size_rule};
    return (Request){.points = request->points};
}

void request_merge(Request *later, const Request *earlier) {
    bool is_polished = later->is_polished || earlier->is_polished;
    const SizeRange sizes =
        sizes_vary(&earlier->sizes) || earlier->sizes.smallest > 0 ? earlier->sizes : later->sizes;
    const double fps = earlier->fps > 0 ? earlier->fps : later->fps;
    if (has_count(earlier)) {
        if (!has_count(later) || request_expected_points(earlier) >= request_expected_points(later))
            *later = *earlier;
    } else {
        if (has_layout(earlier) && !has_count(later)) {
            later->layout = earlier->layout;
            later->marks = earlier->marks;
        }
        if (earlier->usual_diameter > 0) {
            later->usual_diameter = earlier->usual_diameter;
            later->size_rule = earlier->size_rule;
            later->deadline = earlier->deadline;
        }
    }
    later->is_polished = is_polished;
    later->sizes = sizes;
    later->fps = fps;
}

bool request_covers_alike(const Request *a, const Request *b) {
    return !memcmp(&a->marks.cover, &b->marks.cover, sizeof(Digest));
}

void request_digest(const Request *request, Digest *digest) {
    const Layout *layout = &request->layout;
    const double fields[] = {layout->width,           layout->margin,        layout->page.width,
                             layout->page.height,     layout->page.may_turn, request->usual_diameter,
                             (double)request->points, request->diameter,     request->pixels,
                             request->is_polished,    request->fps,          request->is_in_rows};
    digest_add(digest, fields, sizeof fields);
    digest_add(digest, &request->sizes, sizeof request->sizes);
    digest_add(digest, &request->size_rule.digest, sizeof(Digest));
    deadline_digest(&request->deadline, digest);
    digest_add(digest, &request->marks.digest, sizeof(Digest));
}

double request_expected_points(const Request *request) {
    if (request->diameter == 0 || !has_layout(request))
        return request->points ? (double)request->points : DEFAULT_POINTS;

    const Page *page = &request->layout.page;
    double area = page->width > 0 ? page->width * page->height : fsot_pow(request->layout.width, 2);
    return fmax(1, area / fsot_pow(request->diameter, 2));
}

double request_expected_spacing(const Request *request, double aspect) {
    if (request->diameter > 0)
        return request->diameter;

    /* A page that has no room for the picture is for the stage that draws it to refuse. */
    Layout layout =
        has_layout(request) ? request->layout : layout_complete((Layout){.width = NAN, .margin = NAN}, NULL);
    Placement placement;
    if (!layout_place(&(Context){0}, &layout, aspect, &placement))
        return INFINITY;
    return sqrt(placement.picture.width * placement.picture.height / request_expected_points(request));
}

double request_working_pixels(const Request *request) {
    return fmin(30e6, fmax(5e5, 6 * request_expected_points(request)));
}

bool request_area(Context *context, const Request *request, double aspect, double *area) {
    Placement placement;
    if (!has_layout(request))
        return misuse(context, "a dot diameter needs a stage that gives the page's size, such as dots");
    if (!layout_place(context, &request->layout, aspect, &placement))
        return false;
    *area = placement.picture.width * placement.picture.height;
    return true;
}

bool request_diameter(Context *context, const Request *request, double load, double aspect, int inks,
                      double *diameter) {
    double area;
    if (!request_area(context, request, aspect, &area))
        return false;
    *diameter = request->diameter > 0 ? request->diameter
                                      : sqrt(load * area / (M_PI / 4 * request_expected_points(request)));
    const SizeRule *rule = &request->size_rule;
    return !rule->enlarge || rule->enlarge(context, rule->subject, load * area, area, inks, diameter);
}

bool request_count_points(Context *context, const Request *request, double load, double aspect, int inks,
                          size_t *count) {
    double diameter = request->diameter, points = request_expected_points(request), area;
    if (diameter > 0) {
        if (!request_area(context, request, aspect, &area) ||
            !request_diameter(context, request, load, aspect, inks, &diameter))
            return false;
        points = fmax(1, round(load * area / (M_PI / 4 * diameter * diameter)));
    }

    if (points > FSOT_MAX_POINTS)
        return misuse(context, "dots of %gmm would number %.0f, over the limit of %d", diameter, points,
                      FSOT_MAX_POINTS);
    *count = load > 0 ? (size_t)points : 0;
    return true;
}
