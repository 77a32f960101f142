/* The ground that objects are scattered over, and their kinds. Lengths are in metres: x to the right, y down
 * the map, z up. */
#ifndef DOTWORK_WORLD_H
#define DOTWORK_WORLD_H

#include "pipeline/base/units.h"
#include "pipeline/picture/map.h"

enum { MOST_KINDS = 32, MOST_SPRITES = 16, MOST_STOPS = 16 };

typedef enum { CONIFER, BROADLEAF, POPLAR, BUSH, ROCK, OWN_SPRITE } SpriteShape;
/* By SpriteShape. The place of OWN_SPRITE ends the table. */
extern const char *const built_in_sprites[];

typedef struct {
    const char *name;
    const char *sprites[MOST_SPRITES]; /* names or paths */
    int sprite_count;
    Colour stops[MOST_STOPS]; /* none, one colour, or a gradient */
    int stop_count;
    double sizes[2]; /* the least height and the greatest */
    double pivot[2]; /* NAN if not given */
    double footprint, tint;
    bool varies_in_colour, varies_in_size; /* along the class coordinate */
} Kind;

typedef struct {
    double width, depth;
    bool tileable;
    Map terrain;   /* without values the ground is flat */
    double relief; /* the height of white in it */
    Kind kinds[MOST_KINDS];
    int kind_count;
} World;

SpriteShape sprite_shape(const char *sprite);
double world_height_at(const World *world, double u, double v);

#endif
