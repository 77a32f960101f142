#include "kernels/maths/elementary.h"
#include "pipeline/engine/stage.h"
#include "pipeline/formats/drawings/sheet_files.h"
#include "pipeline/formats/pictures/png_writer.h"
#include "pipeline/libraries/codecs/codecs.h"
#include "pipeline/libraries/optional.h"
#include "pipeline/print/pixels/sheet_pixels.h"
#include "stages/export/press_pdf.h"

#include <math.h>

enum {
    PLATE_BITS = DRAWING_FORMAT_COUNT,
    PLATE_TIFF,
    PLATE_FORMAT_COUNT,
    PRESS = PLATE_FORMAT_COUNT,
    PLATES
};
static const char *const formats[] = {[DRAW_PNG] = "plate-png",    [DRAW_SVG] = "plate-svg",
                                      [DRAW_PDF] = "plate-pdf",    [PLATE_BITS] = "plate-1bit",
                                      [PLATE_TIFF] = "plate-tiff", [PRESS] = "press",
                                      [PLATES] = "plates",         NULL};
static const char *const plate_endings[] = {[DRAW_PNG] = ".png",
                                            [DRAW_SVG] = ".svg",
                                            [DRAW_PDF] = ".pdf",
                                            [PLATE_BITS] = "-1bit.png",
                                            [PLATE_TIFF] = ".tif"};

/* From the ICC's registry of printing conditions. */
static const char *const conditions[] = {
    "FOGRA39",      "FOGRA47",      "FOGRA51",      "FOGRA52",  "IFRA26", "CGATS TR 001",
    "CGATS TR 003", "CGATS TR 005", "CGATS TR 006", "JC200103", NULL};

enum { RING_SIDES = 24 };

/* In mm: the strip outside the bleed that holds the marks and the label. */
#define SLUG 10.0

typedef struct {
    unsigned formats;
    double bleed, dpi;
    bool marks, marks_inside, spot, label, mirror, negative;
    int condition;
    const char *profile, *suffix;
} Press;

static const Parameter parameters[] = {
    KEY(Press, formats, FORMATS, "press",
        "press: one PDF/X-1a with all inks. plates: each ink in black, as PNG, SVG and PDF. plate-1bit and "
        "plate-tiff: the same with no greys",
        .choices = formats),
    KEY(Press, bleed, LENGTH, "3mm",
        "Added around the page; a picture that reaches the edge is mirrored into it", RANGE(0, 50),
        USUAL(0, 3, 10)),
    KEY(Press, marks, SWITCH, "false", "Add crop and registration marks"),
    KEY(Press, marks_inside, SWITCH, "false",
        "Put those marks in the page's margin, so that the sheet keeps the page's size"),
    KEY(Press, spot, SWITCH, "false", "Make cyan, magenta, yellow and black spot colours too"),
    KEY(Press, condition, CHOICE, "FOGRA39",
        "The printing condition that the press PDF names, if it has no profile", .choices = conditions),
    KEY(Press, profile, INPUT, "auto",
        "A CMYK ICC profile for the press PDF to hold; auto: the one that separate used"),
    KEY(Press, dpi, NUMBER, "600", "Resolution of the PNG and TIFF plates", RANGE(1, 10000),
        USUAL(150, 600, 2400), .unit = "dpi"),
    KEY(Press, label, SWITCH, "true", "Name each plate's ink beneath it"),
    KEY(Press, mirror, SWITCH, "false", "Swap left and right on the plates, for film or a stamp"),
    KEY(Press, negative, SWITCH, "false", "Make the plates white on black"),
    SUFFIX_KEY(Press, "none"),
    {0}};

/* Crop marks at the corners, and a registration target on each side. They lie `border` outside the trim. */
static bool add_guides(Pool *pool, Sheet *sheet, double border) {
    Segment *guides = pool_take(pool, (size_t)4 * (4 + RING_SIDES), sizeof *guides), *next = guides;
    if (!guides)
        return false;

    const double width = sheet->trim.width + 2 * border, height = sheet->trim.height + 2 * border;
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
            *next++ = (Segment){{x + 2 * fsot_cos(i * turn), y + 2 * fsot_sin(i * turn)},
                                {x + 2 * fsot_cos((i + 1) * turn), y + 2 * fsot_sin((i + 1) * turn)}};
    }

    for (Segment *guide = guides; guide < next; guide++)
        for (int axis = 0; axis < 2; axis++) {
            guide->from[axis] += sheet->trim.x - border;
            guide->to[axis] += sheet->trim.x - border;
        }
    sheet->guides = guides;
    sheet->guide_count = next - guides;
    return true;
}

static bool has_marks_inside(const Press *press) {
    return press->marks && press->marks_inside;
}

static double least_margin(const Placement *page) {
    return fmin(page->picture.x, page->picture.y);
}

/* With the marks inside, the sheet is the page, and is trimmed at its margin. */
static bool impose(const Call *call, Pool *pool, double bleed, double border, Sheet *imposed) {
    const Press *press = call->arguments;
    const Placement *page = &call->in.sheet->placement;
    const bool is_inside = has_marks_inside(press);
    if (!sheet_extend(pool, call->in.sheet, is_inside ? 0 : bleed, is_inside ? 0 : border, imposed))
        return false;

    const double inset = is_inside ? least_margin(page) : border;
    imposed->trim = (Rectangle){inset, inset, imposed->placement.width - 2 * inset,
                                imposed->placement.height - 2 * inset};
    imposed->is_transparent = false;
    return !press->marks || add_guides(pool, imposed, is_inside ? fmin(inset, press->bleed + SLUG) : border);
}

static bool write_press(const Call *call) {
    const Press *press = call->arguments;
    PressJob *job = call->state;
    Sheet imposed;
    job->sheet = &imposed;
    bool written =
        impose(call, call->scratch, press->bleed, press->bleed + (press->marks ? SLUG : 0), &imposed) &&
        output_write(call->context, call->folder, "-press.pdf", press_pdf_write, job);
    job->sheet = NULL;
    return written;
}

static bool has_plate(const Press *press, int format) {
    return has_format(press->formats, format) ||
           (format < DRAWING_FORMAT_COUNT && has_format(press->formats, PLATES));
}

/* With no marks, and room in the margin for any label, a plate is exactly the page, as risograph shops want
 * it. */
static double plate_border(const Press *press, const Placement *page) {
    bool label_fits = !press->label || (page->picture.y >= 6 && page->picture.x > 0);
    return has_marks_inside(press) || (!press->marks && label_fits) ? 0 : press->bleed + SLUG;
}

static const char *plate_stem(const Call *call, int ink) {
    char plain[INK_NAME_SIZE];
    plain_name(call->in.sheet->palette.inks[ink].name, plain, sizeof plain);
    return pool_print(call->scratch, "-plate-%d%s%s", ink + 1, *plain ? "-" : "", plain);
}

static const char *plate_suffix(const Call *call, int ink, int format) {
    return pool_print(call->scratch, "%s%s", plate_stem(call, ink), plate_endings[format]);
}

static bool write_plate_as(const Call *call, const Sheet *plate, int ink, int format) {
    const Press *press = call->arguments;
    if (format < DRAWING_FORMAT_COUNT)
        return sheet_write(call->context, plate, format, press->dpi, call->folder, plate_stem(call, ink));

    Raster raster;
    if (!sheet_raster(call->context, plate, press->dpi, &raster))
        return false;
    sheet_paint_bits(plate, &raster);
    return output_write(call->context, call->folder, plate_suffix(call, ink, format),
                        format == PLATE_TIFF ? raster_write_tiff : raster_write_png, &raster);
}

static bool write_plate(const Call *call, const Sheet *imposed, int ink) {
    const Press *press = call->arguments;
    Sheet plate = *imposed;
    plate.is_plate = true;
    if (press->label && !library_absence("cairo"))
        plate.label = pool_print(call->scratch, "%s, plate %d of %d", imposed->palette.inks[ink].name,
                                 ink + 1, imposed->palette.count);
    plate.first[0] = imposed->first[ink];
    plate.first[1] = imposed->first[ink + 1];

    palette_default(&plate.palette, 1);
    plate.palette.inks[0].opaque = true;
    plate.palette.inks[0].colour = colour_from_hex(press->negative ? 0xffffff : 0);
    plate.palette.paper = colour_from_hex(press->negative ? 0 : 0xffffff);

    for (int format = 0; format < PLATE_FORMAT_COUNT; format++)
        if (has_plate(press, format) && !write_plate_as(call, &plate, ink, format))
            return false;
    return true;
}

/* The boxes and the guides are the same either way. */
static void mirror(Sheet *sheet) {
    for (size_t i = 0; i < sheet->first[sheet->palette.count]; i++)
        sheet->marks[i].x = (float)(sheet->placement.width - sheet->marks[i].x);
    sheet->label_at[0] = sheet->placement.width - sheet->label_at[0];
    sheet->label_is_mirrored = sheet->is_mirrored = true;
}

static void warn_of_coarse_bits(const Call *call) {
    const double fewest_pixels = 4;
    const Press *press = call->arguments;
    const Sheet *sheet = call->in.sheet;
    double least = INFINITY;
    for (int ink = 0; ink < sheet->palette.count; ink++)
        if (sheet_ink_dots(sheet, ink))
            least = fmin(least, 2 * sheet->marks[sheet->first[ink]].radius);

    const double dpi = ceil(fewest_pixels * MM_AN_INCH / least);
    if (press->dpi < dpi && (has_plate(press, PLATE_BITS) || has_plate(press, PLATE_TIFF)))
        warn(call->context,
             "dots of %.2fmm are ragged in a 1-bit plate of %g dpi; --set press.dpi=%.0f or more keeps them "
             "round",
             least, press->dpi, dpi);
}

static bool write_plates(const Call *call) {
    const Press *press = call->arguments;
    const Placement *page = &call->in.sheet->placement;
    double border = plate_border(press, page);
    Sheet imposed;
    if (!impose(call, call->scratch, border > 0 ? press->bleed : 0, border, &imposed))
        return false;
    imposed.label_at[0] = border > 0 ? border + 3 : page->picture.x + (press->marks ? 3 : 0);
    imposed.label_at[1] = imposed.placement.height - (border > 0 ? 4 : page->picture.y - 4);
    if (press->mirror)
        mirror(&imposed);

    warn_of_coarse_bits(call);
    if (press->label && library_absence("cairo"))
        warn(call->context,
             "only the plates' file names tell their inks: labels need Cairo, which this build lacks");
    for (int ink = 0; ink < imposed.palette.count; ink++)
        if (!write_plate(call, &imposed, ink) ||
            !context_progress(call->context, (ink + 1.0) / imposed.palette.count))
            return false;
    return true;
}

static bool is_own_plate(const Call *call, const char *suffix) {
    for (int ink = 0; ink < call->in.sheet->palette.count; ink++)
        for (int format = 0; format < PLATE_FORMAT_COUNT; format++)
            if (has_plate(call->arguments, format) && !strcmp(suffix, plate_suffix(call, ink, format)))
                return true;
    return false;
}

/* They are the user's, so they stay; but one sent to the shop with the new ones would spoil the print. */
static void warn_of_old_plates(const Call *call) {
    Pool *pool = call->scratch;
    const char *start = pool_print(pool, "%s/%s", call->folder->path, call->folder->name), *names = "";
    const Paths found = paths_matching(pool, pool_print(pool, "%s-plate-[0-9]*", glob_escape(pool, start)));
    for (size_t i = 0; i < found.count; i++) {
        const char *name = path_file_name(found.list[i]);
        if (!is_own_plate(call, name + strlen(call->folder->name)))
            names = pool_print(pool, "%s%s%s", names, *names ? ", " : "", name);
    }

    if (*names)
        warn(call->context, "%s also holds plates of an earlier run, which do not belong with these: %s",
             call->folder->path, names);
}

static bool has_plates(const Press *press) {
    return press->formats & ~(1U << PRESS);
}

static bool prepare_plates(const Call *call) {
    const Press *press = call->arguments;
    const Sheet *sheet = call->in.sheet;
    Context *context = call->context;
    const double border = plate_border(press, &sheet->placement);
    const bool has_pixels =
        has_plate(press, DRAW_PNG) || has_plate(press, PLATE_BITS) || has_plate(press, PLATE_TIFF);
    if (has_pixels && !raster_measure(context, &(Raster){0}, sheet->placement.width + 2 * border,
                                      sheet->placement.height + 2 * border, press->dpi))
        return false;
    if (has_plate(press, PLATE_TIFF) && !tiff_can_be_written(context))
        return false;

    for (int ink = 0; ink < sheet->palette.count; ink++)
        for (int format = 0; format < PLATE_FORMAT_COUNT; format++)
            if (has_plate(press, format) &&
                !folder_plan_file(context, call->folder, plate_suffix(call, ink, format)))
                return false;
    warn_of_old_plates(call);
    return true;
}

static bool prepare_press(const Call *call) {
    const Press *press = call->arguments;
    const char *profile = press->profile ? press->profile : call->in.sheet->press_profile;
    PressJob *job = call->state;
    *job = (PressJob){
        .title = call->folder->name, .all_spot = press->spot, .condition = conditions[press->condition]};
    return (!profile || press_pdf_read_profile(call->scratch, profile, job)) &&
           folder_plan_file(call->context, call->folder, "-press.pdf");
}

static bool prepare(Call *call) {
    const Press *press = call->arguments;
    if (has_marks_inside(press) && least_margin(&call->in.sheet->placement) < SLUG - 1e-6)
        return misuse(call->context, "marks inside the page need a margin of at least %gmm", SLUG);
    return (!has_plates(press) || prepare_plates(call)) &&
           (!has_format(press->formats, PRESS) || prepare_press(call));
}

static bool show_sheet(const Call *call) {
    const Press *press = call->arguments;
    Pool *pool = value_pool(call->view);
    Sheet *imposed = pool_take(pool, 1, sizeof *imposed);
    if (!imposed || !pool_hold(pool, call->in.sheet) ||
        !impose(call, pool, press->bleed, press->bleed + SLUG, imposed))
        return false;

    view_of_sheet(call->view, imposed);
    const double border = (imposed->placement.width - call->in.sheet->placement.width) / 2;
    call->view->picture = call->in.sheet->placement.picture;
    call->view->picture.x += border;
    call->view->picture.y += border;
    sheet_summarise(call->context, call->in.sheet, call->in.points, !call->effort.refines,
                    call->view->figures);
    return true;
}

static bool run(Call *call) {
    const Press *press = call->arguments;
    if (call->view)
        return !press->marks || show_sheet(call);

    return (!has_format(press->formats, PRESS) || write_press(call)) &&
           (!has_plates(press) || write_plates(call));
}

const Stage press_stage = {
    .name = "press",
    .heading = "Print shop",
    .about = "Write files for a print shop: an overprinting PDF/X-1a, and black plates",
    .parameters = parameters,
    .argument_size = sizeof(Press),
    .state_size = sizeof(PressJob),
    .needs = SHEET,
    .may_use = POINTS,
    .traits = SHOWING | SKETCHING,
    .prepare = prepare,
    .run = run,
};
