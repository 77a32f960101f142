#include "stages/separate/timing.h"

#include "pipeline/print/inks/sparing.h"

#include <math.h>

static PointCost cost_of_point(const Request *request, const Marking *marking) {
    const Deadline *deadline = &request->deadline;
    const Form form = style_of_rule(&request->marks)->form;
    if (form == FORM_DOTS)
        return cost_of_dot(deadline, request->diameter);
    if (form == FORM_LINE)
        return cost_on_line(&deadline->pace);
    return cost_of_strokes(&deadline->pace, marking->strokes, marking->stroke_length * request->diameter);
}

static void report(Context *context, const Spared *spared) {
    const double faint = 0.92;
    const int minutes = (int)ceil(spared->seconds / 60);
    summarise(context,
              "to fit the time, %.0f%% of the ink is left out: edges and the middle keep most, and flat "
              "tones and the "
              "background are lighter. All of it would take %d h %02d min",
              100 * spared->share, minutes / 60, minutes % 60);
    if (spared->share > faint)
        warn(context, "so little ink fits the time that the drawing is faint; use a smaller page, a wider "
                      "pen or a larger mark");
}

bool meet_deadline(Call *call, const Marking *marking) {
    const Request *request = &call->request;
    Densities *densities = call->out.densities;
    if (request->deadline.seconds == 0)
        return true;

    InkBudget budget = {.seconds = request->deadline.seconds,
                        .cost = cost_of_point(request, marking),
                        .diameter = request->diameter,
                        .mark_area = marking ? marking->response.mark_area : 1,
                        .is_line = style_of_rule(&request->marks)->form == FORM_LINE};
    if (!request_area(call->context, request, densities->aspect, &budget.area) ||
        !spare_ink(call->context, &budget, call->in.picture, densities))
        return false;
    if (densities->spared.share > 0)
        report(call->context, &densities->spared);
    return true;
}
