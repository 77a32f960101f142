/* Orders marks for a pen. */
#ifndef DOTWORK_TOUR_H
#define DOTWORK_TOUR_H

#include "pipeline/draw/sheet.h"

/* Reorders the marks into a short path from the page's corner. */
bool tour_order(Context *context, Mark *marks, size_t count);

#endif
