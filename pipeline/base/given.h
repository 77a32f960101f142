/* Inputs that the host has given from memory. Each has a name that stands where a path would. */
#pragma once

#include "pipeline/base/context.h"

typedef enum { GIVEN_PIXELS, GIVEN_MESH, GIVEN_FRAMES } GivenKind;

/* It is a value. The name of pixels or of a mesh sums up their content, so a cache can tell them apart. */
typedef struct {
    const char *flag, *name;
    GivenKind kind;
    const void *data; /* a Decoded, a dotwork_mesh or a dotwork_frames */
} Given;

typedef struct Givens {
    const Given **list;
    size_t count;
} Givens;

/* NULL if the name is a path. */
const Given *given_named(const Context *context, const char *name);
/* NULL unless the name is that of one of this kind. */
const void *given_data(const Context *context, const char *name, GivenKind kind);
/* For a reader that has reached for a file: fails if the name is a given's. */
bool given_refuse(Context *context, const char *name);
