#include "stages/optimize/size_plan.h"

#include "pipeline/values/mark_style.h"

#include <math.h>

/* A map's dots span twice in width, and the usual dot may lie at either end of that. Polishing adds its play.
 */
static const SizeRange RANGE_OF_MAP_ALONE = {.least = 0.35, .most = 2.6, .play = 1.2};

bool sizes_depend_on_page(const Request *request) {
    const MarkStyle *marks = style_of_rule(&request->marks);
    return request->sizes.smallest > 0 || marks->pen > 0 || marks->gap > 0 || !mark_style_can_vary(marks);
}

/* To what prints, or what the pen can fill. */
static bool narrow_range(const Call *call, const Classes *classes, SizePlan *plan) {
    const Request *request = &call->request;
    const MarkStyle *marks = style_of_rule(&request->marks);
    SizeRange *range = &plan->range;
    double diameter;
    if (!request_diameter(call->context, request, classes->load, classes->aspect, classes->palette.count,
                          &diameter))
        return false;

    /* Drawing rounds a size to 1/256, which must not take it past a limit. */
    range->least =
        fmin(1, fmax(range->least, ceil(256 * fmax(range->smallest, marks->pen) / diameter) / 256));
    if (marks->pen > 0)
        range->most = fmax(1, fmin(range->most, floor(256 * marks->widest / diameter) / 256));
    plan->gap = marks->gap / diameter;
    return true;
}

bool plan_sizes(const Call *call, const Classes *classes, SizePlan *plan) {
    const Request *request = &call->request;
    const MarkStyle *marks = style_of_rule(&request->marks);
    const bool is_by_tone = sizes_vary(&request->sizes);
    *plan = (SizePlan){.has_one_size_a_place = !is_by_tone || marks->gap > 0};
    if (!classes->inks || classes->load == 0 || !(is_by_tone || classes->inks->fineness))
        return true;

    if (!mark_style_can_vary(marks)) {
        warn(
            call->context,
            "the map of detail cannot apply with one pen size; a plotter's dots can vary with --mark spiral");
        return true;
    }

    plan->range = is_by_tone ? request->sizes : RANGE_OF_MAP_ALONE;
    plan->range.smallest = request->sizes.smallest;
    return !sizes_depend_on_page(request) || narrow_range(call, classes, plan);
}
