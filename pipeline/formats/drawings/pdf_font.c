/* Text in a PDF. A label's letters become a Type 3 font: it needs nothing installed at the shop, and can
 * still be searched. */
#include "pipeline/formats/drawings/pdf.h"
#include "pipeline/libraries/cairo/sheet_cairo.h"

#include <inttypes.h>
#include <string.h>

/* The limit is that of one table in a character map. */
enum { MOST_LETTERS = 100, UNITS_AN_EM = 1000 };

typedef struct {
    unsigned long code_point;
    double width;
    int outline; /* its object */
} Letter;

/* Returns its length in bytes. What is not UTF-8 gives some other letter. */
static int read_letter(const char *text, unsigned long *code_point) {
    int length = 1;
    while ((text[length] & 0xc0) == 0x80 && length < 4)
        length++;

    *code_point = (unsigned char)text[0] & (length == 1 ? 0x7f : 0x7f >> length);
    for (int i = 1; i < length; i++)
        *code_point = *code_point << 6 | (text[i] & 0x3f);
    return length;
}

/* One unit, or a pair of them. */
static unsigned long utf16_of(unsigned long code_point) {
    const unsigned long beyond = code_point - 0x10000;
    return code_point > 0xffff ? (0xd800 + (beyond >> 10 & 0x3ff)) << 16 | (0xdc00 + (beyond & 0x3ff))
                               : code_point;
}

const char *pdf_string(Pdf *pdf, const char *text) {
    const char *units = "";
    for (int count = 0; *text && count < MOST_LETTERS; count++) {
        unsigned long code_point;
        text += read_letter(text, &code_point);
        units = pool_print(&pdf->pool, "%s%04lx", units, utf16_of(code_point));
    }
    return pool_print(&pdf->pool, "<feff%s>", units);
}

static void put_outline(Pdf *pdf, const char *text, Letter *letter) {
    letter->outline = pdf_object(pdf);
    fprintf(pdf->file, "<< /Length %d 0 R >>\nstream\n", letter->outline + 1);
    const int64_t start = ftello(pdf->file);
    letter->width = letter_put_pdf_path(pdf->pool.context, pdf->file, text, UNITS_AN_EM);
    const int64_t length = ftello(pdf->file) - start;
    fputs("\nendstream", pdf->file);
    pdf_object(pdf);
    fprintf(pdf->file, "%" PRId64, length);
}

/* Says what each character means, in UTF-16. */
static int put_meanings(Pdf *pdf, const Letter *letters, int count) {
    char table[16 * MOST_LETTERS + 1] = "", *to = table;
    for (int i = 0; i < count; i++) {
        to += sprintf(to, "<%02x> <%04lx>\n", i, utf16_of(letters[i].code_point));
    }

    return pdf_text_stream(
        pdf, "",
        pool_print(&pdf->pool,
                   "/CIDInit /ProcSet findresource begin 12 dict begin begincmap /CMapName /Label def "
                   "/CMapType 2 def\n"
                   "1 begincodespacerange <00> <ff> endcodespacerange\n%d beginbfchar\n%sendbfchar\n"
                   "endcmap CMapName currentdict /CMap defineresource pop end end",
                   count, table));
}

static int put_font(Pdf *pdf, const Letter *letters, int count) {
    FILE *file = pdf->file;
    const int meanings = put_meanings(pdf, letters, count), font = pdf_object(pdf);
    fprintf(file,
            "<< /Type /Font /Subtype /Type3 /FontBBox [-500 -500 1500 1200] /FontMatrix [%g 0 0 %g 0 0]\n"
            "/ToUnicode %d 0 R /FirstChar 0 /LastChar %d\n/Widths [",
            1.0 / UNITS_AN_EM, 1.0 / UNITS_AN_EM, meanings, count - 1);
    for (int i = 0; i < count; i++)
        fprintf(file, " %.0f", letters[i].width);
    fputs("]\n/Encoding << /Type /Encoding /Differences [0", file);
    for (int i = 0; i < count; i++)
        fprintf(file, " /g%d", i);
    fputs("] >>\n/CharProcs <<", file);
    for (int i = 0; i < count; i++)
        fprintf(file, " /g%d %d 0 R", i, letters[i].outline);
    fputs(" >> >>", file);
    return font;
}

int pdf_spell(Pdf *pdf, const char *text, int *letter_count) {
    Letter letters[MOST_LETTERS];
    int count = 0;
    for (; *text && count < MOST_LETTERS; count++) {
        char alone[5] = "";
        int length = read_letter(text, &letters[count].code_point);
        memcpy(alone, text, length);
        put_outline(pdf, alone, &letters[count]);
        text += length;
    }

    *letter_count = count;
    return put_font(pdf, letters, count);
}
