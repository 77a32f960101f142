#include "stages/separate/timing.h"

#include "pipeline/print/inks/sparing.h"

static PointCost cost_of_point(const Request *request, const Marking *marking) {
    const Deadline *deadline = &request->deadline;
    const Form form = style_of_rule(&request->marks)->form;
    if (form == FORM_DOTS)
        return cost_of_dot(deadline, request->diameter);
    if (form == FORM_LINE)
        return cost_on_line(&deadline->pace);
    return cost_of_strokes(&deadline->pace, marking->strokes, marking->stroke_length * request->diameter);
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
    report_spared_ink(call->context, &densities->spared);
    return true;
}
