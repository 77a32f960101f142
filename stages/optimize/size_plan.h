/* Settles how far the dots' sizes may vary, by the request, the marks and any map of detail. */
#pragma once

#include "pipeline/engine/stage.h"
#include "pipeline/print/inks/sizing.h"

/* If so, the request must keep its layout and its marks. A map of detail may yet make the sizes vary. */
bool sizes_depend_on_page(const Request *request);

/* If they are all to be equal, the plan's range does not vary. */
bool plan_sizes(const Call *call, const Classes *classes, SizePlan *plan);
