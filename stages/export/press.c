#include "pipeline/stage.h"
#include "stages/export/press_pdf.h"

#include <math.h>

enum { PRESS = 8, PLATES = 16, RING_SIDES = 24 };

/* In mm: the strip outside the bleed that holds the marks and the label. */
#define SLUG 10.0

typedef struct {
    unsigned formats;
    double bleed, dpi;
    bool marks, spot;
} Press;

static const Parameter parameters[] = {
    KEY(Press, formats, FORMATS, "press",
        "press: one PDF with all inks; plates: each ink in black, in the three plate formats",
        .choices = "plate-png|plate-svg|plate-pdf|press|plates"),
    KEY(Press, bleed, LENGTH, "3mm",
        "Added around the page; a picture that reaches the edge is mirrored into it", RANGE(0, 50)),
    KEY(Press, marks, SWITCH, "false", "Add crop and registration marks"),
    KEY(Press, spot, SWITCH, "false", "Make cyan, magenta, yellow and black spot colours too"),
    KEY(Press, dpi, NUMBER, "600", "Resolution of the PNG plates", RANGE(1, 10000)),
    {0}};

static void add_marks(Sheet *sheet, double border, Pool *pool) {
    Segment *marks = pool_take(pool, (size_t)4 * (4 + RING_SIDES), sizeof *marks), *next = marks;
    double width = sheet->placement.width, height = sheet->placement.height;
    for (int corner = 0; corner < 4; corner++) {
        double x = corner % 2 ? width : 0, y = corner / 2 ? height : 0;
        double in_x = corner % 2 ? -1 : 1, in_y = corner / 2 ? -1 : 1;
        *next++ = (Segment){{x + in_x * 2, y + in_y * border}, {x + in_x * (SLUG - 1), y + in_y * border}};
        *next++ = (Segment){{x + in_x * border, y + in_y * 2}, {x + in_x * border, y + in_y * (SLUG - 1)}};
    }
    const double centres[4][2] = {{width / 2, SLUG / 2},
                                  {width / 2, height - SLUG / 2},
                                  {SLUG / 2, height / 2},
                                  {width - SLUG / 2, height / 2}};
    for (int side = 0; side < 4; side++) {
        double x = centres[side][0], y = centres[side][1], turn = 2 * M_PI / RING_SIDES;
        *next++ = (Segment){{x - 3, y}, {x + 3, y}};
        *next++ = (Segment){{x, y - 3}, {x, y + 3}};
        for (int i = 0; i < RING_SIDES; i++)
            *next++ = (Segment){{x + 2 * cos(i * turn), y + 2 * sin(i * turn)},
                                {x + 2 * cos((i + 1) * turn), y + 2 * sin((i + 1) * turn)}};
    }
    sheet->marks = marks;
    sheet->mark_count = next - marks;
}

static bool write_press(Job *job, const Press *press, Error *error) {
    Output output;
    if (!output_open(&output, &job->folder, "-press.pdf", error))
        return false;
    Sheet imposed;
    double border = press->bleed + (press->marks ? SLUG : 0);
    sheet_extend(&job->sheet, press->bleed, border, &imposed);
    if (press->marks)
        add_marks(&imposed, border, &job->pool);
    press_pdf_write(output.file, &imposed,
                    (Rectangle){border, border, job->sheet.placement.width, job->sheet.placement.height},
                    press->spot);
    sheet_free(&imposed);
    return output_close(&output, true, error);
}

static bool write_plate(Job *job, const Press *press, Sheet plate, int ink, Error *error) {
    const char *name = job->sheet.palette.inks[ink].name;
    char plain[INK_NAME_SIZE];
    plain_name(name, plain, sizeof plain);
    const char *stem = pool_print(&job->pool, "-plate-%d%s%s", ink + 1, *plain ? "-" : "", plain);
    plate.label = pool_print(&job->pool, "%s, plate %d of %d", name, ink + 1, plate.palette.count);
    plate.first[0] = plate.first[ink];
    plate.first[1] = plate.first[ink + 1];
    palette_default(&plate.palette, 1);
    plate.palette.inks[0].opaque = true;
    for (SheetFormat format = SHEET_PNG; format <= SHEET_PDF; format++)
        if (press->formats & (PLATES | 1U << format) &&
            !sheet_write(&plate, format, press->dpi, &job->folder, stem, error))
            return false;
    return true;
}

static bool write_plates(Job *job, const Press *press, Error *error) {
    /* With no marks and a margin to hold the label, a plate is exactly the page, as risograph shops want it.
     */
    double margin = job->sheet.placement.picture.y;
    bool plain = !press->marks && margin >= 6 && job->sheet.placement.picture.x > 0;
    double border = plain ? 0 : press->bleed + SLUG;
    Sheet imposed;
    sheet_extend(&job->sheet, plain ? 0 : press->bleed, border, &imposed);
    if (press->marks)
        add_marks(&imposed, border, &job->pool);
    imposed.label_at[0] = plain ? job->sheet.placement.picture.x : border + 3;
    imposed.label_at[1] = imposed.placement.height - (plain ? margin - 4 : 4);
    bool written = true;
    for (int ink = 0; written && ink < imposed.palette.count; ink++) {
        written = write_plate(job, press, imposed, ink, error);
        progress_update(&job->progress, (ink + 1.0) / imposed.palette.count);
    }
    sheet_free(&imposed);
    return written;
}

static bool plan(Job *job, const void *arguments, Error *error) {
    const Press *press = arguments;
    return !(press->formats & (PLATES | 1U << SHEET_PNG)) ||
           job_plan_layout(job, job->plan.layout, press->dpi, error);
}

static bool run(Job *job, const void *arguments, Error *error) {
    const Press *press = arguments;
    return (!(press->formats & PRESS) || write_press(job, press, error)) &&
           (!(press->formats & ~PRESS) || write_plates(job, press, error));
}

const Stage press_stage = {
    "press",        "Write files for a print shop: an overprinting CMYK or spot-colour PDF, and black plates",
    parameters,     sizeof(Press),
    .needs = SHEET, .plan = plan,
    .run = run};
