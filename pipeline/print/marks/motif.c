#include "pipeline/print/marks/motif.h"

static bool make_contours(Pool *pool, const MarkStyle *mark_style, const Picture *shape, double diameter,
                          Contours *contours, float *width) {
    static const Vec2 square[] = {{-0.5F, -0.5F}, {0.5F, -0.5F}, {0.5F, 0.5F}, {-0.5F, 0.5F}};
    if (mark_style->form == FORM_DASHES) {
        const float half = (float)(mark_style->length - 1) / 2;
        *width = 1;
        return contours_add(pool, contours, (Vec2[]){{-half, 0}, {half, 0}}, 2, false);
    }

    if (mark_style->form == FORM_SHAPES && !mark_style->shape)
        return misuse(pool->context, "the mark 'shape' needs a file: set the key shape");

    Contours outline = {0};
    if (!(mark_style->form == FORM_SQUARES ? contours_add(pool, &outline, square, 4, true)
                                           : shape_trace(pool, shape, mark_style->shape, &outline)))
        return false;
    if (mark_style->pen == 0) {
        *contours = outline;
        return true;
    }
    *width = (float)(mark_style->pen / diameter);
    return shape_fill_by_pen(pool, &outline, *width, contours);
}

Trace motif_of(const Contours *contours, float width) {
    Trace motif = {contours->list, contours->count, .width = width};
    for (size_t c = 0; c < contours->count; c++)
        for (size_t i = 0; i < contours->list[c].count; i++)
            motif.reach = fmaxf(motif.reach,
                                (float)vec2_distance(contours->list[c].corners[i], (Vec2){0, 0}) + width / 2);
    return motif;
}

bool motif_make(Pool *pool, const MarkStyle *mark_style, const Picture *shape, double diameter,
                Trace *motif) {
    Contours contours = {0};
    float width = 0;
    const bool is_made = make_contours(pool, mark_style, shape, diameter, &contours, &width);
    *motif = motif_of(&contours, width);
    return is_made;
}

Trace *motif_copy(Pool *pool, const Trace *motif) {
    Contours contours = {0};
    for (const Contour *contour = motif->contours; contour < motif->contours + motif->count; contour++)
        if (!contours_add(pool, &contours, contour->corners, contour->count, contour->is_closed))
            return NULL;

    Trace *copy = pool_copy(pool, motif, 1, sizeof *copy);
    if (copy)
        copy->contours = contours.list;
    return copy;
}
