#include "stages/export/press_pdf.h"

#include <ctype.h>
#include <math.h>
#include <zlib.h>

enum { CATALOG = 1, PAGES, PAGE_OBJECT, CONTENT, CONTENT_LENGTH, OBJECTS };

typedef struct {
    z_stream stream;
    FILE *file;
} Deflater;

static ssize_t deflate_bytes(void *cookie, const char *bytes, size_t size) {
    Deflater *deflater = cookie;
    unsigned char buffer[1 << 14];
    deflater->stream.next_in = (Bytef *)bytes;
    deflater->stream.avail_in = (uInt)size;
    do {
        deflater->stream.next_out = buffer;
        deflater->stream.avail_out = sizeof buffer;
        deflate(&deflater->stream, bytes ? Z_NO_FLUSH : Z_FINISH);
        fwrite(buffer, 1, sizeof buffer - deflater->stream.avail_out, deflater->file);
    } while (!deflater->stream.avail_out);
    return (ssize_t)size;
}

static void put_dots(FILE *content, MarkRun run) {
    fprintf(content, "%.4f w\n", 2 * run.marks->radius);
    for (size_t i = 0; i < run.count; i++) {
        char place[64], *at = print_decimal(place, run.marks[i].x, 3);
        *at++ = ' ';
        *print_decimal(at, run.marks[i].y, 3) = 0;
        fprintf(content, "%s m %s l\n", place, place);
    }
    fputs("S\n", content);
}

static void put_content(const Context *context, FILE *content, const Sheet *sheet, bool all_spot) {
    const Rectangle *bleed = &sheet->clip;
    fprintf(content, "%.8f 0 0 %.8f 0 %.4f cm /Overprint gs\nq %.4f %.4f %.4f %.4f re W n 1 J\n", POINTS_A_MM,
            -POINTS_A_MM, sheet->placement.height * POINTS_A_MM, bleed->x, bleed->y, bleed->width,
            bleed->height);
    for (int ink = 0; ink < sheet->palette.count; ink++) {
        char plate = sheet->palette.inks[ink].plate;
        if (plate && !all_spot)
            fprintf(content, "%d %d %d %d K\n", plate == 'C', plate == 'M', plate == 'Y', plate == 'K');
        else
            fprintf(content, "/Ink%d CS 1 SCN\n", ink);
        for (MarkRun run = {0}; sheet_next_run(context, sheet, ink, &run);)
            put_dots(content, run);
    }

    fputs("Q\n", content);
    if (sheet->guide_count)
        fprintf(content, "/Registration CS 1 SCN %g w\n", GUIDE_WIDTH);
    for (size_t i = 0; i < sheet->guide_count; i++) {
        const Segment *guide = &sheet->guides[i];
        fprintf(content, "%.3f %.3f m %.3f %.3f l S\n", guide->from[0], guide->from[1], guide->to[0],
                guide->to[1]);
    }
}

static bool put_stream(Context *context, FILE *file, const Sheet *sheet, bool all_spot) {
    Deflater deflater = {.file = file};
    if (deflateInit(&deflater.stream, 3) != Z_OK)
        return no_memory(context);

    FILE *content = fopencookie(&deflater, "w", (cookie_io_functions_t){.write = deflate_bytes});
    bool opened = content;
    if (opened) {
        put_content(context, content, sheet, all_spot);
        fclose(content);
        deflate_bytes(&deflater, NULL, 0);
    }
    deflateEnd(&deflater.stream);
    return opened || no_memory(context);
}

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

static void put_box(FILE *file, const char *name, Rectangle box) {
    /* The boxes are centred, so turning y upwards leaves them as they are. */
    fprintf(file, "/%s [%.4f %.4f %.4f %.4f]\n", name, box.x * POINTS_A_MM, box.y * POINTS_A_MM,
            (box.x + box.width) * POINTS_A_MM, (box.y + box.height) * POINTS_A_MM);
}

static void put_page(FILE *file, const Sheet *sheet, Rectangle trim, bool all_spot) {
    fprintf(file, "<< /Type /Page /Parent %d 0 R /Contents %d 0 R\n", PAGES, CONTENT);
    put_box(file, "MediaBox", (Rectangle){0, 0, sheet->placement.width, sheet->placement.height});
    put_box(file, "BleedBox", sheet->clip);
    put_box(file, "TrimBox", trim);
    fputs("/Resources << /ExtGState << /Overprint << /Type /ExtGState /OP true /op true /OPM 1 >> "
          ">>\n/ColorSpace <<\n"
          "/Registration [/Separation /All /DeviceCMYK << /FunctionType 2 /Domain [0 1] /N 1 /C0 [0 0 0 0] "
          "/C1 [1 1 1 1] >>]\n",
          file);
    for (int ink = 0; ink < sheet->palette.count; ink++)
        if (all_spot || !sheet->palette.inks[ink].plate)
            put_spot(file, &sheet->palette.inks[ink], ink);
    fputs(">> >> >>", file);
}

static void begin_object(FILE *file, long *offsets, int number) {
    fputs(number > CATALOG ? "\nendobj\n" : "", file);
    offsets[number] = ftell(file);
    fprintf(file, "%d 0 obj\n", number);
}

bool press_pdf_write(Context *context, FILE *file, const Sheet *sheet, Rectangle trim, bool all_spot) {
    long offsets[OBJECTS];
    fputs("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n", file);
    begin_object(file, offsets, CATALOG);
    fprintf(file, "<< /Type /Catalog /Pages %d 0 R >>", PAGES);
    begin_object(file, offsets, PAGES);
    fprintf(file, "<< /Type /Pages /Kids [%d 0 R] /Count 1 >>", PAGE_OBJECT);
    begin_object(file, offsets, PAGE_OBJECT);
    put_page(file, sheet, trim, all_spot);
    begin_object(file, offsets, CONTENT);
    fprintf(file, "<< /Filter /FlateDecode /Length %d 0 R >>\nstream\n", CONTENT_LENGTH);
    long start = ftell(file);
    if (!put_stream(context, file, sheet, all_spot))
        return false;

    long length = ftell(file) - start;
    fputs("\nendstream", file);
    begin_object(file, offsets, CONTENT_LENGTH);
    fprintf(file, "%ld\nendobj\n", length);
    long table = ftell(file);
    fprintf(file, "xref\n0 %d\n0000000000 65535 f \n", OBJECTS);
    for (int number = CATALOG; number < OBJECTS; number++)
        fprintf(file, "%010ld 00000 n \n", offsets[number]);
    fprintf(file, "trailer\n<< /Size %d /Root %d 0 R >>\nstartxref\n%ld\n%%%%EOF\n", OBJECTS, CATALOG, table);
    return true;
}
