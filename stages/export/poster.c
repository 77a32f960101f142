#include "pipeline/engine/stage.h"
#include "pipeline/formats/drawings/sheet_files.h"

#include <math.h>

enum { MOST_SHEETS = 400, GUIDES_A_SHEET = 16 };
static const char *const formats[] = {"poster", NULL};

typedef struct {
    unsigned formats;
    Page sheet;
    double overlap, margin;
    const char *suffix;
} Poster;

static const Parameter parameters[] = {
    KEY(Poster, formats, FORMATS, "poster", "poster: one PDF, with a page for each sheet",
        .choices = formats),
    KEY(Poster, sheet, PAGE, "A4",
        "The printer's paper. Unless its way is given, it is turned to need the fewest sheets"),
    KEY(Poster, overlap, LENGTH, "10mm", "How much of the print neighbouring sheets share", RANGE(0, 200),
        USUAL(0, 10, 40)),
    KEY(Poster, margin, LENGTH, "10mm",
        "Left bare around each sheet, for the marks and what the printer cannot reach", RANGE(4, 200),
        USUAL(4, 10, 40)),
    SUFFIX_KEY(Poster, "none"),
    {0}};

/* Across and down, in mm. */
typedef struct {
    double sheet[2], print[2];
    double step[2]; /* from one sheet's part of the print to the next one's */
    int counts[2];
} Grid;

/* Returns the number of sheets; infinite if they have no room. */
static double lay_grid(const Poster *poster, const Placement *print, bool is_turned, Grid *grid) {
    const double sheet[2] = {poster->sheet.width, poster->sheet.height};
    *grid = (Grid){.sheet = {sheet[is_turned], sheet[!is_turned]}, .print = {print->width, print->height}};
    for (int axis = 0; axis < 2; axis++) {
        grid->step[axis] = grid->sheet[axis] - 2 * poster->margin - poster->overlap;
        if (grid->step[axis] < fmax(1, poster->overlap))
            return INFINITY;
        grid->counts[axis] =
            (int)fmax(1, ceil((grid->print[axis] - poster->overlap) / grid->step[axis] - 1e-9));
    }
    return (double)grid->counts[0] * grid->counts[1];
}

static bool prepare(Call *call) {
    const Poster *poster = call->arguments;
    const Placement *print = &call->in.sheet->placement;
    if (!poster->formats)
        return true;

    Grid *grid = call->state, turned;
    double count = lay_grid(poster, print, false, grid);
    if (poster->sheet.may_turn && lay_grid(poster, print, true, &turned) < count) {
        *grid = turned;
        count = (double)grid->counts[0] * grid->counts[1];
    }

    if (isinf(count))
        return misuse(call->context, "the margins and the overlap leave no room on a sheet of %g x %g mm",
                      poster->sheet.width, poster->sheet.height);
    if (count > MOST_SHEETS)
        return misuse(call->context, "the poster would take %.0f sheets, over the limit of %d", count,
                      MOST_SHEETS);
    return folder_plan_file(call->context, call->folder, "-poster.pdf");
}

/* Moves the print's marks that show in the part's clip onto it. */
static bool copy_marks(Pool *pool, const Sheet *print, const double *shift, Sheet *part) {
    const Rectangle *clip = &part->clip;
    sheet_share_traces(print, part);
    size_t count = 0;
    for (int ink = 0; ink < print->palette.count; ink++) {
        for (size_t i = print->first[ink]; i < print->first[ink + 1]; i++) {
            Mark mark = print->marks[i];
            mark.x = (float)(mark.x + shift[0]);
            mark.y = (float)(mark.y + shift[1]);
            if (mark.x + mark.radius < clip->x || mark.x - mark.radius > clip->x + clip->width ||
                mark.y + mark.radius < clip->y || mark.y - mark.radius > clip->y + clip->height)
                continue;

            part->marks = pool_grow(pool, part->marks, count, sizeof(Mark));
            if (!part->marks)
                return false;
            part->marks[count++] = mark;
        }
        part->first[ink + 1] = count;
    }
    return true;
}

/* A cross in both margins for each line on which the sheet is cut or joined: the middle of an overlap, or the
 * print's edge. Neighbours have theirs at the same places on the print. */
static void mark_joins(const Poster *poster, const Grid *grid, const int *place, const Rectangle *clip,
                       Segment *guides) {
    const double extents[2] = {clip->width, clip->height}, reach = fmin(2, poster->margin / 4);
    for (int cross = 0; cross < GUIDES_A_SHEET / 2; cross++) {
        const int axis = cross / 4, is_end = cross / 2 % 2, is_far_side = cross % 2;
        const bool is_join = is_end ? place[axis] + 1 < grid->counts[axis] : place[axis] > 0;
        const double inset = is_join ? poster->overlap / 2 : 0;

        double at[2];
        at[axis] = poster->margin + (is_end ? extents[axis] - inset : inset);
        at[!axis] = poster->margin + (is_far_side ? extents[!axis] + reach + 1 : -reach - 1);
        *guides++ = (Segment){{at[0] - reach, at[1]}, {at[0] + reach, at[1]}};
        *guides++ = (Segment){{at[0], at[1] - reach}, {at[0], at[1] + reach}};
    }
}

static void put_sheet(const Call *call, Pdf *pdf, const Sheet *print, const int *place) {
    const Poster *poster = call->arguments;
    const Grid *grid = call->state;
    double shift[2], extents[2];
    for (int axis = 0; axis < 2; axis++) {
        shift[axis] = poster->margin - place[axis] * grid->step[axis];
        extents[axis] =
            fmin(grid->step[axis] + poster->overlap, grid->print[axis] - place[axis] * grid->step[axis]);
    }

    Pool scratch = {.context = call->context};
    Segment guides[GUIDES_A_SHEET];
    Sheet part = {.placement = {.width = grid->sheet[0], .height = grid->sheet[1]},
                  .palette = print->palette,
                  .is_transparent = print->is_transparent,
                  .clip = {poster->margin, poster->margin, extents[0], extents[1]},
                  .guides = guides,
                  .guide_count = GUIDES_A_SHEET,
                  .label = pool_print(&scratch, "row %d of %d, column %d of %d", place[1] + 1,
                                      grid->counts[1], place[0] + 1, grid->counts[0]),
                  .label_at = {poster->margin + poster->overlap / 2 + 5, poster->margin - 1.5}};
    mark_joins(poster, grid, place, &part.clip, guides);
    if (copy_marks(&scratch, print, shift, &part))
        sheet_put_pdf_page(pdf, &part);
    pool_free(&scratch);
}

static bool write_poster(Context *context, FILE *file, const void *subject) {
    const Call *call = subject;
    const Grid *grid = call->state;
    const int count = grid->counts[0] * grid->counts[1];
    Sheet print;
    if (!sheet_extend(call->scratch, call->in.sheet, 0, 0, &print))
        return false;

    Pdf pdf;
    pdf_begin(&pdf, context, file, "1.4");
    pdf.catalog_entries = " /ViewerPreferences << /PrintScaling /None >>";
    for (int i = 0; i < count && context_progress(context, (double)i / count); i++)
        put_sheet(call, &pdf, &print, (int[]){i % grid->counts[0], i / grid->counts[0]});

    summarise(context, "poster of %d x %d sheets, each %g x %g mm", grid->counts[0], grid->counts[1],
              grid->sheet[0], grid->sheet[1]);
    return pdf_end(&pdf);
}

static bool run(Call *call) {
    const Poster *poster = call->arguments;
    return !poster->formats || output_write(call->context, call->folder, "-poster.pdf", write_poster, call);
}

const Stage poster_stage = {
    .name = "poster",
    .about =
        "Split a large print over sheets that a small printer takes, with overlaps and marks to join them by",
    .parameters = parameters,
    .argument_size = sizeof(Poster),
    .state_size = sizeof(Grid),
    .needs = SHEET,
    .prepare = prepare,
    .run = run,
};
