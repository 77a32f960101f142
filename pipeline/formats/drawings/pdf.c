#include "pipeline/formats/drawings/pdf.h"

#include "pipeline/formats/drawings/trace_text.h"

#include "pipeline/base/text.h"
#include "pipeline/formats/deflate.h"
#include "pipeline/system/libc.h"

#include <inttypes.h>
#include <string.h>

/* They are written last, but pages must name their parent. */
enum { CATALOG = 1, PAGES };

static int reserve_object(Pdf *pdf) {
    int64_t *offsets = pool_grow(&pdf->pool, pdf->offsets, pdf->object_count, sizeof *offsets);
    if (!offsets)
        return 0;
    pdf->offsets = offsets;
    return pdf->object_count++;
}

static void begin_object(Pdf *pdf, int number) {
    if (pdf->is_in_object)
        fputs("\nendobj\n", pdf->file);
    pdf->is_in_object = true;
    if (number < pdf->object_count)
        pdf->offsets[number] = ftello(pdf->file);
    fprintf(pdf->file, "%d 0 obj\n", number);
}

void pdf_begin(Pdf *pdf, Context *context, FILE *file, const char *version) {
    *pdf = (Pdf){.pool.context = context,
                 .file = file,
                 .catalog_entries = "",
                 .information_entries = "",
                 .trailer_entries = ""};
    fprintf(file, "%%PDF-%s\n%%\xe2\xe3\xcf\xd3\n", version);
    for (int number = 0; number <= PAGES; number++)
        reserve_object(pdf);
}

int pdf_object(Pdf *pdf) {
    int number = reserve_object(pdf);
    begin_object(pdf, number);
    return number;
}

/* Boxes are centred on their page, so turning y upwards leaves them as they are. */
static void put_box(const Pdf *pdf, const char *name, Rectangle box) {
    fprintf(pdf->file, "/%s [%.4f %.4f %.4f %.4f]\n", name, box.x * POINTS_A_MM, box.y * POINTS_A_MM,
            (box.x + box.width) * POINTS_A_MM, (box.y + box.height) * POINTS_A_MM);
}

void pdf_page(Pdf *pdf, const Sheet *sheet) {
    int number = pdf_object(pdf), *pages = pool_grow(&pdf->pool, pdf->pages, pdf->page_count, sizeof *pages);
    if (pages) {
        pdf->pages = pages;
        pages[pdf->page_count++] = number;
    }
    fprintf(pdf->file, "<< /Type /Page /Parent %d 0 R\n", PAGES);
    put_box(pdf, "MediaBox", (Rectangle){0, 0, sheet->placement.width, sheet->placement.height});
    if (sheet->trim.width > 0) {
        put_box(pdf, "BleedBox", sheet->clip);
        put_box(pdf, "TrimBox", sheet->trim);
    }
}

void pdf_put_contents(const Pdf *pdf, const int *streams, int count) {
    fputs("/Contents [", pdf->file);
    for (int i = 0; i < count; i++)
        fprintf(pdf->file, " %d 0 R", streams[i]);
    fputs("]\n", pdf->file);
}

bool pdf_end(Pdf *pdf) {
    FILE *file = pdf->file;
    begin_object(pdf, CATALOG);
    fprintf(file, "<< /Type /Catalog /Pages %d 0 R%s >>", PAGES, pdf->catalog_entries);
    begin_object(pdf, PAGES);
    fprintf(file, "<< /Type /Pages /Count %d /Kids [\n", pdf->page_count);
    for (int page = 0; page < pdf->page_count; page++)
        fprintf(file, "%d 0 R\n", pdf->pages[page]);
    fputs("] >>", file);
    int information = pdf_object(pdf);
    fprintf(file, "<< /Creator (dotwork)%s >>\nendobj\n", pdf->information_entries);

    int64_t index = ftello(file);
    fprintf(file, "xref\n0 %d\n0000000000 65535 f \n", pdf->object_count);
    for (int number = CATALOG; number < pdf->object_count && context_continues(pdf->pool.context); number++)
        fprintf(file, "%010" PRId64 " 00000 n \n", pdf->offsets[number]);
    fprintf(file, "trailer\n<< /Size %d /Root %d 0 R /Info %d 0 R%s >>\nstartxref\n%" PRId64 "\n%%%%EOF\n",
            pdf->object_count, CATALOG, information, pdf->trailer_entries, index);

    pool_free(&pdf->pool);
    return context_continues(pdf->pool.context);
}

int pdf_text_stream(Pdf *pdf, const char *entries, const char *text) {
    int number = pdf_object(pdf);
    fprintf(pdf->file, "<< %s /Length %zu >>\nstream\n%s\nendstream", entries, strlen(text), text);
    return number;
}

/* Viewers draw strokes of no length too dark or too pale, so each dot is a filled circle. It has eight arcs
 * because Poppler draws an arc shorter than about a pixel as its chord, and four would leave a diamond. It is
 * the same circle every time, scaled and moved, which compresses to next to nothing. */
static char *print_dots(char *to, MarkRun run) {
    static const char circle[] = " cm 99 0 m 99 26 89 51 70 70 c 51 89 26 99 0 99 c -26 99 -51 89 -70 70 c"
                                 " -89 51 -99 26 -99 0 c -99 -26 -89 -51 -70 -70 c -51 -89 -26 -99 0 -99 c"
                                 " 26 -99 51 -89 70 -70 c 89 -51 99 -26 99 0 c f Q\n";
    /* With its handles rounded, the curve holds the area of this radius. */
    const double drawn_radius = 99.025;
    char opening[64];
    const double scale = run.marks->radius / drawn_radius;
    const int length = snprintf(opening, sizeof opening, "q %.7f 0 0 %.7f ", scale, scale);

    for (size_t i = 0; i < run.count; i++) {
        to = print_decimal(mempcpy(to, opening, length), run.marks[i].x, 3);
        *to++ = ' ';
        to = mempcpy(print_decimal(to, run.marks[i].y, 3), circle, sizeof circle - 1);
    }
    return to;
}

typedef struct {
    const char *opening;
    Parts dots, traces;
} InkStream;

static void make_part(const void *subject, size_t index, Buffer *part) {
    const InkStream *stream = subject;
    char *to = index ? NULL : buffer_room(part, strlen(stream->opening) + 1);
    if (to)
        part->size = stpcpy(stpcpy(to, stream->opening), "\n") - to;
    if (index < stream->dots.count)
        stream->dots.make(stream->dots.subject, index, part);
    else if (stream->traces.count)
        stream->traces.make(stream->traces.subject, index - stream->dots.count, part);
}

int pdf_parts_stream(Pdf *pdf, const char *entries, const Parts *parts) {
    const int number = pdf_object(pdf);
    fprintf(pdf->file, "<< %s /Filter /FlateDecode /Length %d 0 R >>\nstream\n", entries, number + 1);
    const int64_t start = ftello(pdf->file);
    parts_deflate(pdf->pool.context, pdf->file, parts, (Packing){DEFLATE_QUICKLY, buffer_append});

    const int64_t length = ftello(pdf->file) - start;
    fputs("\nendstream", pdf->file);
    pdf_object(pdf);
    fprintf(pdf->file, "%" PRId64, length);
    return number;
}

int pdf_ink_stream(Pdf *pdf, const char *entries, const char *opening, const Sheet *sheet, int ink) {
    const InkText text = {sheet, ink, print_dots};
    const InkTraces traces = {sheet, ink};
    const InkStream stream = {opening, sheet_ink_parts(&text), pdf_trace_parts(&traces)};
    const size_t count = stream.dots.count + stream.traces.count;
    return pdf_parts_stream(pdf, entries, &(Parts){count ? count : 1, make_part, &stream});
}

const char *pdf_sheet_opening(Pdf *pdf, const Sheet *sheet) {
    const Rectangle *clip = &sheet->clip;
    const char *clipping = clip->width > 0 ? pool_print(&pdf->pool, " %.4f %.4f %.4f %.4f re W n", clip->x,
                                                        clip->y, clip->width, clip->height)
                                           : "";
    return pool_print(&pdf->pool, "%.8f 0 0 %.8f 0 %.4f cm q%s", POINTS_A_MM, -POINTS_A_MM,
                      sheet->placement.height * POINTS_A_MM, clipping);
}

const char *pdf_sheet_guides(Pdf *pdf, const Sheet *sheet) {
    enum { MOST_BYTES_A_LINE = 80 };
    char *text = pool_take(&pdf->pool, sheet->guide_count + 1, MOST_BYTES_A_LINE), *to = text;
    if (!text)
        return "";

    to += snprintf(to, MOST_BYTES_A_LINE, "%g w\n", GUIDE_WIDTH);
    for (size_t i = 0; i < sheet->guide_count; i++) {
        const Segment *guide = &sheet->guides[i];
        to += snprintf(to, MOST_BYTES_A_LINE, "%.3f %.3f m %.3f %.3f l S\n", guide->from[0], guide->from[1],
                       guide->to[0], guide->to[1]);
    }
    return text;
}
