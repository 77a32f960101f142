/* PDF and SVG files drawn by Cairo. Their unit is the mm, and their bytes do not depend on the date. */
#pragma once

#include "pipeline/libraries/cairo/canvas.h"

typedef struct Document Document;

/* `format` is DRAW_PDF or DRAW_SVG. NULL when memory runs out. */
Document *document_open(Context *context, FILE *file, DrawingFormat format, double width, double height);
/* Adds a page. An SVG has only one. */
void document_draw(Document *document, Drawing draw, const void *subject);
/* Every source that is drawn from must be held so, since a cancelled document may outlast its owner. */
void document_hold(Document *document, const Source *source);
/* Finishes and frees it. It no longer touches the file or the context. */
bool document_close(Document *document);
