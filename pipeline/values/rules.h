/* What a stage that draws tells the stages before it. The engine passes these on, and knows only their
 * digests. */
#pragma once

#include "pipeline/base/context.h"
#include "pipeline/base/hash.h"

/* What the points are drawn with. All zero is plain dots. */
typedef struct {
    const struct MarkStyle *style;
    Digest digest;
    Digest cover; /* the same for marks that give the same tone on the same points */
} MarkRule;

/* Something that may call for larger dots than were asked for. All zero is nothing. */
typedef struct {
    /* The dots add up to `ink` mm^2, in so many inks, on a picture of `area`. */
    bool (*enlarge)(Context *context, const void *subject, double ink, double area, int inks,
                    double *diameter);
    const void *subject;
    Digest digest;
} SizeRule;

/* How the dots' size may follow the tone. All zero is one size. */
typedef struct {
    double least, most; /* shares of the usual diameter */
    double strength;    /* a dot's area goes as this power of its ink's load */
    double play;        /* the factor by which polishing may then change a diameter */
    double smallest;    /* in mm; or 0 */
} SizeRange;

static inline bool sizes_vary(const SizeRange *range) {
    return range->least < range->most;
}
