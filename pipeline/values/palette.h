/* The inks of a job, one for each group of points, and the paper. */
#pragma once

#include "pipeline/base/text.h"
#include "pipeline/base/units.h"

enum { MAX_INKS = 8, MAX_GROUPS = 256, INK_NAME_SIZE = 64 };

typedef struct {
    char name[INK_NAME_SIZE];
    Colour colour;
    bool opaque; /* covers what is beneath it, rather than multiplying */
    char plate;  /* 'C', 'M', 'Y' or 'K' for a process ink; 0 for a spot colour */
} Ink;

typedef struct {
    int count;
    Ink inks[MAX_GROUPS];
    Colour paper;
} Palette;

enum { OPAQUE_AUTO, OPAQUE_NO, OPAQUE_YES };

/* An ink as a user gives it. Without a colour, which is then NANs, its name must be one. */
typedef struct {
    const char *name;
    Colour color;
    int opaque;
} InkEntry;

typedef struct {
    const InkEntry *entries;
    size_t count;
} InkList;

/* The words that stand for several inks, ending with NULL. */
extern const char *const ink_set_names[];

/* Whether the list is one word, and that is `name`. */
bool ink_list_is_word(InkList list, const char *name);
/* A name without a colour is looked for among the user's `own` inks first. */
bool ink_from_entry(Context *context, const InkEntry *entry, InkList own, Colour paper, Ink *ink);
/* `list` is at most MAX_GROUPS inks, or the name of a set alone. */
bool palette_from_list(Context *context, Palette *palette, InkList list, InkList own, Colour paper);
/* Numbered inks that are easy to tell apart, on white. */
void palette_default(Palette *palette, int count);
/* Sets the four process inks, and leaves the paper. */
void palette_process(Palette *palette);
bool palette_is_cmyk(const Palette *palette);
/* Whether the inks are those of `process` or `ideal`, which never cover. */
bool palette_is_built_in_set(const Palette *palette);
/* Changes the paper, and makes the inks that are lighter than it opaque. */
void palette_set_paper(Palette *palette, Colour paper);
/* The process plate that an ink of this name goes on, or 0. */
char ink_plate(const char *name);
/* How far an ink stands out from the paper, from 0 to 1. */
double palette_contrast(const Palette *palette, int ink);
/* What the paper looks like under the inks whose bits are set. */
Colour palette_overprint(const Palette *palette, unsigned inks);

/* A class of inks by name: letters as in CMY, or names or group numbers joined by "+". */
bool palette_select(Context *context, const Palette *palette, const char *text, bool *selected);
void palette_name_class(const Palette *palette, unsigned inks, char *name, size_t size);
