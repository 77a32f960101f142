#include "pipeline/base/units.h"

#include "kernels/maths/elementary.h"
#include "pipeline/base/colour_names.h"
#include "pipeline/system/libc.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static const char *skip_spaces(const char *text) {
    while (*text == ' ' || !strncmp(text, "\xc2\xa0", 2))
        text += *text == ' ' ? 1 : 2;
    return text;
}

static bool three_digits(const char *text) {
    return strspn(text, "0123456789") == 3;
}

/* Reads the number that starts `text` and points `rest` at what follows. Where the number must be whole, a
 * comma before three digits can only group them. */
static bool leading_number(Context *context, const char *text, bool whole, double *number,
                           const char **rest) {
    char digits[64], *end;
    size_t count = 0;
    const char *at = text;
    for (; count + 1 < sizeof digits && *at; at++) {
        bool after_digit = at > text && isdigit((unsigned char)at[-1]);
        if (after_digit && ((*at == '_' && isdigit((unsigned char)at[1])) ||
                            ((*at == ' ' || (*at == ',' && whole)) && three_digits(at + 1))))
            continue;
        if (!strchr("0123456789+-.eE", *at))
            break;
        digits[count++] = *at;
    }

    digits[count] = 0;
    *number = strtod(digits, &end);
    if (*at == ',' && count)
        return misuse(context,
                      "'%s' has a comma, which could be a decimal mark or group thousands; write "
                      "decimals with a point and leave other commas out",
                      text);
    if (end == digits || *end || !isfinite(*number))
        return misuse(context, "'%s' is not a number", text);
    *rest = skip_spaces(at);
    return true;
}

static bool scaled_number(Context *context, const char *text, bool whole, double *number) {
    const char *suffix;
    if (!leading_number(context, text, whole, number, &suffix))
        return false;
    if (!strcasecmp(suffix, "k") || !strcmp(suffix, "M") || (whole && !strcmp(suffix, "m")))
        *number *= tolower((unsigned char)*suffix) == 'k' ? 1e3 : 1e6;
    else if (!strcmp(suffix, "%") && !whole)
        *number /= 100;
    else if (*suffix)
        return misuse(context, "'%s' is not a number", text);

    const char *point = strchr(text, '.');
    if (whole && point && !*suffix && three_digits(point + 1) && !point[4])
        return misuse(context, "'%s' could be read two ways; write the number with digits alone", text);
    return isfinite(*number) || misuse(context, "'%s' is too large", text);
}

bool parse_number(Context *context, const char *text, double *number) {
    return scaled_number(context, text, false, number);
}

bool parse_count(Context *context, const char *text, double *count) {
    const char *comma = strchr(text, ',');
    if (comma && isalpha((unsigned char)text[strlen(text) - 1]))
        return misuse(context, "'%s' could be read two ways; write the number with digits alone", text);
    if (!scaled_number(context, text, true, count))
        return false;
    if (fabs(*count - round(*count)) > 1e-6)
        return misuse(context, "'%s' is not a whole number", text);
    *count = round(*count);
    return true;
}

static double millimetres_in(const char *unit) {
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"mm", 1},
                 {"cm", 10},
                 {"m", 1000},
                 {"in", MM_AN_INCH},
                 {"\"", MM_AN_INCH},
                 {"inch", MM_AN_INCH},
                 {"inches", MM_AN_INCH},
                 {"pt", 1 / POINTS_A_MM}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (!strcasecmp(unit, units[i].name))
            return units[i].millimetres;
    return 0;
}

bool parse_length(Context *context, const char *text, double *length) {
    const char *unit;
    if (!leading_number(context, text, false, length, &unit))
        return false;
    if (millimetres_in(unit) == 0 && (*unit || *length != 0))
        return misuse(context, "'%s' needs a unit: mm, cm, in or pt", text);
    *length *= millimetres_in(unit);
    return isfinite(*length) || misuse(context, "'%s' is too large", text);
}

/* In seconds, with the unit taken off the text; 0 if there is none. */
static double take_time_unit(const char **text) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"hours", 3600}, {"hour", 3600}, {"h", 3600}, {"minutes", 60},
                 {"min", 60},     {"m", 60},      {"s", 1}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (!strncasecmp(*text, units[i].name, strlen(units[i].name))) {
            *text = skip_spaces(*text + strlen(units[i].name));
            return units[i].seconds;
        }
    return 0;
}

/* As in 1h 30min. A bare number after hours is minutes. */
static bool parse_time_in_units(Context *context, const char *text, double *seconds) {
    double last_unit = INFINITY;
    *seconds = 0;
    for (const char *rest = text; *rest;) {
        double number;
        if (!leading_number(context, rest, false, &number, &rest))
            return false;
        const double unit = !*rest && last_unit == 3600 ? 60 : take_time_unit(&rest);
        if (unit == 0 || unit >= last_unit || number < 0)
            return misuse(context, "'%s' is not a time; write it as in 45min or 1h 30min", text);
        *seconds += number * unit;
        last_unit = unit;
    }
    return isfinite(*seconds) || misuse(context, "'%s' is too large", text);
}

bool parse_time(Context *context, const char *text, double *seconds) {
    enum { MOST_FIELDS = 3 };
    if (strpbrk(text, "hHmM"))
        return parse_time_in_units(context, text, seconds);

    const char *rest = text;
    *seconds = 0;
    for (int field = 0; field < MOST_FIELDS; field++) {
        double number;
        if (!leading_number(context, rest, false, &number, &rest))
            return false;
        if (field && (number < 0 || number >= 60))
            break;

        *seconds = 60 * *seconds + number;
        if (!*rest || !strcasecmp(rest, "s"))
            return isfinite(*seconds) || misuse(context, "'%s' is too large", text);
        if (*rest++ != ':' || signbit(number))
            break;
    }
    return misuse(context, "'%s' is not a time; write seconds, as in 12.5, or 1:30 or 2h", text);
}

static bool parse_page_size(Context *context, const char *text, Page *page) {
    char first[64];
    size_t length = strcspn(text, "xX");
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    const char *second = text[length] ? skip_spaces(text + length + 1) : "", *unit;
    double unused;
    if (!parse_length(context, second, &page->height) ||
        !leading_number(context, second, false, &unused, &unit))
        return misuse(context, "'%s' is not a page; write a name such as A4, or a size such as 300x200mm",
                      text);

    const char *own_unit;
    if (!leading_number(context, trim(first), false, &page->width, &own_unit))
        return false;
    page->width *= millimetres_in(*own_unit ? own_unit : unit);
    return (fmin(page->width, page->height) >= 1 && fmax(page->width, page->height) <= 5000) ||
           misuse(context, "'%s': a page's sides must be from 1mm to 5000mm", text);
}

const NamedPage named_pages[] = {{"A0", 841, 1189},       {"A1", 594, 841},          {"A2", 420, 594},
                                 {"A3", 297, 420},        {"A4", 210, 297},          {"A5", 148, 210},
                                 {"A6", 105, 148},        {"SRA3", 320, 450},        {"Letter", 215.9, 279.4},
                                 {"Legal", 215.9, 355.6}, {"Tabloid", 279.4, 431.8}, {0}};

bool parse_page(Context *context, const char *text, Page *page) {
    *page = (Page){0};
    if (isdigit((unsigned char)*text))
        return parse_page_size(context, text, page);

    size_t length = strcspn(text, " -");
    const char *way = text[length] ? skip_spaces(text + length + 1) : "";
    bool landscape = same_name(way, "landscape");
    Suggestion suggestion = {.wrong = text};
    for (const NamedPage *named = named_pages; named->name; named++) {
        suggest(&suggestion, named->name);
        if (strlen(named->name) == length && !strncasecmp(text, named->name, length) &&
            (!*way || landscape || same_name(way, "portrait"))) {
            *page = landscape ? (Page){named->height, named->width, false}
                              : (Page){named->width, named->height, !*way};
            return true;
        }
    }
    return misuse(context, "unknown page '%s'; did you mean '%s'?", text, suggestion.best);
}

bool parse_switch(Context *context, const char *text, bool *on) {
    static const char *const names[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    int index = find_name(names, &(Suggestion){.wrong = text});
    *on = index % 2 == 1;
    return index >= 0 || misuse(context, "'%s' is neither true nor false", text);
}

bool parse_colour(Context *context, const char *text, Colour *colour) {
    const char *digits = text + (*text == '#');
    size_t length = strspn(digits, "0123456789abcdefABCDEF");
    if (!digits[length] && (length == 6 || (length == 3 && *text == '#'))) {
        unsigned hex = (unsigned)strtoul(digits, NULL, 16);
        *colour = colour_from_hex(
            length == 6 ? hex : 0x11 * ((hex & 0xf00) << 8 | (hex & 0xf0) << 4 | (hex & 0xf)));
        return true;
    }

    Suggestion suggestion = {.wrong = text};
    const NamedColour *named = find_colour(&suggestion);
    if (!named)
        return misuse(context,
                      "'%s' is not a colour; write \"#rrggbb\" or a name such as '%s'. See dotwork inks",
                      text, suggestion.best);
    *colour = colour_from_hex(named->hex);
    return true;
}

Colour colour_from_hex(unsigned hex) {
    return (Colour){{(hex >> 16 & 255) / 255.0, (hex >> 8 & 255) / 255.0, (hex & 255) / 255.0}};
}

unsigned colour_to_hex(Colour colour) {
    unsigned hex = 0;
    for (int c = 0; c < 3; c++)
        hex = hex << 8 | (unsigned)lround(255 * fmax(0, fmin(1, colour.rgb[c])));
    return hex;
}

Colour colour_between(Colour from, Colour to, double share) {
    for (int c = 0; c < 3; c++)
        from.rgb[c] += share * (to.rgb[c] - from.rgb[c]);
    return from;
}

double srgb_to_linear(double encoded) {
    return encoded <= 0.04045 ? encoded / 12.92 : fsot_pow((encoded + 0.055) / 1.055, 2.4);
}

double linear_to_srgb(double linear) {
    return linear <= 0.0031308 ? linear * 12.92 : 1.055 * fsot_pow(linear, 1 / 2.4) - 0.055;
}

double luminance_of(const double *linear) {
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2];
}

double colour_luminance(Colour colour) {
    for (int c = 0; c < 3; c++)
        colour.rgb[c] = srgb_to_linear(colour.rgb[c]);
    return luminance_of(colour.rgb);
}
