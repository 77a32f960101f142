/* Draws a tableau with Cairo. In a PDF each stamp becomes one form object. */
#include "stages/render/scene/tableau.h"

#include "pipeline/libraries/cairo/document.h"

#include <math.h>

static void press_stamp(Canvas *canvas, const Tableau *tableau, const Stamp *stamp, Affine place) {
    canvas_push(canvas, place);
    canvas_paint(canvas, tableau->has_bitmaps ? &stamp->pixels : &stamp->vector, false);
    canvas_pop(canvas);
}

static void draw_tableau(Context *context, Canvas *canvas, const void *subject) {
    const Tableau *tableau = subject;
    const Rectangle window = canvas_window(canvas);
    canvas_clear(canvas, tableau->background);
    if (tableau->ground.surface)
        canvas_fill_with(canvas, &tableau->ground, tableau->ground_box);

    for (const Placed *placed = tableau->placed; placed < tableau->placed + tableau->count; placed++) {
        const Rectangle *box = &placed->shadow;
        if (!context_continues(context))
            return;
        if (placed->bottom < window.y || placed->top > window.y + window.height)
            continue;
        const Affine shadow = {box->width / 2,          0, 0, box->height / 2, box->x + box->width / 2,
                               box->y + box->height / 2};
        if (tableau->shadow_opacity > 0)
            press_stamp(canvas, tableau, &tableau->shadow, shadow);
        press_stamp(canvas, tableau, &tableau->stamps[placed->stamp], placed->place);
    }
}

void tableau_paint(Context *context, const Bitmap *band, const void *tableau) {
    bitmap_draw(context, band, draw_tableau, tableau);
}

static void draw_page(Context *context, Canvas *canvas, const void *subject) {
    Tableau tableau = *(const Tableau *)subject;
    const double scale = tableau.page_width / tableau.width;
    tableau.has_bitmaps = false;
    canvas_push(canvas, affine_scale(scale, scale));
    draw_tableau(context, canvas, &tableau);
    canvas_pop(canvas);
}

bool tableau_write_pdf(Context *context, FILE *file, const void *subject) {
    const Tableau *tableau = subject;
    const double scale = tableau->page_width / tableau->width;
    Document *pdf = document_open(context, file, DRAW_PDF, tableau->page_width, scale * tableau->height);
    if (!pdf)
        return false;

    document_hold(pdf, &tableau->ground);
    document_hold(pdf, &tableau->shadow.vector);
    for (int i = 0; i < tableau->stamp_count; i++)
        document_hold(pdf, &tableau->stamps[i].vector);
    document_draw(pdf, draw_page, tableau);
    return document_close(pdf);
}

bool drape_ground(Pool *pool, const Bitmap *flat, const World *world, double lift, int headroom,
                  Source *draped) {
    const int width = flat->columns, height = flat->rows;
    if (!source_allocate(pool, draped, width, height + headroom))
        return false;

    const uint32_t *from = flat->pixels;
    uint32_t *to = draped->bitmap.pixels;
    for (int x = 0; x < width && context_continues(pool->context); x++) {
        /* From front to back, each place shows only where it rises above all before it. */
        int horizon = height + headroom;
        for (int y = height - 1; y >= 0; y--) {
            double row = headroom + y - lift * world_height_at(world, (x + 0.5) / width, (y + 0.5) / height);
            while (horizon > 0 && horizon > lround(row))
                to[(size_t)--horizon * width + x] = from[(size_t)y * width + x];
        }
    }
    return true;
}
