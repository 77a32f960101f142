/* Moves objects apart until no two footprints overlap. */
#ifndef DOTWORK_CLEARANCE_H
#define DOTWORK_CLEARANCE_H

#include "pipeline/values/classes.h"
#include "pipeline/values/scene.h"

/* Each point stays where its kind's density is above zero. */
bool enforce_clearance(const Scene *scene, const Classes *classes, Points *points, Error *error);

#endif
