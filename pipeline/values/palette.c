#include "pipeline/values/palette.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/colour_names.h"

#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <string.h>

const char *const ink_set_names[] = {"process", "cmyk", "ideal", "riso", NULL};

static const char *const process_names[] = {"cyan", "magenta", "yellow", "black"};

/* An ink that is clearly lighter than the paper can only show by covering it. */
static bool ink_must_cover(Colour ink, Colour paper) {
    return colour_luminance(ink) > colour_luminance(paper) + 0.1;
}

void palette_set_paper(Palette *palette, Colour paper) {
    palette->paper = paper;
    for (int i = 0; i < palette->count; i++)
        palette->inks[i].opaque |= ink_must_cover(palette->inks[i].colour, paper);
}

char ink_plate(const char *name) {
    for (int i = 0; i < 4; i++)
        if (same_name(name, process_names[i]))
            return "CMYK"[i];
    return 0;
}

static bool fill_set(Palette *palette, const char *name) {
    static const unsigned process[] = {0x00aeef, 0xec008c, 0xfff200, 0x231f20};
    static const unsigned ideal[] = {0x00ffff, 0xff00ff, 0xffff00, 0};
    if (!same_name(name, "process") && !same_name(name, "cmyk") && !same_name(name, "ideal"))
        return false;

    const unsigned *colours = same_name(name, "ideal") ? ideal : process;
    palette->count = COUNT_OF(process_names);
    for (size_t i = 0; i < COUNT_OF(process_names); i++) {
        palette->inks[i] = (Ink){.colour = colour_from_hex(colours[i]), .plate = "CMYK"[i]};
        snprintf(palette->inks[i].name, INK_NAME_SIZE, "%s", process_names[i]);
    }
    return true;
}

/* An ink that a job never used has the process colour, whichever set it is from. */
bool palette_is_built_in_set(const Palette *palette) {
    if (!palette_is_cmyk(palette))
        return false;

    Palette process, ideal;
    fill_set(&process, "process");
    fill_set(&ideal, "ideal");
    for (int i = 0; i < palette->count; i++) {
        unsigned colour = colour_to_hex(palette->inks[i].colour);
        if (colour != colour_to_hex(process.inks[i].colour) && colour != colour_to_hex(ideal.inks[i].colour))
            return false;
    }
    return true;
}

void palette_process(Palette *palette) {
    fill_set(palette, "process");
}

bool ink_list_is_word(InkList list, const char *name) {
    return list.count == 1 && isnan(list.entries->color.rgb[0]) && same_name(list.entries->name, name);
}

bool ink_from_entry(Context *context, const InkEntry *entry, InkList own, Colour paper, Ink *ink) {
    *ink = (Ink){.colour = entry->color};
    if (snprintf(ink->name, INK_NAME_SIZE, "%s", entry->name) >= INK_NAME_SIZE || strchr(ink->name, '\n'))
        return misuse(context, "an ink's name must be one line of fewer than %d bytes", INK_NAME_SIZE);

    int opacity = entry->opaque;
    for (size_t i = 0; i < own.count && isnan(ink->colour.rgb[0]); i++) {
        if (!same_colour_name(own.entries[i].name, entry->name))
            continue;
        ink->colour = own.entries[i].color;
        if (opacity == OPAQUE_AUTO)
            opacity = own.entries[i].opaque;
    }
    if (isnan(ink->colour.rgb[0]) && !parse_colour(context, entry->name, &ink->colour))
        return false;

    ink->opaque = opacity == OPAQUE_AUTO ? ink_must_cover(ink->colour, paper) : opacity == OPAQUE_YES;
    ink->plate = ink_plate(ink->name);
    return true;
}

bool palette_from_list(Context *context, Palette *palette, InkList list, InkList own, Colour paper) {
    static const InkEntry risograph[] = {
        {"yellow", .color.rgb = {NAN}}, {"pink", .color.rgb = {NAN}}, {"blue", .color.rgb = {NAN}}};
    assert(list.count >= 1 && list.count <= MAX_GROUPS);
    palette->paper = paper;
    if (ink_list_is_word(list, list.entries->name) && fill_set(palette, list.entries->name))
        return true;
    if (ink_list_is_word(list, "riso"))
        list = (InkList){risograph, COUNT_OF(risograph)};

    palette->count = (int)list.count;
    for (int i = 0; i < palette->count; i++) {
        if (!ink_from_entry(context, &list.entries[i], own, paper, &palette->inks[i]))
            return false;
        for (int j = 0; j < i; j++)
            if (same_name(list.entries[i].name, list.entries[j].name))
                return misuse(context, "two inks are called '%s'", list.entries[i].name);
    }
    return true;
}

void palette_default(Palette *palette, int count) {
    static const unsigned first[] = {0xd7392e, 0x1f63b5, 0xf0ab00, 0x1f9559,
                                     0x7b4fa6, 0x22b2c4, 0xe86fa8, 0x3a3633};
    palette->count = count;
    palette->paper = colour_from_hex(0xffffff);
    for (int i = 0; i < count; i++) {
        Ink *ink = &palette->inks[i];
        *ink = (Ink){.colour = colour_from_hex(count == 1 ? 0 : first[i % COUNT_OF(first)]),
                     .plate = count == 1 ? 'K' : 0};
        /* Beyond the list, round the colour wheel by the golden angle. */
        for (int c = 0; i >= (int)COUNT_OF(first) && c < 3; c++)
            ink->colour.rgb[c] = 0.5 + 0.35 * fsot_cos(2.39996 * i + 2 * M_PI * c / 3);
        snprintf(ink->name, INK_NAME_SIZE, count == 1 ? "black" : "group %d", i);
    }
}

bool palette_is_cmyk(const Palette *palette) {
    for (int i = 0; i < 4; i++)
        if (palette->count != 4 || palette->inks[i].plate != "CMYK"[i])
            return false;
    return true;
}

Colour palette_overprint(const Palette *palette, unsigned inks) {
    Colour colour = palette->paper;
    for (int i = 0; i < palette->count; i++)
        for (int c = 0; inks >> i & 1 && c < 3; c++)
            colour.rgb[c] = palette->inks[i].colour.rgb[c] * (palette->inks[i].opaque ? 1 : colour.rgb[c]);
    return colour;
}

static int find_ink(const Palette *palette, const char *name) {
    char *end;
    int64_t number = strtol(name, &end, 10);
    for (int i = 0; *name && i < palette->count; i++)
        if (same_name(palette->inks[i].name, name) ||
            (!name[1] && toupper((unsigned char)*name) == palette->inks[i].plate))
            return i;
    return *name && !*end && number >= 0 && number < palette->count ? (int)number : -1;
}

bool palette_select(Context *context, const Palette *palette, const char *text, bool *selected) {
    for (int i = 0; i < palette->count; i++)
        selected[i] = same_name(text, "all") || find_ink(palette, text) == i;
    if (same_name(text, "all") || find_ink(palette, text) >= 0)
        return true;

    bool letters = !text[strspn(text, "CMYKcmyk")];
    for (const char *at = text; *at; at += *at == '+' || *at == ',') {
        char part[INK_NAME_SIZE];
        size_t length = letters ? 1 : strcspn(at, "+,");
        snprintf(part, sizeof part, "%.*s", length < INK_NAME_SIZE ? (int)length : INK_NAME_SIZE - 1, at);
        at += length;
        Suggestion suggestion = {.wrong = trim(part)};
        int index = find_ink(palette, suggestion.wrong);
        for (int i = 0; index < 0 && i < palette->count; i++)
            suggest(&suggestion, palette->inks[i].name);
        if (index < 0)
            return misuse(context, "there is no ink '%s'; did you mean '%s'?", suggestion.wrong,
                          suggestion.best);
        selected[index] = true;
    }
    return true;
}

void palette_name_class(const Palette *palette, unsigned inks, char *name, size_t size) {
    *name = 0;
    for (int i = 0; i < palette->count; i++) {
        size_t used = strlen(name);
        if (inks >> i & 1 && palette_is_cmyk(palette))
            snprintf(name + used, size - used, "%c", palette->inks[i].plate);
        else if (inks >> i & 1)
            snprintf(name + used, size - used, "%s%s", used ? "+" : "", palette->inks[i].name);
    }
}

double palette_contrast(const Palette *palette, int ink) {
    return fabs(sqrt(colour_luminance(palette->paper)) - sqrt(colour_luminance(palette->inks[ink].colour)));
}
