/* Draws a tableau with Cairo. In a PDF each stamp becomes one form object. */
#include "stages/render/scene/tableau.h"

#include "pipeline/libraries/cairo/document.h"

#include <math.h>

static void press_stamp(cairo_t *cairo, const Stamp *stamp, const cairo_matrix_t *place, bool as_bitmap) {
    const Source *source = as_bitmap ? &stamp->bitmap : &stamp->vector;
    cairo_save(cairo);
    cairo_transform(cairo, place);
    cairo_set_source_surface(cairo, source->surface, 0, 0);
    cairo_pattern_set_matrix(cairo_get_source(cairo), &source->to_surface);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_BILINEAR);
    cairo_paint(cairo);
    cairo_restore(cairo);
}

static void draw_ground(cairo_t *cairo, const Tableau *tableau) {
    set_colour(cairo, tableau->background, 1);
    cairo_paint(cairo);
    if (!tableau->ground)
        return;

    const Rectangle *box = &tableau->ground_box;
    int width = cairo_image_surface_get_width(tableau->ground),
        height = cairo_image_surface_get_height(tableau->ground);
    cairo_save(cairo);
    cairo_translate(cairo, box->x, box->y);
    cairo_scale(cairo, box->width / width, box->height / height);
    cairo_set_source_surface(cairo, tableau->ground, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_rectangle(cairo, 0, 0, width, height);
    cairo_fill(cairo);
    cairo_restore(cairo);
}

void tableau_draw(const Context *context, cairo_t *cairo, const void *subject) {
    const Tableau *tableau = subject;
    bool as_bitmap =
        tableau->has_bitmaps && cairo_surface_get_type(cairo_get_target(cairo)) == CAIRO_SURFACE_TYPE_IMAGE;
    double left, top, right, bottom;
    cairo_clip_extents(cairo, &left, &top, &right, &bottom);
    draw_ground(cairo, tableau);
    for (const Placed *placed = tableau->placed; placed < tableau->placed + tableau->count; placed++) {
        const Rectangle *box = &placed->shadow;
        if (!context_continues(context))
            return;
        if (placed->bottom < top || placed->top > bottom)
            continue;
        cairo_matrix_t shadow = {box->width / 2,          0, 0, box->height / 2, box->x + box->width / 2,
                                 box->y + box->height / 2};
        if (tableau->shadow_opacity > 0)
            press_stamp(cairo, &tableau->shadow, &shadow, as_bitmap);
        press_stamp(cairo, &tableau->stamps[placed->stamp], &placed->place, as_bitmap);
    }
}

bool tableau_write_pdf(Context *context, FILE *file, const void *subject) {
    const Tableau *tableau = subject;
    double scale = tableau->page_width / tableau->width;
    Document *pdf = document_open(context, file, DRAW_PDF, tableau->page_width, scale * tableau->height);
    if (!pdf)
        return false;

    document_hold(pdf, tableau->ground);
    document_hold(pdf, tableau->shadow.vector.surface);
    for (int i = 0; i < tableau->stamp_count; i++)
        document_hold(pdf, tableau->stamps[i].vector.surface);

    cairo_scale(document_cairo(pdf), scale, scale);
    tableau_draw(context, document_cairo(pdf), tableau);
    return document_close(pdf);
}

cairo_surface_t *drape_ground(Pool *pool, cairo_surface_t *flat, const World *world, double lift,
                              int headroom) {
    int width = cairo_image_surface_get_width(flat), height = cairo_image_surface_get_height(flat);
    cairo_surface_t *draped =
        pool_adopt_surface(pool, cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height + headroom));
    if (!draped)
        return NULL;

    const uint32_t *from = (const uint32_t *)cairo_image_surface_get_data(flat);
    uint32_t *to = (uint32_t *)cairo_image_surface_get_data(draped);
    for (int x = 0; x < width && context_continues(pool->context); x++) {
        /* From front to back, each place shows only where it rises above all before it. */
        int horizon = height + headroom;
        for (int y = height - 1; y >= 0; y--) {
            double row = headroom + y - lift * world_height_at(world, (x + 0.5) / width, (y + 0.5) / height);
            while (horizon > 0 && horizon > lround(row))
                to[(size_t)--horizon * width + x] = from[(size_t)y * width + x];
        }
    }
    cairo_surface_mark_dirty(draped);
    return draped;
}
