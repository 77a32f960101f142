/* Prints the exact points of a job with tiles and halos, to compare between processors. */
#include "tests/unit/problems.h"

#include <stdio.h>

int main(void) {
    enum { COUNT = 600 };
    static Inks inks;
    static float points[COUNT][2];
    fsot_problem problem = four_inks(&inks, COUNT);
    problem.domain = FSOT_TOROIDAL;
    if (fsot_solve(&problem, &(fsot_options){.quality = FSOT_DRAFT}, *points, NULL) != FSOT_OK)
        return 1;

    for (int i = 0; i < COUNT; i++)
        printf("%a %a\n", points[i][0], points[i][1]);
    return 0;
}
