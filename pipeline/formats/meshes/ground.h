/* A world's ground as a mesh, to draw or to export. */
#pragma once

#include "pipeline/values/scene.h"

/* What the keys of GROUND_KEYS give. */
typedef struct {
    Colour colour; /* NANs if not given */
    const char *image;
} GroundLook;

/* The result may share the arrays of the world's own mesh. */
bool ground_make(Pool *pool, const Scene *scene, GroundLook look, Mesh *ground);
/* Once the scene is whole, for ground that was made from its outline. */
bool ground_remake(Pool *pool, const Scene *scene, GroundLook look, Mesh *ground);
