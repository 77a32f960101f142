/* The press PDF. Cairo has no CMYK, spot colours or overprint, so this is written directly. */
#ifndef DOTWORK_PRESS_PDF_H
#define DOTWORK_PRESS_PDF_H

#include "pipeline/draw/sheet.h"

/* The sheet's clip is the bleed box. With `all_spot`, process inks become spot colours too. */
bool press_pdf_write(Context *context, FILE *file, const Sheet *sheet, Rectangle trim, bool all_spot);

#endif
