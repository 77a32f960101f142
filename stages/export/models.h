/* Scenes for 3D tools. Y is up; the map's x stays x, and its y becomes z. The unit is the metre. */
#ifndef DOTWORK_MODELS_H
#define DOTWORK_MODELS_H

#include "pipeline/values/scene.h"

enum { MOST_VERTICES = 512 };

/* Separate triangles, anticlockwise from outside. */
typedef struct {
    int count;
    float vertices[MOST_VERTICES][3];
} Mesh;

/* A stand-in of height 1 for a shape: its body, and its trunk, which may be empty. */
void make_meshes(SpriteShape shape, Mesh *body, Mesh *trunk);
/* Linear RGB of a prototype's body or trunk. */
void model_colour(const Prototype *prototype, bool trunk, double *linear);

/* FileWriters for a Scene. */
bool write_glb(Context *context, FILE *file, const void *scene);
bool write_usda(Context *context, FILE *file, const void *scene);

#endif
