#include "pipeline/draw/sheet_files.h"
#include "pipeline/engine/stage.h"
#include "stages/export/press_pdf.h"

#include <math.h>

enum { PRESS = DRAWING_FORMAT_COUNT, PLATES };
static const char *const formats[] = {
    [DRAW_PNG] = "plate-png", [DRAW_SVG] = "plate-svg", [DRAW_PDF] = "plate-pdf",
    [PRESS] = "press",        [PLATES] = "plates",      NULL};

enum { RING_SIDES = 24 };

/* In mm: the strip outside the bleed that holds the marks and the label. */
#define SLUG 10.0

typedef struct {
    unsigned formats;
    double bleed, dpi;
    bool marks, spot;
    const char *suffix;
} Press;

static const Parameter parameters[] = {
    KEY(Press, formats, FORMATS, "press",
        "press: one PDF with all inks; plates: each ink in black, in the three plate formats",
        .choices = formats),
    KEY(Press, bleed, LENGTH, "3mm",
        "Added around the page; a picture that reaches the edge is mirrored into it", RANGE(0, 50)),
    KEY(Press, marks, SWITCH, "false", "Add crop and registration marks"),
    KEY(Press, spot, SWITCH, "false", "Make cyan, magenta, yellow and black spot colours too"),
    KEY(Press, dpi, NUMBER, "600", "Resolution of the PNG plates", RANGE(1, 10000)),
    SUFFIX_KEY(Press, "none"),
    {0}};

/* Crop marks at the corners, and a registration target on each side. */
static bool add_guides(Pool *pool, Sheet *sheet, double border) {
    Segment *guides = pool_take(pool, (size_t)4 * (4 + RING_SIDES), sizeof *guides), *next = guides;
    if (!guides)
        return false;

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

    sheet->guides = guides;
    sheet->guide_count = next - guides;
    return true;
}

static bool impose(Pool *pool, const Call *call, double bleed, double border, Sheet *imposed) {
    const Press *press = call->arguments;
    return sheet_extend(pool, call->in.sheet, bleed, border, imposed) &&
           (!press->marks || add_guides(pool, imposed, border));
}

static bool write_press(Context *context, FILE *file, const void *subject) {
    const Call *call = subject;
    const Press *press = call->arguments;
    const Placement *page = &call->in.sheet->placement;
    double border = press->bleed + (press->marks ? SLUG : 0);

    Pool scratch = {.context = context};
    Sheet imposed;
    bool written = impose(&scratch, call, press->bleed, border, &imposed) &&
                   press_pdf_write(context, file, &imposed,
                                   (Rectangle){border, border, page->width, page->height}, press->spot);
    pool_free(&scratch);
    return written;
}

static bool has_plate(const Press *press, DrawingFormat format) {
    return has_format(press->formats, PLATES) || has_format(press->formats, format);
}

/* With no marks and a margin to hold the label, a plate is exactly the page, as risograph shops want it. */
static double plate_border(const Press *press, const Placement *page) {
    bool is_plain = !press->marks && page->picture.y >= 6 && page->picture.x > 0;
    return is_plain ? 0 : press->bleed + SLUG;
}

static const char *plate_stem(const Call *call, int ink) {
    char plain[INK_NAME_SIZE];
    plain_name(call->in.sheet->palette.inks[ink].name, plain, sizeof plain);
    return pool_print(call->scratch, "-plate-%d%s%s", ink + 1, *plain ? "-" : "", plain);
}

static bool write_plate(const Call *call, const Sheet *imposed, int ink) {
    const Press *press = call->arguments;
    Sheet plate = *imposed;
    plate.is_plate = true;
    plate.label = pool_print(call->scratch, "%s, plate %d of %d", imposed->palette.inks[ink].name, ink + 1,
                             imposed->palette.count);
    plate.first[0] = imposed->first[ink];
    plate.first[1] = imposed->first[ink + 1];
    palette_default(&plate.palette, 1);
    plate.palette.inks[0].opaque = true;

    for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++)
        if (has_plate(press, format) &&
            !sheet_write(call->context, &plate, format, press->dpi, call->folder, plate_stem(call, ink)))
            return false;
    return true;
}

static bool write_plates(const Call *call) {
    const Press *press = call->arguments;
    const Placement *page = &call->in.sheet->placement;
    double border = plate_border(press, page);
    Sheet imposed;
    if (!impose(call->scratch, call, border > 0 ? press->bleed : 0, border, &imposed))
        return false;
    imposed.label_at[0] = border > 0 ? border + 3 : page->picture.x;
    imposed.label_at[1] = imposed.placement.height - (border > 0 ? 4 : page->picture.y - 4);

    for (int ink = 0; ink < imposed.palette.count; ink++)
        if (!write_plate(call, &imposed, ink) ||
            !context_progress(call->context, (ink + 1.0) / imposed.palette.count))
            return false;
    return true;
}

static bool prepare(Call *call) {
    const Press *press = call->arguments;
    const Sheet *sheet = call->in.sheet;
    Context *context = call->context;
    double border = plate_border(press, &sheet->placement);
    if (has_plate(press, DRAW_PNG) &&
        !raster_measure(context, &(Raster){0}, sheet->placement.width + 2 * border,
                        sheet->placement.height + 2 * border, press->dpi))
        return false;

    for (int ink = 0; ink < sheet->palette.count; ink++)
        for (DrawingFormat format = 0; format < DRAWING_FORMAT_COUNT; format++) {
            const char *suffix =
                pool_print(call->scratch, "%s.%s", plate_stem(call, ink), drawing_formats[format]);
            if (has_plate(press, format) && !folder_claim(context, call->folder, suffix))
                return false;
        }
    return !has_format(press->formats, PRESS) || folder_claim(context, call->folder, "-press.pdf");
}

static bool run(Call *call) {
    const Press *press = call->arguments;
    if (has_format(press->formats, PRESS) &&
        !output_write(call->context, call->folder, "-press.pdf", write_press, call))
        return false;
    bool has_plates = press->formats & ~(1U << PRESS);
    return !has_plates || write_plates(call);
}

const Stage press_stage = {
    .name = "press",
    .about = "Write files for a print shop: an overprinting CMYK or spot-colour PDF, and black plates",
    .parameters = parameters,
    .argument_size = sizeof(Press),
    .needs = SHEET,
    .prepare = prepare,
    .run = run,
};
