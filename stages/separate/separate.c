#include "pipeline/engine/stage.h"
#include "pipeline/ink/separation.h"

typedef struct {
    List inks;
    Colour paper;
    int method;
    double black, ink_limit, dot_gain, sharpen;
    const char *profile;
} Separate;

static const char *const methods[] = {
    [SEPARATE_TONE] = "tone", [SEPARATE_NAIVE] = "naive", [SEPARATE_PLATES] = "plates", NULL};

static const Parameter parameters[] = {
    KEY(Separate, inks, LIST, "process", "process (also called cmyk), ideal, or inks in printing order",
        RANGE(1, MAX_INKS), RECORDS(InkEntry, ink_fields)),
    KEY(Separate, paper, COLOUR, "white", "The paper's colour"),
    KEY(Separate, method, CHOICE, "tone",
        "tone: the drawn dots average to the picture; naive: stored values as ink; plates: a CMYK JPEG's own",
        .choices = methods),
    KEY(Separate, black, NUMBER, "100%",
        "Black generation: how much of the grey in a colour is printed in black", RANGE(0, 1)),
    KEY(Separate, ink_limit, NUMBER, "300%", "Most coverage of all inks added together", RANGE(0.1, 8)),
    KEY(Separate, dot_gain, NUMBER, "2", "Yule-Nielsen exponent: 1 for no gain, more where dots print darker",
        RANGE(1, 6)),
    KEY(Separate, profile, INPUT, "none",
        "A press's CMYK ICC profile, in place of the ink colours and the dot gain"),
    KEY(Separate, sharpen, NUMBER, "0", "Sharpening at the scale of the dots; 1 is strong", RANGE(0, 5)),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const Separate *separate = arguments;
    if (separate->sharpen > 0)
        *own = *upstream;
}

static bool open_separation(Call *call, Separation *separation) {
    const Separate *separate = call->arguments;
    Context *context = call->context;
    Palette *palette = &separation->palette;
    if (!read_palette(call->scratch, separate->inks, NULL, separate->paper, palette))
        return false;

    bool cmyk = palette_is_cmyk(palette);
    if (!cmyk && (separate->method == SEPARATE_PLATES || separate->profile))
        return misuse(
            context,
            "a press profile, or a JPEG's own plates, needs the inks cyan, magenta, yellow and black");
    if (!cmyk && separate->method == SEPARATE_NAIVE && palette->count > 1)
        return misuse(context, "the naive separation takes one ink or CMYK; use tone for other inks");

    if (!printer_open(call->scratch, &separation->printer, palette, separate->profile, separate->dot_gain))
        return false;
    separation->printer.black = separate->black;
    separation->printer.ink_limit = separate->ink_limit;
    separation->method = separate->method;
    separation->sharpen = separate->sharpen;
    separation->points = request_expected_points(&call->request);
    return separation_begin(call->scratch, separation);
}

static bool prepare(Call *call) {
    /* Later frames reuse the colours that earlier ones have matched. */
    Separation *separation = call->state;
    if (!separation->palette.count && !open_separation(call, separation))
        return false;

    Densities *densities = call->out.densities;
    return separation_apply(value_pool(densities), separation, call->in.picture, densities);
}

const Stage separate_stage = {
    .name = "separate",
    .about = "Find how dense each ink's dots must be, in a picture or in every frame",
    .parameters = parameters,
    .argument_size = sizeof(Separate),
    .state_size = sizeof(Separation),
    .needs = PICTURE,
    .gives = DENSITIES,
    .traits = PER_FRAME,
    .request = request,
    .prepare = prepare,
};
