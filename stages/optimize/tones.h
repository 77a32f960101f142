/* The tone under each point. */
#pragma once

#include "pipeline/values/points.h"

/* A point's own target is that of the class in which it has the least company. Needs the points' origin. */
bool add_tones(Pool *pool, Points *points);
