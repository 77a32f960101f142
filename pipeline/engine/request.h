/* What later stages need of earlier ones. Requests travel up the links between stages before anything runs: a
 * stage that draws states its page, a solver turns that into a number of points, and a picture is read at the
 * resolution that so many points can show. */
#pragma once

#include "pipeline/base/hash.h"
#include "pipeline/base/pool.h"
#include "pipeline/print/pens/pace.h"
#include "pipeline/values/layout.h"
#include "pipeline/values/rules.h"

enum { DEFAULT_POINTS = 100000 };

/* Zero means that nothing is asked. */
typedef struct {
    Pool *pool; /* for a stage that makes a rule */
    Layout layout;
    double usual_diameter; /* in mm, for when the solver is given neither count nor diameter */
    SizeRule size_rule;    /* which may make that larger */
    Deadline deadline;     /* for which the picture may be lightened */
    MarkRule marks;
    double fps; /* at which to take frames */

    bool is_polished; /* a later stage polishes the points */
    bool is_in_rows;  /* a later stage lays the marks along contours, and keeps them clear itself */
    SizeRange sizes;

    /* From a solver: one of these. A diameter counts with the layout. */
    int64_t points;
    double diameter;

    double pixels; /* worth keeping of a picture: what a stage concludes for itself */

} Request;

/* For a stage that draws: replaces all that is asked by its page, as its keys give that. */
void request_page(Request *upstream, Layout layout);
/* For a solver, whose keys give `points` or `diameter` (0 and NAN if not): what it asks in turn. */
Request request_for_solver(const Request *asked, int64_t points, double diameter);
/* Only what sets the number of points. */
Request request_count(const Request *request);
/* Where several stages read one value, the earliest page counts, and the most points. */
void request_merge(Request *later, const Request *earlier);
/* Whether the same points would give the same tone with the marks of both. */
bool request_covers_alike(const Request *a, const Request *b);
void request_digest(const Request *request, Digest *digest);

/* A guess good enough to choose resolutions by. */
double request_expected_points(const Request *request);
/* The same for the mean distance between dots, in mm, on a picture of this aspect. */
double request_expected_spacing(const Request *request, double aspect);
/* Finer detail than a few pixels to a dot cannot show. */
double request_working_pixels(const Request *request);
/* That of a picture of this aspect on the page, in mm^2. */
bool request_area(Context *context, const Request *request, double aspect, double *area);
/* The diameter of the dots of a picture with this load and aspect, in so many inks. */
bool request_diameter(Context *context, const Request *request, double load, double aspect, int inks,
                      double *diameter);
/* The same for their number. */
bool request_count_points(Context *context, const Request *request, double load, double aspect, int inks,
                          size_t *count);
