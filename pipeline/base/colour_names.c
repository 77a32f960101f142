#include "pipeline/base/colour_names.h"
#include "pipeline/system/libc.h"

#include <ctype.h>
#include <string.h>

/* Inks as they print, not as a screen shows their names. */
static const NamedColour basic[] = {
    {"black", 0x000000},  {"white", 0xffffff},  {"cyan", 0x00aeef},   {"magenta", 0xec008c},
    {"yellow", 0xfff200}, {"red", 0xe8352e},    {"green", 0x00a95c},  {"blue", 0x0078bf},
    {"pink", 0xff48b0},   {"orange", 0xff6c2f}, {"purple", 0x765ba7}, {"teal", 0x00838a},
    {"navy", 0x1f2a5a},   {"brown", 0x7a4a2f},  {"sepia", 0x3b2416},  {"gold", 0xc9a227},
    {"grey", 0x8a8a8a},   {"gray", 0x8a8a8a},   {"cream", 0xfaf3e0},  {"kraft", 0xc8a77a}};

/* As listed in Matt DesLauriers's riso-colors, github.com/mattdesl/riso-colors. */
static const NamedColour riso[] = {{"Black", 0x000000},
                                   {"Burgundy", 0x914e72},
                                   {"Blue", 0x0078bf},
                                   {"Green", 0x00a95c},
                                   {"Medium Blue", 0x3255a4},
                                   {"Bright Red", 0xf15060},
                                   {"Federal Blue", 0x3d5588},
                                   {"Purple", 0x765ba7},
                                   {"Teal", 0x00838a},
                                   {"Flat Gold", 0xbb8b41},
                                   {"Hunter Green", 0x407060},
                                   {"Red", 0xff665e},
                                   {"Brown", 0x925f52},
                                   {"Yellow", 0xffe800},
                                   {"Marine Red", 0xd2515e},
                                   {"Orange", 0xff6c2f},
                                   {"Fluorescent Pink", 0xff48b0},
                                   {"Light Gray", 0x88898a},
                                   {"Metallic Gold", 0xac936e},
                                   {"Crimson", 0xe45d50},
                                   {"Fluorescent Orange", 0xff7477},
                                   {"Cornflower", 0x62a8e5},
                                   {"Sky Blue", 0x4982cf},
                                   {"Sea Blue", 0x0074a2},
                                   {"Lake", 0x235ba8},
                                   {"Indigo", 0x484d7a},
                                   {"Midnight", 0x435060},
                                   {"Mist", 0xd5e4c0},
                                   {"Granite", 0xa5aaa8},
                                   {"Charcoal", 0x70747c},
                                   {"Smoky Teal", 0x5f8289},
                                   {"Steel", 0x375e77},
                                   {"Slate", 0x5e695e},
                                   {"Turquoise", 0x00aa93},
                                   {"Emerald", 0x19975d},
                                   {"Grass", 0x397e58},
                                   {"Forest", 0x516e5a},
                                   {"Spruce", 0x4a635d},
                                   {"Moss", 0x68724d},
                                   {"Sea Foam", 0x62c2b1},
                                   {"Kelly Green", 0x67b346},
                                   {"Light Teal", 0x009da5},
                                   {"Ivy", 0x169b62},
                                   {"Pine", 0x237e74},
                                   {"Lagoon", 0x2f6165},
                                   {"Violet", 0x9d7ad2},
                                   {"Orchid", 0xaa60bf},
                                   {"Plum", 0x845991},
                                   {"Raisin", 0x775d7a},
                                   {"Grape", 0x6c5d80},
                                   {"Scarlet", 0xf65058},
                                   {"Tomato", 0xd2515e},
                                   {"Cranberry", 0xd1517a},
                                   {"Maroon", 0x9e4c6e},
                                   {"Raspberry Red", 0xd1517a},
                                   {"Brick", 0xa75154},
                                   {"Light Lime", 0xe3ed55},
                                   {"Sunflower", 0xffb511},
                                   {"Melon", 0xffae3b},
                                   {"Apricot", 0xf6a04d},
                                   {"Paprika", 0xee7f4b},
                                   {"Pumpkin", 0xff6f4c},
                                   {"Bright Olive Green", 0xb49f29},
                                   {"Bright Gold", 0xba8032},
                                   {"Copper", 0xbd6439},
                                   {"Mahogany", 0x8e595a},
                                   {"Bisque", 0xf2cdcf},
                                   {"Bubble Gum", 0xf984ca},
                                   {"Light Mauve", 0xe6b5c9},
                                   {"Dark Mauve", 0xbd8ca6},
                                   {"Wine", 0x914e72},
                                   {"Gray", 0x928d88},
                                   {"White", 0xffffff},
                                   {"Aqua", 0x5ec8e5},
                                   {"Mint", 0x82d8d5},
                                   {"Fluorescent Yellow", 0xffe900},
                                   {"Fluorescent Red", 0xff4c65},
                                   {"Fluorescent Green", 0x44d62c}};

/* From CSS Color Module Level 4. */
static const NamedColour css[] = {{"aliceblue", 0xf0f8ff},
                                  {"antiquewhite", 0xfaebd7},
                                  {"aqua", 0x00ffff},
                                  {"aquamarine", 0x7fffd4},
                                  {"azure", 0xf0ffff},
                                  {"beige", 0xf5f5dc},
                                  {"bisque", 0xffe4c4},
                                  {"black", 0x000000},
                                  {"blanchedalmond", 0xffebcd},
                                  {"blue", 0x0000ff},
                                  {"blueviolet", 0x8a2be2},
                                  {"brown", 0xa52a2a},
                                  {"burlywood", 0xdeb887},
                                  {"cadetblue", 0x5f9ea0},
                                  {"chartreuse", 0x7fff00},
                                  {"chocolate", 0xd2691e},
                                  {"coral", 0xff7f50},
                                  {"cornflowerblue", 0x6495ed},
                                  {"cornsilk", 0xfff8dc},
                                  {"crimson", 0xdc143c},
                                  {"cyan", 0x00ffff},
                                  {"darkblue", 0x00008b},
                                  {"darkcyan", 0x008b8b},
                                  {"darkgoldenrod", 0xb8860b},
                                  {"darkgray", 0xa9a9a9},
                                  {"darkgreen", 0x006400},
                                  {"darkgrey", 0xa9a9a9},
                                  {"darkkhaki", 0xbdb76b},
                                  {"darkmagenta", 0x8b008b},
                                  {"darkolivegreen", 0x556b2f},
                                  {"darkorange", 0xff8c00},
                                  {"darkorchid", 0x9932cc},
                                  {"darkred", 0x8b0000},
                                  {"darksalmon", 0xe9967a},
                                  {"darkseagreen", 0x8fbc8f},
                                  {"darkslateblue", 0x483d8b},
                                  {"darkslategray", 0x2f4f4f},
                                  {"darkslategrey", 0x2f4f4f},
                                  {"darkturquoise", 0x00ced1},
                                  {"darkviolet", 0x9400d3},
                                  {"deeppink", 0xff1493},
                                  {"deepskyblue", 0x00bfff},
                                  {"dimgray", 0x696969},
                                  {"dimgrey", 0x696969},
                                  {"dodgerblue", 0x1e90ff},
                                  {"firebrick", 0xb22222},
                                  {"floralwhite", 0xfffaf0},
                                  {"forestgreen", 0x228b22},
                                  {"fuchsia", 0xff00ff},
                                  {"gainsboro", 0xdcdcdc},
                                  {"ghostwhite", 0xf8f8ff},
                                  {"gold", 0xffd700},
                                  {"goldenrod", 0xdaa520},
                                  {"gray", 0x808080},
                                  {"green", 0x008000},
                                  {"greenyellow", 0xadff2f},
                                  {"grey", 0x808080},
                                  {"honeydew", 0xf0fff0},
                                  {"hotpink", 0xff69b4},
                                  {"indianred", 0xcd5c5c},
                                  {"indigo", 0x4b0082},
                                  {"ivory", 0xfffff0},
                                  {"khaki", 0xf0e68c},
                                  {"lavender", 0xe6e6fa},
                                  {"lavenderblush", 0xfff0f5},
                                  {"lawngreen", 0x7cfc00},
                                  {"lemonchiffon", 0xfffacd},
                                  {"lightblue", 0xadd8e6},
                                  {"lightcoral", 0xf08080},
                                  {"lightcyan", 0xe0ffff},
                                  {"lightgoldenrodyellow", 0xfafad2},
                                  {"lightgray", 0xd3d3d3},
                                  {"lightgreen", 0x90ee90},
                                  {"lightgrey", 0xd3d3d3},
                                  {"lightpink", 0xffb6c1},
                                  {"lightsalmon", 0xffa07a},
                                  {"lightseagreen", 0x20b2aa},
                                  {"lightskyblue", 0x87cefa},
                                  {"lightslategray", 0x778899},
                                  {"lightslategrey", 0x778899},
                                  {"lightsteelblue", 0xb0c4de},
                                  {"lightyellow", 0xffffe0},
                                  {"lime", 0x00ff00},
                                  {"limegreen", 0x32cd32},
                                  {"linen", 0xfaf0e6},
                                  {"magenta", 0xff00ff},
                                  {"maroon", 0x800000},
                                  {"mediumaquamarine", 0x66cdaa},
                                  {"mediumblue", 0x0000cd},
                                  {"mediumorchid", 0xba55d3},
                                  {"mediumpurple", 0x9370db},
                                  {"mediumseagreen", 0x3cb371},
                                  {"mediumslateblue", 0x7b68ee},
                                  {"mediumspringgreen", 0x00fa9a},
                                  {"mediumturquoise", 0x48d1cc},
                                  {"mediumvioletred", 0xc71585},
                                  {"midnightblue", 0x191970},
                                  {"mintcream", 0xf5fffa},
                                  {"mistyrose", 0xffe4e1},
                                  {"moccasin", 0xffe4b5},
                                  {"navajowhite", 0xffdead},
                                  {"navy", 0x000080},
                                  {"oldlace", 0xfdf5e6},
                                  {"olive", 0x808000},
                                  {"olivedrab", 0x6b8e23},
                                  {"orange", 0xffa500},
                                  {"orangered", 0xff4500},
                                  {"orchid", 0xda70d6},
                                  {"palegoldenrod", 0xeee8aa},
                                  {"palegreen", 0x98fb98},
                                  {"paleturquoise", 0xafeeee},
                                  {"palevioletred", 0xdb7093},
                                  {"papayawhip", 0xffefd5},
                                  {"peachpuff", 0xffdab9},
                                  {"peru", 0xcd853f},
                                  {"pink", 0xffc0cb},
                                  {"plum", 0xdda0dd},
                                  {"powderblue", 0xb0e0e6},
                                  {"purple", 0x800080},
                                  {"rebeccapurple", 0x663399},
                                  {"red", 0xff0000},
                                  {"rosybrown", 0xbc8f8f},
                                  {"royalblue", 0x4169e1},
                                  {"saddlebrown", 0x8b4513},
                                  {"salmon", 0xfa8072},
                                  {"sandybrown", 0xf4a460},
                                  {"seagreen", 0x2e8b57},
                                  {"seashell", 0xfff5ee},
                                  {"sienna", 0xa0522d},
                                  {"silver", 0xc0c0c0},
                                  {"skyblue", 0x87ceeb},
                                  {"slateblue", 0x6a5acd},
                                  {"slategray", 0x708090},
                                  {"slategrey", 0x708090},
                                  {"snow", 0xfffafa},
                                  {"springgreen", 0x00ff7f},
                                  {"steelblue", 0x4682b4},
                                  {"tan", 0xd2b48c},
                                  {"teal", 0x008080},
                                  {"thistle", 0xd8bfd8},
                                  {"tomato", 0xff6347},
                                  {"turquoise", 0x40e0d0},
                                  {"violet", 0xee82ee},
                                  {"wheat", 0xf5deb3},
                                  {"white", 0xffffff},
                                  {"whitesmoke", 0xf5f5f5},
                                  {"yellow", 0xffff00},
                                  {"yellowgreen", 0x9acd32}};

const ColourList colour_lists[] = {
    [BASIC_COLOURS] = {"basic", "Common inks and papers", basic, COUNT_OF(basic)},
    [RISO_COLOURS] = {"riso", "Risograph inks, as listed in mattdesl/riso-colors", riso, COUNT_OF(riso)},
    [CSS_COLOURS] = {"css", "The colours of CSS", css, COUNT_OF(css)}};

const ColourList *find_colour_list(const char *name) {
    for (int i = 0; i < COLOUR_LIST_COUNT; i++)
        if (same_name(name, colour_lists[i].name))
            return &colour_lists[i];
    return NULL;
}

static void squeeze(const char *name, char *squeezed, size_t size) {
    size_t length = 0;
    for (; *name && length + 1 < size; name++)
        if (!strchr(" -_", *name))
            squeezed[length++] = (char)tolower((unsigned char)*name);
    squeezed[length] = 0;

    for (char *gray = strstr(squeezed, "gray"); gray; gray = strstr(gray, "gray"))
        gray[2] = 'e';
}

bool same_colour_name(const char *a, const char *b) {
    char first[128], second[128];
    squeeze(a, first, sizeof first);
    squeeze(b, second, sizeof second);
    return !strcmp(first, second);
}

static const NamedColour *find_in(const ColourList *list, const char *name, Suggestion *suggestion) {
    /* The published list has "RisoFederal Blue", so that word may start any of its names. */
    bool has_maker = list == &colour_lists[RISO_COLOURS] && !strncasecmp(name, "riso", 4);
    for (int i = 0; i < list->count; i++)
        if (same_colour_name(list->colours[i].name, has_maker ? name + 4 : name))
            return &list->colours[i];

    for (int i = 0; i < list->count; i++)
        suggest(suggestion, list->colours[i].name);
    return NULL;
}

const NamedColour *find_colour(Suggestion *suggestion) {
    const char *name = suggestion->wrong, *colon = strchr(name, ':');
    char list_name[16];
    snprintf(list_name, sizeof list_name, "%.*s", colon ? (int)(colon - name) : 0, name);
    const ColourList *only = find_colour_list(list_name);
    if (colon && only) {
        suggestion->wrong = colon + 1;
        return find_in(only, colon + 1, suggestion);
    }

    for (int i = 0; i < COLOUR_LIST_COUNT; i++) {
        const NamedColour *found = find_in(&colour_lists[i], name, suggestion);
        if (found)
            return found;
    }
    return NULL;
}
