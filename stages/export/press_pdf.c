#include "stages/export/press_pdf.h"

#include "pipeline/base/hash.h"
#include "pipeline/base/journal.h"
#include "pipeline/formats/drawings/pdf.h"
#include "pipeline/libraries/lcms.h"
#include "pipeline/system/libc.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

static void put_spot(FILE *file, const Ink *ink, int index) {
    fprintf(file, "/Ink%d [/Separation /", index);
    for (const unsigned char *at = (const unsigned char *)ink->name; *at; at++)
        fprintf(file, isalnum(*at) ? "%c" : "#%02X", *at);
    /* These names mean a process plate, every plate and no plate. */
    fputs(ink->plate || same_name(ink->name, "All") || same_name(ink->name, "None") ? "#20spot" : "", file);

    /* What a proof shows. White ink would show nothing, so it gets a tint that is plainly not the artwork's.
     */
    const double *rgb = ink->colour.rgb, brightest = fmax(1e-6, fmax(rgb[0], fmax(rgb[1], rgb[2])));
    const bool is_white = fmin(rgb[0], fmin(rgb[1], rgb[2])) > 0.85;
    const double own[4] = {1 - rgb[0] / brightest, 1 - rgb[1] / brightest, 1 - rgb[2] / brightest,
                           1 - brightest};
    const double *proof = is_white ? (const double[]){0.6, 0, 0, 0} : own;
    fprintf(
        file,
        " /DeviceCMYK << /FunctionType 2 /Domain [0 1] /N 1 /C0 [0 0 0 0] /C1 [%.3f %.3f %.3f %.3f] >>]\n",
        proof[0], proof[1], proof[2], proof[3]);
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

/* For filling and stroking. */
static const char *ink_colour(Pool *pool, const Ink *ink, int index, bool all_spot) {
    const char plate = ink->plate;
    if (!plate || all_spot)
        return pool_print(pool, "/Ink%d cs 1 scn /Ink%d CS 1 SCN", index, index);
    const char *amounts =
        pool_print(pool, "%d %d %d %d", plate == 'C', plate == 'M', plate == 'Y', plate == 'K');
    return pool_print(pool, "%s k %s K", amounts, amounts);
}

bool press_pdf_read_profile(Pool *pool, const char *path, PressJob *job) {
    enum { MOST_BYTES = 64 << 20 };
    ProfileFacts facts;
    if (!read_file(pool, path, MOST_BYTES, &job->profile) ||
        !profile_describe(pool->context, &job->profile, path, &facts))
        return false;

    job->condition = *facts.description ? pool_print(pool, "%s", facts.description) : "Custom";
    if (facts.is_cmyk && !(facts.version < 3 && facts.is_of_printer))
        warn(pool->context,
             "PDF/X-1a asks for a printer's profile of ICC version 2, and %s is not one; a shop's check may "
             "object",
             path);
    return facts.is_cmyk || misuse(pool->context, "%s does not describe a CMYK press", path);
}

static void copy_profile(const void *subject, size_t index, Buffer *part) {
    const Bytes *profile = subject;
    char *to = buffer_room(part, profile->size);
    (void)index;
    if (to)
        part->size = (char *)mempcpy(to, profile->data, profile->size) - to;
}

static void put_intent(Pdf *pdf, const PressJob *job) {
    const char *condition = pdf_string(pdf, job->condition), *source;
    if (job->profile.size)
        source = pool_print(&pdf->pool, "(Custom) /DestOutputProfile %d 0 R",
                            pdf_parts_stream(pdf, "/N 4", &(Parts){1, copy_profile, &job->profile}));
    else
        source = pool_print(&pdf->pool, "(%s) /RegistryName (http://www.color.org)", job->condition);

    pdf->catalog_entries = pool_print(&pdf->pool,
                                      "\n/OutputIntents [<< /Type /OutputIntent /S /GTS_PDFX "
                                      "/OutputConditionIdentifier %s\n/OutputCondition %s /Info %s >>]",
                                      source, condition, condition);
}

/* The dates are fixed, so that a job always gives the same bytes. The ID follows the dots instead. */
static void identify(Pdf *pdf, const PressJob *job) {
    const Sheet *sheet = job->sheet;
    uint64_t id[2] = {hash_bytes(0, job->title, strlen(job->title))};
    id[1] = hash_bytes(id[0], sheet->marks, sheet->first[sheet->palette.count] * sizeof(Mark));
    const char *digits = pool_print(&pdf->pool, "<%016" PRIx64 "%016" PRIx64 ">", id[0], id[1]);

    pdf->trailer_entries = pool_print(&pdf->pool, " /ID [%s %s]", digits, digits);
    pdf->information_entries =
        pool_print(&pdf->pool,
                   " /Producer (dotwork) /Title %s\n/CreationDate (D:20000101000000Z) /ModDate "
                   "(D:20000101000000Z) /Trapped /False\n"
                   "/GTS_PDFXVersion (PDF/X-1:2001) /GTS_PDFXConformance (PDF/X-1a:2001)",
                   pdf_string(pdf, job->title));
}

bool press_pdf_write(Context *context, FILE *file, const void *subject) {
    const PressJob *job = subject;
    const Sheet *sheet = job->sheet;
    const bool all_spot = job->all_spot;
    Pdf pdf;
    pdf_begin(&pdf, context, file, "1.3");
    put_intent(&pdf, job);
    identify(&pdf, job);

    int streams[MAX_GROUPS + 2], count = 0;
    streams[count++] =
        pdf_text_stream(&pdf, "", pool_print(&pdf.pool, "/Overprint gs %s", pdf_sheet_opening(&pdf, sheet)));
    for (int ink = 0; ink < sheet->palette.count; ink++)
        streams[count++] = pdf_ink_stream(
            &pdf, "", ink_colour(&pdf.pool, &sheet->palette.inks[ink], ink, all_spot), sheet, ink);
    streams[count++] =
        pdf_text_stream(&pdf, "",
                        sheet->guide_count ? pool_print(&pdf.pool, "Q /Registration CS 1 SCN %s",
                                                        pdf_sheet_guides(&pdf, sheet))
                                           : "Q");

    pdf_page(&pdf, sheet);
    pdf_put_contents(&pdf, streams, count);
    put_resources(file, sheet, all_spot);
    fputs(" >>", file);
    return pdf_end(&pdf);
}
