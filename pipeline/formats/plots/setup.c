#include "pipeline/formats/plots/setup.h"

#include <math.h>

/* As shares of the bed, from its top left. */
static const double origin_shares[][2] = {[ORIGIN_BOTTOM_LEFT] = {0, 1},
                                          [ORIGIN_TOP_LEFT] = {0, 0},
                                          [ORIGIN_BOTTOM_RIGHT] = {1, 1},
                                          [ORIGIN_TOP_RIGHT] = {1, 0},
                                          [ORIGIN_CENTRE] = {0.5, 0.5}};

static Page turned_page(const Setup *setup) {
    const Placement *page = &setup->page;
    if (setup->is_turned)
        return (Page){.width = page->height, .height = page->width};
    return (Page){.width = page->width, .height = page->height};
}

/* The whole bed, as a rectangle on the page. */
static Rectangle bed_on_page(const Setup *setup) {
    const Page bed = setup->bed;
    if (setup->is_turned)
        return (Rectangle){setup->page.width + setup->corner[1] - bed.height, -setup->corner[0], bed.height,
                           bed.width};
    return (Rectangle){-setup->corner[0], -setup->corner[1], bed.width, bed.height};
}

static bool is_on_bed(const Setup *setup, const Rectangle *part) {
    const double rounding = 1e-4;
    const Rectangle bed = bed_on_page(setup);
    const bool fits_across =
        part->x > bed.x - rounding && part->x + part->width < bed.x + bed.width + rounding;
    const bool fits_down =
        part->y > bed.y - rounding && part->y + part->height < bed.y + bed.height + rounding;
    return fits_across && fits_down;
}

static bool holds_drawing(const Setup *setup, const Rectangle *ink) {
    if (is_on_bed(setup, &setup->page.picture))
        return true;
    const bool is_blank = ink && ink->width < 0;
    return is_blank || (ink && is_on_bed(setup, ink));
}

static bool fit_at_origin(Setup *setup, Page bed, const Rectangle *ink) {
    const double *origin = origin_shares[setup->machine->origin];
    setup->bed = bed;
    for (int is_turned = 0; is_turned < 2; is_turned++) {
        setup->is_turned = is_turned;
        const Page page = turned_page(setup);
        setup->corner[0] = origin[0] * (bed.width - page.width);
        setup->corner[1] = origin[1] * (bed.height - page.height);
        if (holds_drawing(setup, ink))
            return true;
    }
    return false;
}

static bool has_size(Page page, double width, double height) {
    const double tolerance = 0.5;
    return fabs(page.width - width) < tolerance && fabs(page.height - height) < tolerance;
}

static bool fit_on_own_paper(Setup *setup, const Rectangle *ink) {
    const MachinePaper *paper = setup->paper;
    setup->bed = paper->bed;
    setup->is_turned = !has_size(paper->size, setup->page.width, setup->page.height);
    setup->corner[0] = -paper->left;
    setup->corner[1] = paper->bed.height + paper->bottom - paper->size.height;
    return holds_drawing(setup, ink);
}

const MachinePaper *setup_own_paper(const Setup *setup) {
    const MachinePaper *papers = setup->machine->papers.items;
    const Placement *page = &setup->page;
    for (size_t i = 0; i < setup->machine->papers.count; i++)
        if (has_size(papers[i].size, page->width, page->height) ||
            has_size(papers[i].size, page->height, page->width))
            return &papers[i];
    return NULL;
}

bool setup_fit(Setup *setup, const Rectangle *ink) {
    const Machine *machine = setup->machine;
    if (!machine->papers.count)
        return fit_at_origin(setup, machine->bed, ink);

    const MachinePaper *papers = machine->papers.items, *own = setup_own_paper(setup);
    setup->paper = own;
    if (own && fit_on_own_paper(setup, ink))
        return true;

    for (const MachinePaper *paper = own ? own + 1 : papers; paper < papers + machine->papers.count;
         paper++) {
        setup->paper = paper;
        if (fit_at_origin(setup, paper->bed, ink))
            return true;
    }
    return false;
}

Rectangle setup_reach(const Setup *setup) {
    const Rectangle bed = bed_on_page(setup);
    const double left = fmax(0, bed.x), top = fmax(0, bed.y);
    const double right = fmin(setup->page.width, bed.x + bed.width),
                 bottom = fmin(setup->page.height, bed.y + bed.height);
    return (Rectangle){left, top, right - left, bottom - top};
}

void setup_place(const Setup *setup, Vec2 at, double *place) {
    const double *origin = origin_shares[setup->machine->origin];
    const double across = setup->corner[0] + (setup->is_turned ? at.y : at.x);
    const double down = setup->corner[1] + (setup->is_turned ? setup->page.width - at.x : at.y);
    const double below_origin = down - origin[1] * setup->bed.height;
    place[0] = across - origin[0] * setup->bed.width;
    place[1] = setup->machine->y_down ? below_origin : -below_origin;
}
