#include "pipeline/job.h"

#include "pipeline/draw/canvas.h"

#include <math.h>

void job_free(Job *job) {
    picture_free(&job->picture);
    separation_free(&job->separation);
    densities_free(&job->densities);
    classes_free(&job->classes);
    points_free(&job->points);
    sheet_free(&job->sheet);
    free(job->folder.inputs);
    pool_free(&job->pool);
}

void job_use_plain_groups(Job *job) {
    densities_free(&job->densities);
    palette_default(&job->palette, job->classes.group_count);
}

static double planned_diameter(const Plan *plan) {
    return plan->points ? 0 : plan->diameter > 0 ? plan->diameter : plan->pen_diameter;
}

double job_expected_points(const Job *job) {
    const Plan *plan = &job->plan;
    if (planned_diameter(plan) == 0 || !plan->layout)
        return plan->points ? (double)plan->points : DEFAULT_POINTS;
    const Page *page = &plan->layout->page;
    double area = page->width > 0 ? page->width * page->height : pow(plan->layout->width, 2);
    return fmax(1, area / pow(planned_diameter(plan), 2));
}

double job_working_pixels(const Job *job) {
    return fmin(30e6, fmax(5e5, 6 * job_expected_points(job)));
}

bool job_count_points(const Job *job, double load, double aspect, size_t *count, Error *error) {
    const Plan *plan = &job->plan;
    double diameter = planned_diameter(plan), points = plan->points ? (double)plan->points : DEFAULT_POINTS;
    Placement placement = {0};
    Raster raster;
    if (plan->layout && !(layout_place(plan->layout, aspect, &placement, error) &&
                          raster_measure(&raster, placement.width, placement.height, plan->dpi, error)))
        return false;
    if (diameter > 0 && !plan->layout)
        return misuse(error, "a dot diameter needs a stage that gives the page's size, such as dots");
    if (diameter > 0)
        points = fmax(1, round(load * placement.picture.width * placement.picture.height /
                               (M_PI / 4 * diameter * diameter)));
    if (points > FSOT_MAX_POINTS)
        return misuse(error, "dots of %gmm would number %.0f, over the limit of %d", diameter, points,
                      FSOT_MAX_POINTS);
    *count = load > 0 ? (size_t)points : 0;
    return true;
}

bool job_plan_layout(Job *job, const Layout *layout, double dpi, Error *error) {
    if (!job->plan.layout)
        job->plan.layout = layout;
    if (job->plan.layout == layout)
        job->plan.dpi = fmax(job->plan.dpi, dpi);
    Raster raster;
    return layout_check(layout, error) &&
           raster_measure(&raster, layout->page.width > 0 ? layout->page.width : layout->width,
                          layout->page.height, dpi, error);
}

bool job_plan_points(Job *job, long points, double diameter, Error *error) {
    job->plan.points = points;
    job->plan.diameter = isnan(diameter) ? 0 : diameter;
    return !points || isnan(diameter) ||
           misuse(error,
                  "give the number of points or the dot diameter, not both: each follows from the other");
}

bool solve_points(const fsot_problem *problem, const fsot_options *options, float *points,
                  fsot_report *report, Error *error) {
    fsot_report own;
    report = report ? report : &own;
    if (fsot_solve(problem, options, points, report) != FSOT_OK)
        return fail(error, "%s", report->message);
    if (*report->message)
        warning("%s", report->message);
    return true;
}

void job_summarise_sheet(const Job *job, const Sheet *sheet) {
    const Rectangle *picture = &sheet->placement.picture;
    fprintf(job->summary, "page %.1f x %.1f mm\n", sheet->placement.width, sheet->placement.height);
    for (int ink = 0; ink < sheet->palette.count && sheet->palette.count <= 16; ink++) {
        size_t first = sheet->first[ink], count = sheet->first[ink + 1] - first;
        double load = 0;
        for (size_t i = first; i < first + count; i++)
            load += M_PI * sheet->dots[i].radius * sheet->dots[i].radius / (picture->width * picture->height);
        fprintf(job->summary, "  %-10s %9zu dots", sheet->palette.inks[ink].name, count);
        if (count)
            fprintf(job->summary, ", diameter %.3f", 2 * sheet->dots[first].radius);
        if (count && sheet->dots[first + count - 1].radius > sheet->dots[first].radius)
            fprintf(job->summary, " to %.3f", 2 * sheet->dots[first + count - 1].radius);
        fprintf(job->summary, "%s, coverage %.1f%%\n", count ? " mm" : "",
                100 * densities_coverage(&job->densities, ink, load));
    }
}
