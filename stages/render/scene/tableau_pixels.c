/* Readies a tableau to be drawn in pixels: all of it for a PNG, or the part that a host looks at. */
#include "stages/render/scene/tableau.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/value.h"

#include <math.h>

/* Beyond so many pixels high, an object is drawn from its shapes. */
enum { TALLEST_BITMAP = 300 };

static double size_of(const Placed *placed) {
    return fsot_hypot(placed->place.yx, placed->place.yy);
}

/* Each bitmap is a little larger than its largest use, so that every use shrinks it and stays sharp. */
bool tableau_make_bitmaps(Pool *pool, Tableau *tableau, double pixels_a_metre) {
    double *largest = pool_take(pool, tableau->stamp_count, sizeof *largest);
    if (!largest)
        return false;
    for (const Placed *placed = tableau->placed; placed < tableau->placed + tableau->count; placed++)
        largest[placed->stamp] = fmax(largest[placed->stamp], size_of(placed));

    for (int i = 0; i < tableau->stamp_count; i++)
        if (largest[i] > 0 && !stamp_rasterise(pool, &tableau->stamps[i], 1.4 * largest[i] * pixels_a_metre))
            return false;
    tableau->has_bitmaps = true;
    return stamp_rasterise(pool, &tableau->shadow, 12);
}

static bool shows_in(const Placed *placed, const Rectangle *window) {
    const double reach = placed->bottom - placed->top, x = placed->place.x0;
    return placed->bottom >= window->y && placed->top <= window->y + window->height &&
           x + reach >= window->x && x - reach <= window->x + window->width;
}

static bool look(Pool *scratch, const void *subject, const Viewport *viewport, Raster *raster) {
    const Tableau *whole = subject;
    Tableau *part = pool_copy(scratch, whole, 1, sizeof *part);
    Stamp *stamps = pool_copy(scratch, whole->stamps, whole->stamp_count, sizeof *stamps);
    Placed *shown = pool_take(scratch, whole->count, sizeof *shown);
    if (!part || !stamps || !shown)
        return false;

    const double metres_a_mm = whole->width / whole->page_width;
    raster->left *= metres_a_mm;
    raster->top *= metres_a_mm;
    raster->width *= metres_a_mm;
    raster->height *= metres_a_mm;
    const Rectangle window = {raster->left, raster->top, raster->width, raster->height};
    raster->paint = tableau_paint;
    raster->subject = part;

    double tallest = 0;
    part->stamps = stamps;
    part->placed = shown;
    part->count = 0;
    for (const Placed *placed = whole->placed; placed < whole->placed + whole->count; placed++) {
        if (!shows_in(placed, &window))
            continue;
        shown[part->count++] = *placed;
        tallest = fmax(tallest, size_of(placed));
    }

    const double pixels_a_metre = viewport->columns / window.width;
    if (tallest * pixels_a_metre <= TALLEST_BITMAP)
        return tableau_make_bitmaps(scratch, part, pixels_a_metre);
    /* Replaying a stamp's shapes writes to it. */
    scratch->context->threads = 1;
    return true;
}

void view_of_tableau(View *view, const Tableau *tableau) {
    /* Cairo does not tell what a recording takes. */
    enum { GUESSED_BYTES_A_STAMP = 1 << 16 };
    value_pool(view)->bytes += (size_t)tableau->stamp_count * GUESSED_BYTES_A_STAMP;
    *view = (View){.width = tableau->page_width,
                   .height = tableau->page_width * tableau->height / tableau->width,
                   .frame_count = 1,
                   .look = look,
                   .subject = tableau};
}
