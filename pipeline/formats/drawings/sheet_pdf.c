/* A sheet as a page of a PDF for the screen, or of a plate. */
#include "pipeline/formats/drawings/sheet_files.h"

/* Sets it for filling and stroking. A plate is in grey, which a press puts on the black plate alone. */
static const char *colour_operators(Pool *pool, const Sheet *sheet, Colour colour) {
    const double *rgb = colour.rgb;
    if (sheet->is_plate)
        return pool_print(pool, "%g g %g G", rgb[0], rgb[0]);
    return pool_print(pool, "%.4f %.4f %.4f rg %.4f %.4f %.4f RG", rgb[0], rgb[1], rgb[2], rgb[0], rgb[1],
                      rgb[2]);
}

/* A negative is black to its edges. Other paper is cut off as the marks are. */
static const char *opening_operators(Pdf *pdf, Pool *scratch, const Sheet *sheet) {
    const char *opening = pdf_sheet_opening(pdf, sheet),
               *colour = colour_operators(scratch, sheet, sheet->palette.paper);
    const double width = sheet->placement.width, height = sheet->placement.height;
    if (sheet->is_transparent)
        return opening;
    if (sheet->is_plate)
        return pool_print(scratch, "%s 0 0 %.4f %.4f re f %s", colour, width * POINTS_A_MM,
                          height * POINTS_A_MM, opening);
    return pool_print(scratch, "%s %s 0 0 %.4f %.4f re f", opening, colour, width, height);
}

/* Where multiplying would change nothing, the file does without transparency. */
static bool multiplies(const Sheet *sheet, int ink) {
    const Ink *own = &sheet->palette.inks[ink];
    bool is_first_on_white = !ink && colour_to_hex(sheet->palette.paper) == 0xffffff;
    return !own->opaque && colour_to_hex(own->colour) && !is_first_on_white && sheet_ink_marks(sheet, ink);
}

/* Returns the content stream that draws the ink. If that needs a group, `group` is set to it. */
static int put_ink(Pdf *pdf, Pool *scratch, const Sheet *sheet, int ink, int *group) {
    const char *colour = colour_operators(scratch, sheet, sheet->palette.inks[ink].colour);
    if (!multiplies(sheet, ink))
        return pdf_ink_stream(pdf, "", colour, sheet, ink);

    const char *entries = pool_print(scratch,
                                     "/Type /XObject /Subtype /Form /BBox [0 0 %.4f %.4f] /Resources << >>\n"
                                     "/Group << /S /Transparency /I true /CS /DeviceRGB >>",
                                     sheet->placement.width, sheet->placement.height);
    *group = pdf_ink_stream(pdf, entries, colour, sheet, ink);
    return pdf_text_stream(pdf, "", pool_print(scratch, "q /Multiply gs /Ink%d Do Q", ink));
}

static const char *label_operators(Pool *scratch, const Sheet *sheet, int letter_count) {
    const char *codes = "";
    for (int i = 0; i < letter_count; i++)
        codes = pool_print(scratch, "%s%02x", codes, i);
    return pool_print(scratch, "BT /Label 1 Tf %g 0 0 %g %.3f %.3f Tm <%s> Tj ET",
                      sheet->label_is_mirrored ? -LABEL_SIZE : LABEL_SIZE, -LABEL_SIZE, sheet->label_at[0],
                      sheet->label_at[1], codes);
}

static void put_resources(FILE *file, const int *groups, int ink_count, int font) {
    bool has_groups = false;
    fputs("/Resources << /XObject <<", file);
    for (int ink = 0; ink < ink_count; ink++) {
        if (groups[ink])
            fprintf(file, " /Ink%d %d 0 R", ink, groups[ink]);
        has_groups |= groups[ink] != 0;
    }

    fputs(" >>", file);
    if (font)
        fprintf(file, " /Font << /Label %d 0 R >>", font);
    fputs(has_groups ? " /ExtGState << /Multiply << /BM /Multiply >> >> >>\n/Group << /S /Transparency /CS "
                       "/DeviceRGB >>"
                     : " >>",
          file);
}

bool sheet_put_pdf_page(Pdf *pdf, const Sheet *sheet) {
    Pool scratch = {.context = pdf->pool.context};
    int streams[MAX_GROUPS + 2], groups[MAX_GROUPS] = {0}, count = 0;
    streams[count++] = pdf_text_stream(pdf, "", opening_operators(pdf, &scratch, sheet));
    for (int ink = 0; ink < sheet->palette.count; ink++)
        streams[count++] = put_ink(pdf, &scratch, sheet, ink, &groups[ink]);

    int letter_count = 0, font = sheet->label ? pdf_spell(pdf, sheet->label, &letter_count) : 0;
    streams[count++] = pdf_text_stream(
        pdf, "",
        pool_print(&scratch, "Q %s %s%s", colour_operators(&scratch, sheet, sheet_guide_colour(sheet)),
                   pdf_sheet_guides(pdf, sheet), font ? label_operators(&scratch, sheet, letter_count) : ""));
    pool_free(&scratch);

    pdf_page(pdf, sheet);
    pdf_put_contents(pdf, streams, count);
    put_resources(pdf->file, groups, sheet->palette.count, font);
    fputs(" >>", pdf->file);
    return context_continues(pdf->pool.context);
}
