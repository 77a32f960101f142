#include "stages/load/maps.h"
#include "stages/load/tone.h"
#include <string.h>

typedef struct {
    const char *path;
    PictureKeys picture;
    bool auto_tone;
    List curve;
    double contrast, saturation, local_contrast;
    const char *maps[MAP_COUNT];
    int vignette;
    double vignette_softness;
} Load;

static const char *const vignettes[] = {
    [VIGNETTE_NONE] = "none", [VIGNETTE_OVAL] = "oval", [VIGNETTE_ROUND] = "round", NULL};

static const Parameter curve_fields[] = {KEY(CurvePoint, from, NUMBER, NULL,
                                             "A level of the picture, from 0 for black to 1 for white",
                                             RANGE(0, 1), .joiner = ":"),
                                         KEY(CurvePoint, to, NUMBER, NULL, "What it becomes", RANGE(0, 1)),
                                         {0}};

static const Parameter parameters[] = {
    KEY(Load, path, INPUT, NULL, "A " PICTURE_FORMATS " file, or - for standard input"),
    PICTURE_KEYS(Load),
    KEY(Load, auto_tone, SWITCH, "false",
        "Stretch a dull picture and open up a dark subject, before any other change of tone"),
    KEY(Load, curve, LIST, "none", "A smooth tone curve through these points, as in 0:0,0.5:0.6,1:1",
        RANGE(2, MOST_CURVE_POINTS), RECORDS(CurvePoint, curve_fields)),
    KEY(Load, contrast, NUMBER, "0", "Above 0 parts the mid-tones, and below 0 flattens the picture",
        RANGE(-1, 1), USUAL(-1, 0, 1), .unit = "%"),
    KEY(Load, saturation, NUMBER, "100%", "0 gives greys, and above 100% stronger colours", RANGE(0, 5),
        USUAL(0, 1, 2)),
    KEY(Load, local_contrast, NUMBER, "0", "Brings out shapes such as eyes and folds; 1 is strong",
        RANGE(0, 5), USUAL(0, 0, 2)),
    KEY_AS("mask", Load, maps[MASK_MAP], INPUT, "none",
           "A map over the whole picture: black is bare paper, and grey fades into it"),
    KEY_AS("dodge", Load, maps[DODGE_MAP], INPUT, "none",
           "A map: above mid grey it lightens, and below it darkens"),
    KEY_AS("detail", Load, maps[DETAIL_MAP], INPUT, "none",
           "A map: more and smaller dots where it is white, fewer and larger where it is black"),
    KEY_AS("guides", Load, maps[GUIDES_MAP], INPUT, "none",
           "A map of dark strokes, such as an SVG, that rows, flowing lines and dashes follow"),
    KEY(Load, vignette, CHOICE, "none",
        "Thin the dots out towards an oval or a circle that touches the picture's edges",
        .choices = vignettes),
    KEY(Load, vignette_softness, NUMBER, "30%", "The share of its radius over which it fades", RANGE(0, 1)),
    {0}};

static void request(const void *arguments, Request *upstream, Request *own) {
    const Load *load = arguments;
    own->pixels = request_working_pixels(upstream);
    if (load->picture.fill)
        own->layout = upstream->layout;
}

static bool check_curve(Context *context, List curve) {
    const CurvePoint *points = curve.items;
    for (size_t i = 1; i < curve.count; i++)
        if (points[i].from <= points[i - 1].from)
            return node_fail(context, curve.place,
                             "a curve's points must go from dark to light, but %g follows %g", points[i].from,
                             points[i - 1].from);
    return true;
}

/* What is masked has no say in the tone, so that comes first. The cutoff is last, so that nothing soils its
 * white. */
static bool retouch(const Call *call, const Adjustments *adjustments, double pixels, Picture *picture,
                    double *histogram) {
    const Load *load = call->arguments;
    Context *context = call->context;
    const float *dodge;
    if (load->vignette &&
        !vignette_apply(value_pool(picture), load->vignette, load->vignette_softness, picture))
        return false;
    if (!maps_apply(call, load->maps, adjustments, pixels, picture, &dodge) ||
        (load->auto_tone && !tone_automatically(context, picture)))
        return false;

    Adjustments levels = *adjustments;
    levels.cutoff = 1;
    if (!picture_adjust(context, picture, &levels))
        return false;
    if (call->view)
        tone_count_greys(picture, histogram, VIEW_HISTOGRAM_BINS);
    if (load->curve.count || load->contrast != 0)
        tone_apply_curve(picture, load->curve.items, load->curve.count, load->contrast);
    if (load->local_contrast > 0 && !tone_add_local_contrast(context, picture, load->local_contrast))
        return false;
    if (dodge)
        tone_dodge(picture, dodge);
    if (load->saturation != 1)
        tone_saturate(picture, load->saturation);
    return picture_adjust(context, picture,
                          &(Adjustments){.white = 1, .gamma = 1, .cutoff = adjustments->cutoff});
}

static bool prepare(Call *call) {
    const Load *load = call->arguments;
    Picture *picture = call->out.picture;
    const double pixels = call->request.pixels * call->effort.detail;
    double histogram[VIEW_HISTOGRAM_BINS] = {0};
    Adjustments adjustments;
    if (!read_adjustments(call->context, &load->picture, &call->request.layout, &adjustments) ||
        !check_curve(call->context, load->curve))
        return false;
    const Adjustments framing = {adjustments.crop, adjustments.rotate, adjustments.mirror, adjustments.shape,
                                 NO_ADJUSTMENTS};
    if (!original_frame(value_pool(picture), call, load->path, &framing, pixels, picture) ||
        !retouch(call, &adjustments, pixels, picture, histogram))
        return false;
    summarise(call->context, "read %s (%d x %d pixels)",
              strcmp(load->path, "-") ? load->path : "standard input", picture->file_size[0],
              picture->file_size[1]);
    if (!call->view)
        return true;

    const char *path = pool_print(value_pool(call->view), "%s", load->path);
    const Footage still = {.paths = {pool_copy(value_pool(call->view), &path, 1, sizeof path), 1, NULL},
                           .frame_count = 1};
    if (!original_show(call, &still, load->maps, &adjustments, picture))
        return false;
    memcpy(call->view->histogram, histogram, sizeof histogram);
    return true;
}

const Stage load_stage = {
    .name = "load",
    .heading = "Picture",
    .about = "Read a picture, turn and crop it, and adjust its tone, as a whole or by maps",
    .parameters = parameters,
    .argument_size = sizeof(Load),
    .gives = PICTURE,
    .traits = SHOWING | SKETCHING,
    .request = request,
    .prepare = prepare,
};
