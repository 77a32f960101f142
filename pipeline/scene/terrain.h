/* A map's terrain: a picture of heights, or an elevation model in metres. */
#pragma once

#include "pipeline/values/scene.h"

/* Sets the world's terrain. A file in metres sets its relief, origin and voids too. */
bool terrain_from_picture(Pool *pool, const Picture *picture, World *world);
/* A grid without its voids, which passes through the foot of each object, unless the scene is an outline. */
bool terrain_make_mesh(Pool *pool, const Scene *scene, Mesh *mesh);
