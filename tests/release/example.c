/* Two colours, each evenly spread, and evenly spread together. Prints them as CSV.
 * Build: cc example.c $(pkg-config --cflags --libs fsot) */
#include <fsot.h>
#include <stdio.h>

enum { COUNT = 1024 };

int main(void) {
    const fsot_knot first_half[] = {{0, 1}, {0.5, 1}};
    const fsot_knot second_half[] = {{0.5, 1}, {1, 1}};
    const fsot_class classes[] = {
        {.knots = first_half, .knot_count = 2},
        {.knots = second_half, .knot_count = 2},
        {.weight = 1}, /* no knots: all the points */
    };
    const fsot_problem problem = {.point_count = COUNT, .classes = classes, .class_count = 3};
    const fsot_options options = {.seed = 7};

    static float points[COUNT][2];
    fsot_report report;
    if (fsot_solve(&problem, &options, &points[0][0], &report) != FSOT_OK) {
        fprintf(stderr, "%s\n", report.message);
        return 1;
    }
    puts("id,u,v,group");
    for (int i = 0; i < COUNT; i++)
        printf("%d,%.7f,%.7f,%d\n", i, points[i][0], points[i][1], i >= COUNT / 2);
    return 0;
}
