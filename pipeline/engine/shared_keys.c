#include "pipeline/engine/shared_keys.h"

#include <math.h>

const Parameter crop_fields[] = {
    {.name = "value", .type = NUMBER, .help = "Pixels, or a share", RANGE(0, 1e9)}, {0}};

static const char *const opacities[] = {
    [OPAQUE_AUTO] = "auto", [OPAQUE_NO] = "false", [OPAQUE_YES] = "true", NULL};

const Parameter ink_fields[] = {
    KEY(InkEntry, name, TEXT, NULL, "The ink's name; without a color, a colour's name or code"),
    KEY(InkEntry, color, COLOUR, "auto", "A solid of it on white paper"),
    KEY(InkEntry, opaque, CHOICE, "auto", "Whether it hides what is beneath; auto: if lighter than the paper",
        .choices = opacities),
    {0}};

bool read_palette(Pool *scratch, List inks, const char *ink_file, Colour paper, Palette *palette) {
    InkList own = {0};
    if (ink_file && !ink_list_read(scratch, ink_file, &own))
        return false;
    return palette_from_list(scratch->context, palette, (InkList){inks.items, inks.count}, own, paper) ||
           node_prefix_error(scratch->context, inks.place);
}

bool read_adjustments(Context *context, const PictureKeys *keys, const Layout *layout,
                      Adjustments *adjustments) {
    *adjustments = keys->adjustments;
    adjustments->crop = keys->crop.items;
    if (!keys->fill)
        return true;

    const Page page = layout->page;
    if (page.width == 0)
        return misuse(context, "fill needs a page to fill; give one, as in --page A4");
    adjustments->shape =
        (Page){page.width - 2 * layout->margin, page.height - 2 * layout->margin, page.may_turn};
    return layout_place(context, layout, 1, &(Placement){0});
}

bool check_count_keys(Context *context, int64_t points, double diameter) {
    return !points || isnan(diameter) ||
           misuse(context,
                  "give the number of points or the dot diameter, not both: each follows from the other");
}

const char *const alignments[] = {[ALIGN_AUTO] = "auto",
                                  [ALIGN_PICTURE] = "picture",
                                  [ALIGN_PAGE] = "page",
                                  [ALIGN_RANDOM] = "random",
                                  NULL};
