/* The structure of a PDF, for sheets. Cairo's has no CMYK, and prints and compresses on one thread. */
#pragma once

#include "pipeline/base/pool.h"
#include "pipeline/values/sheet.h"

/* A failure stops the run or stays on the file, so only pdf_end need be checked. */
typedef struct {
    Pool pool;
    FILE *file;
    int64_t *offsets; /* of each object, by its number */
    int object_count;
    int *pages;
    int page_count;
    bool is_in_object;
    /* For the caller to add to the dictionaries that pdf_end writes. Each starts with a space. */
    const char *catalog_entries, *information_entries, *trailer_entries;
} Pdf;

void pdf_begin(Pdf *pdf, Context *context, FILE *file, const char *version);
/* Writes the list of pages and the index, and frees it. */
bool pdf_end(Pdf *pdf);

/* Starts an object, whose value the caller then prints. Returns its number. */
int pdf_object(Pdf *pdf);
/* Starts a page's object and dictionary with the sheet's boxes. The caller completes it. */
void pdf_page(Pdf *pdf, const Sheet *sheet);
void pdf_put_contents(const Pdf *pdf, const int *streams, int count);

/* Each writes a stream and returns its number. `entries` go in its dictionary. */
int pdf_text_stream(Pdf *pdf, const char *entries, const char *text);
int pdf_parts_stream(Pdf *pdf, const char *entries, const Parts *parts);
/* Draws an ink's marks, after `opening`. */
int pdf_ink_stream(Pdf *pdf, const char *entries, const char *opening, const Sheet *sheet, int ink);

/* Operators that make the mm the unit from the page's top left, and then save the state and clip. */
const char *pdf_sheet_opening(Pdf *pdf, const Sheet *sheet);
/* Operators that stroke the guides, in the colour that is set. */
const char *pdf_sheet_guides(Pdf *pdf, const Sheet *sheet);

/* Text as a string that readers show in any script. It lasts as long as the PDF. */
const char *pdf_string(Pdf *pdf, const char *text);
/* Embeds the outlines of a text's letters as a font of size 1, whose characters from 0 on spell it. Returns
 * the font's number. */
int pdf_spell(Pdf *pdf, const char *text, int *letter_count);
