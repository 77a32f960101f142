#include "pipeline/base/files.h"
#include "pipeline/libraries/delaunay.h"

#include <libqhull_r/libqhull_r.h>
#include <libqhull_r/qset_r.h>
#include <string.h>

/* In the picture's sides. Nearer, they would take slivers off the hull; further, precision off the rest. */
#define FAR_AWAY 1000.0

static void find_centre(const double *places, const double *middle, Triangle *triangle) {
    const double *a = places + 2 * (size_t)triangle->corners[0],
                 *b = places + 2 * (size_t)triangle->corners[1],
                 *c = places + 2 * (size_t)triangle->corners[2];
    const double bx = b[0] - a[0], by = b[1] - a[1], cx = c[0] - a[0], cy = c[1] - a[1];
    const double twice_area = bx * cy - by * cx, scale = twice_area != 0 ? 0.5 / twice_area : 0;
    triangle->centre[0] = middle[0] + a[0] + scale * (cy * (bx * bx + by * by) - by * (cx * cx + cy * cy));
    triangle->centre[1] = middle[1] + a[1] + scale * (bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by));
}

/* A facet's neighbours are in the order of the vertices across from them. */
static bool read_facets(Pool *pool, qhT *qh, const double *places, const double *middle, Delaunay *delaunay) {
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next)
        facet->visitid = facet->upperdelaunay ? NO_TRIANGLE : (unsigned)delaunay->count++;
    delaunay->triangles = pool_take(pool, delaunay->count + 1, sizeof(Triangle));
    if (!delaunay->triangles)
        return false;

    for (const facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        if (facet->upperdelaunay)
            continue;
        Triangle *triangle = &delaunay->triangles[facet->visitid];
        for (int c = 0; c < 3; c++) {
            triangle->corners[c] = qh_pointid(qh, SETelemt_(facet->vertices, c, vertexT)->point);
            triangle->beyond[c] = SETelemt_(facet->neighbors, c, facetT)->visitid;
        }
        find_centre(places, middle, triangle);
    }
    return true;
}

static bool run_qhull(Pool *pool, qhT *qh, double *places, size_t count, const double *middle,
                      Delaunay *delaunay) {
    char options[] = "qhull d Qt Qbb Qc Q12 Q5 Q8 Pp";
    MemoryFile complaints;
    if (!memory_file_open(&complaints))
        return no_memory(pool->context);

    qh_zero(qh, complaints.file);
    const int status = qh_new_qhull(qh, 2, (int)count, places, False, options, NULL, complaints.file);
    const bool is_read = !status && read_facets(pool, qh, places, middle, delaunay);
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &(int){0}, &(int){0});
    if (!memory_file_keep(pool, &complaints) || status == qh_ERRmem)
        return no_memory(pool->context);
    const int length = (int)strcspn(complaints.bytes, "\n");
    return status ? fail(pool->context, "cannot find the cells: %.*s", length, complaints.bytes) : is_read;
}

bool delaunay_make(Pool *pool, const Vec2 *spots, size_t count, Rectangle picture, Delaunay *delaunay) {
    /* Not on one circle, which would leave their own triangles undecided. */
    static const double far_corners[4][2] = {{-1, -1.1}, {1.2, -1}, {1, 1.3}, {-1.05, 1}};
    const double middle[] = {picture.x + picture.width / 2, picture.y + picture.height / 2};
    *delaunay = (Delaunay){0};
    if (!count)
        return true;

    Pool scratch = {.context = pool->context};
    double *places = pool_take(&scratch, count + 4, 2 * sizeof *places);
    qhT *qh = pool_take(&scratch, 1, sizeof *qh);
    for (size_t i = 0; places && i < count; i++) {
        places[2 * i] = spots[i].x - middle[0];
        places[2 * i + 1] = spots[i].y - middle[1];
    }
    for (size_t i = 0; places && i < 8; i++)
        places[2 * count + i] = FAR_AWAY * fmax(picture.width, picture.height) * far_corners[i / 2][i % 2];

    const bool is_made = places && qh && run_qhull(pool, qh, places, count + 4, middle, delaunay);
    pool_free(&scratch);
    return is_made && context_continues(pool->context);
}
