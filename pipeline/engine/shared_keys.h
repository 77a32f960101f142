/* Keys that several stages have. Each macro names the field that the record must have for it. */
#pragma once

#include "pipeline/formats/keys/parameter.h"
#include "pipeline/formats/meshes/mesh_files.h"
#include "pipeline/formats/tables/ink_list.h"
#include "pipeline/values/layout.h"
#include "pipeline/values/style.h"

/* const char *suffix. The engine adds it to the name in the call's folder. */
#define SUFFIX_KEY(record, word) KEY(record, suffix, TEXT, word, SUFFIX_HELP)
#define SUFFIX_HELP "Added to the files' names, to set them apart from another stage's; none for no suffix"

/* An int for a Renderer. */
#define RENDERER_KEY(record, field)                                                                          \
    KEY_AS("renderer", record, field, CHOICE, "direct",                                                      \
           "What draws the marks: dotwork's own writers, or Cairo, which is slower", .choices = renderers)

/* Layout layout, which layout_complete finishes. */
#define LAYOUT_KEYS(record) LAYOUT_KEYS_IN(record, layout)
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define LAYOUT_KEYS_IN(record, field)                                                                        \
    KEY_AS("width", record, field.width, LENGTH, "auto",                                                     \
           "Width of the page with its margins; the height follows the picture. auto: as a CSV was drawn, "  \
           "or 210mm",                                                                                       \
           RANGE(1, MAX_PAGE_MM), USUAL(50, 210, 1000), .excludes = "page"),                                 \
        KEY_AS("page", record, field.page, PAGE, "none",                                                     \
               "A page to fit the picture on, in place of the width"),                                       \
        KEY_AS("margin", record, field.margin, LENGTH, "auto",                                               \
               "Bare paper around the picture; auto: 10mm, or that of a CSV's own page",                     \
               RANGE(0, MAX_PAGE_MM), USUAL(0, 10, 60))
/* NOLINTEND(bugprone-macro-parentheses) */

/* What the keys below give. */
typedef struct {
    List crop;
    bool fill;
    Adjustments adjustments;
} PictureKeys;

/* PictureKeys picture. */
#define PICTURE_KEYS(record)                                                                                 \
    KEY_AS("rotate", record, picture.adjustments.rotate, COUNT, "0", "Degrees clockwise: 90, 180 or 270",    \
           RANGE(-270, 360), USUAL(0, 0, 270), .step = 90, .unit = "°"),                                     \
        KEY_AS("mirror", record, picture.adjustments.mirror, SWITCH, "false",                                \
               "Swap left and right, after turning"),                                                        \
        KEY_AS("crop", record, picture.crop, LIST, "none",                                                   \
               "Left, top, width and height, after turning: in pixels, or all as shares such as 25%",        \
               RANGE(4, 4), RECORDS(double, crop_fields)),                                                   \
        KEY_AS("fill", record, picture.fill, SWITCH, "false",                                                \
               "Crop the middle to the shape of the page within its margins"),                               \
        KEY_AS("black", record, picture.adjustments.black, NUMBER, "0", "Level that becomes black",          \
               RANGE(0, 1), .unit = "%"),                                                                    \
        KEY_AS("white", record, picture.adjustments.white, NUMBER, "1", "Level that becomes white",          \
               RANGE(0, 1), .unit = "%"),                                                                    \
        KEY_AS("gamma", record, picture.adjustments.gamma, NUMBER, "1", "Above 1 lightens the mid-tones",    \
               RANGE(0.1, 10), USUAL(0.33, 1, 3)),                                                           \
        KEY_AS("invert", record, picture.adjustments.invert, SWITCH, "false", "Make a negative"),            \
        KEY_AS("cutoff", record, picture.adjustments.cutoff, NUMBER, "1",                                    \
               "Anything lighter than this becomes white", RANGE(0, 1), .unit = "%")

/* const char *ink_file. */
#define INK_FILE_KEY(record)                                                                                 \
    KEY(record, ink_file, INPUT, "none", "A CSV of your own inks or pens, with the columns name and color")

/* Mark style mark style, beside a key `mark` that sets its form. */
#define MARK_KEYS(record)                                                                                    \
    KEY_AS("shape", record, mark_style.shape, INPUT, "none",                                                 \
           "An SVG or a picture whose shape every mark takes, whatever `mark` is"),                          \
        KEY_AS("length", record, mark_style.length, NUMBER, "5", "Of a dash, in its widths", RANGE(1.5, 30), \
               USUAL(2, 5, 15)),                                                                             \
        KEY_AS("align", record, mark_style.align, CHOICE, "auto",                                            \
               "What marks are turned by: the picture's edges and grain, the page, or chance. auto: the "    \
               "picture for dashes",                                                                         \
               .choices = alignments),                                                                       \
        KEY_AS("turn", record, mark_style.turn, NUMBER, "0", "Degrees clockwise from there",                 \
               RANGE(-360, 360), USUAL(-180, 0, 180), .unit = "°"),                                          \
        KEY_AS("gap", record, mark_style.gap, LENGTH, "0",                                                   \
               "The least bare paper between any two marks, which limits how dark they get", RANGE(0, 100),  \
               USUAL(0, 0, 2))

extern const char *const alignments[];

/* Turning turning. */
#define TURN_KEYS(record)                                                                                    \
    KEY_AS("turn", record, turning.turn, NUMBER, "180",                                                      \
           "Degrees that an object may turn either way about its upright axis", RANGE(0, 180), .unit = "°"), \
        KEY_AS("flip", record, turning.flip, SWITCH, "true", "Mirror half of the objects")

/* PaintKeys paint. */
#define PAINT_KEYS(record, density_help)                                                                     \
    KEY_AS("density", record, paint.density, INPUT, "none", density_help),                                   \
        KEY_AS(                                                                                              \
            "paint", record, paint.source, CHOICE, "none",                                                   \
            "Take a density from a mesh: a channel of its vertex colours, or the lightness of its texture",  \
            .choices = paint_sources),                                                                       \
        KEY_AS("paint_set", record, paint.colour_set, COUNT, "0",                                            \
               "Which set of vertex colours, in a glTF with several", RANGE(0, MOST_COLOUR_SETS - 1))

/* GroundLook ground. */
#define GROUND_KEYS(record)                                                                                  \
    KEY_AS("ground", record, ground.colour, COLOUR, "auto", "The ground's colour; auto: a mesh's own"),      \
        KEY_AS("ground_image", record, ground.image, INPUT, "none",                                          \
               "A picture for the ground: over a map, or by a mesh's texture coordinates")

extern const Parameter crop_fields[];
/* Of an InkEntry. */
extern const Parameter ink_fields[];

/* From the keys `inks` and `ink_file`. A fault is put down to where the list was written. */
bool read_palette(Pool *scratch, List inks, const char *ink_file, Colour paper, Palette *palette);

/* `layout` is that of the page that later stages ask for. */
bool read_adjustments(Context *context, const PictureKeys *keys, const Layout *layout,
                      Adjustments *adjustments);

/* For a solver's keys `points` and `diameter`. */
bool check_count_keys(Context *context, int64_t points, double diameter);
