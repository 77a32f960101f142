/* Turns pictures into one density for each ink. */
#pragma once

#include "pipeline/print/inks/printer.h"
#include "pipeline/values/densities.h"
#include "pipeline/values/picture.h"

typedef enum { SEPARATE_TONE, SEPARATE_NAIVE, SEPARATE_PLATES } SeparationMethod;

typedef struct {
    SeparationMethod method;
    Palette palette;
    double sharpen, points; /* its radius suits so many dots */
    double plate_shift;     /* in spacings */
    bool keeps_picture;     /* for polishing */
    bool is_rough;          /* fewer colours are matched, for a sketch */
    Printer printer;
    /* For SEPARATE_TONE: matches on a lattice of colours, each found when a picture first comes near it. */
    struct Lattice *lattice;
} Separation;

/* Makes room for the lattice, once the other fields are set. */
bool separation_begin(Pool *pool, Separation *separation);
bool separation_apply(Pool *pool, const Separation *separation, const Picture *picture, Densities *densities);
