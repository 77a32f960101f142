#include "pipeline/engine/stage.h"
#include "pipeline/print/inks/choose.h"
#include "pipeline/print/inks/separation.h"
#include "pipeline/print/inks/shadows.h"

#include "stages/separate/timing.h"
#include <inttypes.h>
#include <math.h>

typedef struct {
    List inks;
    Colour paper;
    int method;
    double black, ink_limit, dot_gain, sharpen, registration;
    const char *profile, *ink_file;
    int64_t choose;
    bool duotone;
} Separate;

static const char *const methods[] = {
    [SEPARATE_TONE] = "tone", [SEPARATE_NAIVE] = "naive", [SEPARATE_PLATES] = "plates", NULL};

static const Parameter parameters[] = {
    KEY(Separate, inks, LIST, "process",
        "process (also called cmyk), ideal, riso (yellow, pink and blue), or up to 8 inks in printing order",
        RANGE(1, MAX_GROUPS), RECORDS(InkEntry, ink_fields)),
    INK_FILE_KEY(Separate),
    KEY(Separate, choose, COUNT, "none",
        "Pick so many inks to suit the picture: from `inks` if it lists more, else from the ink file or the "
        "risograph's",
        RANGE(1, MAX_INKS)),
    KEY(Separate, duotone, SWITCH, "false",
        "Ignore the picture's colours, and print its greys in all the inks: light ones lead, dark ones "
        "deepen"),
    KEY(Separate, registration, LENGTH, "0",
        "How far plates may shift. From a fifth of the dots' spacing, inks are placed so that a shift keeps "
        "the colour",
        RANGE(0, 50), USUAL(0, 0, 2)),
    KEY(Separate, paper, COLOUR, "white", "The paper's colour"),
    KEY(Separate, method, CHOICE, "tone",
        "tone: the drawn dots average to the picture; naive: stored values as ink; plates: a CMYK file's own",
        .choices = methods),
    KEY(Separate, black, NUMBER, "100%",
        "Black generation: how much of the grey in a colour is printed in black", RANGE(0, 1)),
    KEY(Separate, ink_limit, NUMBER, "300%", "Most coverage of all inks added together", RANGE(0.1, 8),
        USUAL(1, 3, 4)),
    KEY(Separate, dot_gain, NUMBER, "2", "Yule-Nielsen exponent: 1 for no gain, more where dots print darker",
        RANGE(1, 6)),
    KEY(Separate, profile, INPUT, "none",
        "A press's CMYK ICC profile, in place of the ink colours and the dot gain"),
    KEY(Separate, sharpen, NUMBER, "0", "Sharpening at the scale of the dots; 1 is strong", RANGE(0, 5),
        USUAL(0, 0, 2)),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const Separate *separate = arguments;
    const bool needs_page = separate->registration > 0 || upstream->deadline.seconds > 0 ||
                            marking_needs_diameter(style_of_rule(&upstream->marks));
    if (separate->sharpen > 0 || needs_page || marking_needs_count(style_of_rule(&upstream->marks)))
        *own = request_count(upstream);
    if (needs_page)
        own->layout = upstream->layout;
    if (!mark_style_is_plain(style_of_rule(&upstream->marks)))
        own->marks = upstream->marks;
    own->deadline = upstream->deadline;
    /* Any range gives the same separation. */
    if (sizes_vary(&upstream->sizes))
        own->sizes = (SizeRange){.most = 1};
    own->is_polished = upstream->is_polished && separate->method != SEPARATE_NAIVE;
}

/* In spacings. 0 if it would leave most of each dot on the same neighbours. */
static double plate_shift(const Call *call, const Palette *palette) {
    const double harmless = 0.2;
    const Separate *separate = call->arguments;
    double shift =
        separate->registration / request_expected_spacing(&call->request, call->in.picture->aspect);
    return shift >= harmless && palette->count > 1 ? shift : 0;
}

/* The inks given, if there are more than enough; else the user's file; else a built-in list. */
static bool list_candidates(Call *call, InkList own, InkList *candidates) {
    const Separate *separate = call->arguments;
    const InkList given = {separate->inks.items, separate->inks.count};
    const ColourList *named = given.count == 1 ? find_colour_list(given.entries->name) : NULL;
    *candidates = given.count > (size_t)separate->choose ? given : own;
    if (named == &colour_lists[RISO_COLOURS] ? own.count : !named && candidates->count)
        return true;
    return ink_list_of(call->scratch, named ? named : &colour_lists[RISO_COLOURS], candidates);
}

static bool pick_inks(Call *call, Palette *palette) {
    const Separate *separate = call->arguments;
    Context *context = call->context;
    InkList own = {0}, list;
    if ((separate->ink_file && !ink_list_read(call->scratch, separate->ink_file, &own)) ||
        !list_candidates(call, own, &list))
        return false;
    if (list.count < (size_t)separate->choose)
        return misuse(context, "%" PRId64 " inks cannot be chosen from a list of %zu", separate->choose,
                      list.count);

    Ink *candidates = pool_take(call->scratch, list.count, sizeof *candidates);
    if (!candidates)
        return false;
    for (size_t i = 0; i < list.count; i++)
        if (!ink_from_entry(context, &list.entries[i], own, separate->paper, &candidates[i]))
            return node_prefix_error(context, separate->inks.place);
    palette->paper = separate->paper;
    if (!choose_inks(context, call->in.picture, candidates, (int)list.count, (int)separate->choose,
                     separate->dot_gain, palette))
        return false;

    const char *names = "";
    for (int i = 0; i < palette->count; i++)
        names = pool_print(call->scratch, "%s%s%s=#%06x", names, i ? "," : "", palette->inks[i].name,
                           colour_to_hex(palette->inks[i].colour));
    summarise(context, "chose, of %zu inks: %s", list.count, names);
    return true;
}

static bool check_inks(Context *context, const Separate *separate, const Palette *palette) {
    if (palette->count > MAX_INKS)
        return node_fail(context, separate->inks.place,
                         "%d inks are over the limit of %d; `choose` can pick some of them", palette->count,
                         MAX_INKS);

    bool cmyk = palette_is_cmyk(palette);
    if (!cmyk && (separate->method == SEPARATE_PLATES || separate->profile))
        return misuse(
            context,
            "a press profile, or a file's own plates, needs the inks cyan, magenta, yellow and black");
    if (!cmyk && separate->method == SEPARATE_NAIVE && palette->count > 1)
        return misuse(context, "the naive separation takes one ink or CMYK; use tone for other inks");
    if (separate->duotone && separate->method != SEPARATE_TONE)
        return misuse(context, "a duotone needs the separation 'tone'");

    const double dark_paper = 0.25;
    if (palette_is_built_in_set(palette) && colour_luminance(palette->paper) < dark_paper &&
        !palette->inks[2].opaque)
        warn(context, "process inks are transparent, so the print is no lighter than this paper; for inks "
                      "that cover it, "
                      "list them: --inks white,yellow,magenta,cyan,black");
    return true;
}

/* Dots of unlike sizes cannot take turns on the paper, so each ink is placed by itself. With a gap, all the
 * inks have one size in each place. */
static bool has_free_sizes(const Call *call) {
    return sizes_vary(&call->request.sizes) && !(style_of_rule(&call->request.marks)->gap > 0);
}

/* `marking` is NULL for plain dots. */
static bool open_separation(Call *call, Separation *separation, Marking *marking, double diameter) {
    const Separate *separate = call->arguments;
    Palette *palette = &separation->palette;
    bool has_inks =
        palette->count || (separate->choose ? pick_inks(call, palette)
                                            : read_palette(call->scratch, separate->inks, separate->ink_file,
                                                           separate->paper, palette));
    if (!has_inks || !check_inks(call->context, separate, palette))
        return false;

    /* A film's first frame says nothing of the others. */
    const bool has_flat_black =
        palette->count > 1 && call->frame_count <= 1 && picture_has_flat_black(call->in.picture);
    separation->plate_shift = plate_shift(call, palette);

    /* A film holds its dots to their densities, and a press's profile sets its plates. */
    const bool is_polished_freely =
        call->request.is_polished && !marking && !separate->profile && call->frame_count <= 1;
    Printing printing = {.profile = separate->profile,
                         .exponent = separate->dot_gain,
                         .black = separate->black,
                         .ink_limit = separate->ink_limit,
                         .duotone = separate->duotone,
                         .has_flat_black = has_flat_black,
                         .independent = separation->plate_shift > 0 ||
                                        (has_free_sizes(call) && !call->request.is_polished),
                         .is_polished = is_polished_freely};
    if (marking &&
        !marking_begin(call->context, style_of_rule(&call->request.marks), diameter, marking, &printing))
        return false;

    separation->method = separate->method;
    separation->sharpen = separate->sharpen;
    separation->is_rough = !call->effort.refines && palette->count > 2;
    separation->points = request_expected_points(&call->request);
    separation->keeps_picture = call->request.is_polished && call->effort.refines;
    return printer_open(call->scratch, &separation->printer, palette, &printing) &&
           separation_begin(call->scratch, separation);
}

/* Where the marks' size follows from their number, it also follows from the ink that they need. A few rounds
 * settle both. */
static bool separate_for_marks(Call *call, Separation *separation) {
    enum { MOST_ROUNDS = 6 };
    const Request *request = &call->request;
    const Picture *picture = call->in.picture;
    Densities *densities = call->out.densities;
    double diameter = marking_needs_diameter(style_of_rule(&request->marks))
                          ? request_expected_spacing(request, picture->aspect)
                          : 1;

    /* Cells are several strokes wide. */
    const double point_count = request_expected_points(request) / (request->diameter > 0 ? 4 : 1);

    Marking marking;
    for (int round = 1;; round++) {
        double found = diameter;
        if (!open_separation(call, separation, &marking, fmin(diameter, MAX_PAGE_MM)) ||
            !separation_apply(value_pool(densities), separation, picture, densities) ||
            !marking_apply(value_pool(densities), &marking, point_count, picture->detail, densities) ||
            (marking_needs_diameter(style_of_rule(&request->marks)) &&
             !request_diameter(call->context, request, densities_total(densities), picture->aspect,
                               densities->palette.count, &found)))
            return false;
        if (round == MOST_ROUNDS || found == 0 || fabs(found / diameter - 1) < 0.01)
            break;
        diameter = found;
        pool_drop(value_pool(densities), densities->values);
    }

    const Reach *reach = &separation->printer.reach;
    if (style_of_rule(&request->marks)->gap > 0)
        summarise(
            call->context,
            "with a gap of %g mm, the inks cover at most %.0f%% of the paper: tones run from L* %.0f to %.0f",
            style_of_rule(&request->marks)->gap, 100 * marking.most_with_gap, reach->darkest[0],
            reach->lightest[0]);
    return meet_deadline(call, &marking);
}

/* Later frames keep the inks chosen for the first, and reuse the colours that earlier ones have matched. */
static bool separate_for_dots(Call *call, Separation *separation) {
    return (separation->palette.count || open_separation(call, separation, NULL, 0)) &&
           separation_apply(value_pool(call->out.densities), separation, call->in.picture,
                            call->out.densities) &&
           meet_deadline(call, NULL);
}

static bool prepare(Call *call) {
    Densities *densities = call->out.densities;
    if (!(mark_style_is_plain(style_of_rule(&call->request.marks)) ? separate_for_dots
                                                                   : separate_for_marks)(call, call->state))
        return false;

    const Separate *separate = call->arguments;
    const Picture *picture = call->in.picture;
    if (picture->detail)
        densities->fineness =
            pool_copy(value_pool(densities), picture->detail, picture_pixels(picture), sizeof(float));

    if (picture->guides)
        densities->guides =
            pool_copy(value_pool(densities), picture->guides, picture_pixels(picture), sizeof(float));
    densities->is_independent |= has_free_sizes(call);
    if (separate->profile)
        densities->press_profile = pool_print(value_pool(densities), "%s", separate->profile);
    return true;
}

const Stage separate_stage = {
    .name = "separate",
    .heading = "Inks",
    .about = "Find how dense each ink's dots must be, in a picture or in every frame",
    .parameters = parameters,
    .argument_size = sizeof(Separate),
    .state_size = sizeof(Separation),
    .needs = PICTURE,
    .gives = DENSITIES,
    .traits = PER_FRAME | SKETCHING,
    .request = request,
    .prepare = prepare,
};
