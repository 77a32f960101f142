/* Marks that have traces, as the text of an SVG or of a PDF. */
#pragma once

#include "pipeline/values/sheet.h"

/* libxml2 refuses a longer attribute, so a longer line goes on in another path. */
enum { MOST_CORNERS_A_PATH = 500000 };

/* The definition that the marks use, if the sheet has a motif. */
void svg_put_motif(FILE *file, const Sheet *sheet);
/* They take their colour from the group around them. */
Parts svg_trace_parts(const InkTraces *traces);
Parts pdf_trace_parts(const InkTraces *traces);
