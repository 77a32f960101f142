/* Orders dots for a pen. */
#ifndef DOTWORK_TOUR_H
#define DOTWORK_TOUR_H

#include "pipeline/draw/sheet.h"

/* Reorders the dots into a short path from the page's corner. */
void tour_order(Dot *dots, size_t count);

#endif
