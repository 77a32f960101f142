#include "stages/export/press_pdf.h"

#include "pipeline/draw/pdf.h"

#include <ctype.h>
#include <math.h>

static void put_spot(FILE *file, const Ink *ink, int index) {
    fprintf(file, "/Ink%d [/Separation /", index);
    for (const unsigned char *at = (const unsigned char *)ink->name; *at; at++)
        fprintf(file, isalnum(*at) ? "%c" : "#%02X", *at);
    /* These names mean a process plate, every plate and no plate. */
    fputs(ink->plate || same_name(ink->name, "All") || same_name(ink->name, "None") ? "#20spot" : "", file);
    const double *rgb = ink->colour.rgb, brightest = fmax(1e-6, fmax(rgb[0], fmax(rgb[1], rgb[2])));
    fprintf(
        file,
        " /DeviceCMYK << /FunctionType 2 /Domain [0 1] /N 1 /C0 [0 0 0 0] /C1 [%.3f %.3f %.3f %.3f] >>]\n",
        1 - rgb[0] / brightest, 1 - rgb[1] / brightest, 1 - rgb[2] / brightest, 1 - brightest);
}

static void put_resources(FILE *file, const Sheet *sheet, bool all_spot) {
    fputs("/Resources << /ExtGState << /Overprint << /Type /ExtGState /OP true /op true /OPM 1 >> "
          ">>\n/ColorSpace <<\n"
          "/Registration [/Separation /All /DeviceCMYK << /FunctionType 2 /Domain [0 1] /N 1 /C0 [0 0 0 0] "
          "/C1 [1 1 1 1] >>]\n",
          file);
    for (int ink = 0; ink < sheet->palette.count; ink++)
        if (all_spot || !sheet->palette.inks[ink].plate)
            put_spot(file, &sheet->palette.inks[ink], ink);
    fputs(">> >>", file);
}

static const char *fill_colour(Pool *pool, const Ink *ink, int index, bool all_spot) {
    const char plate = ink->plate;
    if (plate && !all_spot)
        return pool_print(pool, "%d %d %d %d k", plate == 'C', plate == 'M', plate == 'Y', plate == 'K');
    return pool_print(pool, "/Ink%d cs 1 scn", index);
}

bool press_pdf_write(Context *context, FILE *file, const Sheet *sheet, Rectangle trim, bool all_spot) {
    Pdf pdf;
    pdf_begin(&pdf, context, file, "1.4");
    int streams[MAX_GROUPS + 2], count = 0;
    streams[count++] =
        pdf_text_stream(&pdf, "", pool_print(&pdf.pool, "/Overprint gs %s", pdf_sheet_opening(&pdf, sheet)));
    for (int ink = 0; ink < sheet->palette.count; ink++)
        streams[count++] = pdf_ink_stream(
            &pdf, "", fill_colour(&pdf.pool, &sheet->palette.inks[ink], ink, all_spot), sheet, ink);
    streams[count++] =
        pdf_text_stream(&pdf, "",
                        sheet->guide_count ? pool_print(&pdf.pool, "Q /Registration CS 1 SCN %s",
                                                        pdf_sheet_guides(&pdf, sheet))
                                           : "Q");

    pdf_page(&pdf, sheet->placement.width, sheet->placement.height);
    pdf_put_box(&pdf, "BleedBox", sheet->clip);
    pdf_put_box(&pdf, "TrimBox", trim);
    pdf_put_contents(&pdf, streams, count);
    put_resources(file, sheet, all_spot);
    fputs(" >>", file);
    return pdf_end(&pdf);
}
