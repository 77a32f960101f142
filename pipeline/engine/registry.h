/* The stages that there are, and the types of value that they hand on. */
#pragma once

#include "pipeline/engine/stage.h"

/* In pipeline order, ending with NULL. */
extern const Stage *const all_stages[];

const Stage *stage_find(Context *context, const char *name);
/* The stage's parameter of this name, or NULL. */
const Parameter *stage_parameter(const Stage *stage, const char *name);

typedef struct {
    const char *name;
    size_t size;
} ValueType;

/* By index. */
extern const ValueType value_types[VALUE_TYPE_COUNT];

static inline bool has_type(unsigned types, int index) {
    return types >> index & 1;
}
