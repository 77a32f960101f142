#include "pipeline/print/marks/brush.h"

#include "pipeline/base/random.h"
#include "pipeline/print/marks/joining.h"
#include "pipeline/print/marks/motif.h"

bool hand_open(Pool *pool, const Manner *manner, double diameter, Hand *hand) {
    *hand = (Hand){*manner, .reach = 0.5};
    if (manner->form == FORM_DOTS || form_joins_points(manner->form))
        return true;
    if (!motif_make(pool, manner, diameter, &hand->motif))
        return false;
    hand->reach = hand->motif.reach;
    return true;
}

bool hand_find_turning(Pool *pool, const Hand *hand, const Points *points, const Style *style, uint64_t seed,
                       Turning *turning) {
    const Alignment usual = hand->manner.form == FORM_DASHES ? ALIGN_PICTURE : ALIGN_PAGE;
    *turning = (Turning){hand->manner.align ? (Alignment)hand->manner.align : usual, .seed = seed};
    if (!points->count || turning->align != ALIGN_PICTURE || hand->stored)
        return true;

    const double size = 4 * mark_of(points, 0, style).radius * hand->reach;
    return grain_find(pool, points, style->placement.picture, size, &turning->grain);
}

Mark hand_pose(const Hand *hand, const Turning *turning, Mark dot, size_t index) {
    double turn = hand->manner.turn * M_PI / 180;
    if (hand->stored) {
        turn = hand->stored->turns ? hand->stored->turns[index] * M_PI / 180 : 0;
    } else if (turning->align == ALIGN_PICTURE) {
        turn += grain_at(&turning->grain, dot.x, dot.y);
    } else if (turning->align == ALIGN_RANDOM) {
        Random random = random_stream(turning->seed, index);
        turn += random_between(&random, -M_PI, M_PI);
    }
    return (Mark){dot.x, dot.y, dot.radius * 2 * hand->motif.reach, 1, (float)turn};
}

typedef struct {
    const Hand *hand;
    Turning turning;
} Stamping;

static Mark stamp(const void *user, Mark dot, size_t index) {
    const Stamping *stamping = user;
    return hand_pose(stamping->hand, &stamping->turning, dot, index);
}

static bool join_ink(Tracer *tracer, Pool *scratch, const Hand *hand, const Points *points,
                     const Style *style, int ink) {
    size_t count;
    const Spot *spots = spots_of_ink(scratch, points, style, ink, &count);
    uint32_t *ids = pool_take(scratch, count + 1, sizeof *ids);
    if (!spots || !ids)
        return false;

    /* Stored points have their pen's width, which may differ from ink to ink. */
    tracer->width = (float)(stroke_width(points, style) * manner_width(&hand->manner, ink));
    size_t own = 0;
    for (size_t i = 0; i < points->count; i++) {
        if (points->groups[i] == ink && !own && hand->stored)
            tracer->width = 2 * mark_of(points, i, style).radius;
        if (points->groups[i] == ink)
            ids[own++] = point_id(points, i);
    }
    if (hand->manner.form == FORM_LINE)
        return trace_line(tracer, scratch, spots, count, hand->manner.smooth);

    const Classes *classes = points->origin.classes;
    const Sites sites = {spots, ids, count, classes && classes->inks ? &classes->inks->inks[ink] : NULL,
                         hand->stored ? &hand->stored->left_out : &(CellEdges){0}};
    return trace_outlines(tracer, scratch, &sites, &hand->manner);
}

bool hand_draw(Pool *pool, const Hand *hand, const Points *points, const Style *style, uint64_t seed,
               Sheet *sheet) {
    Pool scratch = {.context = pool->context};
    bool drawn = true;
    if (form_joins_points(hand->manner.form)) {
        Tracer tracer = {pool, .sheet = sheet};
        for (int ink = 0; drawn && ink < sheet->palette.count; ink++) {
            drawn = style->hidden[ink] || join_ink(&tracer, &scratch, hand, points, style, ink);
            tracer_end_ink(&tracer, ink);
            pool_free(&scratch);
        }
        return drawn && cell_edges_sort(pool->context, &sheet->left_out);
    }

    if (hand->manner.form == FORM_DOTS)
        return sheet_fill(pool, sheet, points, style);

    Stamping stamping = {.hand = hand};
    sheet->traces = motif_copy(pool, &hand->motif);
    sheet->has_motif = true;
    drawn = sheet->traces && hand_find_turning(&scratch, hand, points, style, seed, &stamping.turning) &&
            sheet_fill_with(pool, sheet, points, style, stamp, &stamping);
    pool_free(&scratch);
    return drawn;
}
