/* Readers of numbers, lengths, pages and colours. Each takes trimmed text and names the fault it finds. */
#pragma once

#include "pipeline/base/context.h"

#define MM_AN_INCH 25.4
#define POINTS_A_MM (72 / MM_AN_INCH)

/* sRGB, 0 to 1. */
typedef struct {
    double rgb[3];
} Colour;

typedef struct {
    double width, height; /* mm */
    bool may_turn;        /* to suit the picture */
} Page;

typedef struct {
    const char *name;
    double width, height;
} NamedPage;

/* Upright. The last has no name. */
extern const NamedPage named_pages[];

/* 0.25, 25%, 1e5, 100k, 1.5M, 100_000, 1,000,000. */
bool parse_number(Context *context, const char *text, double *number);
bool parse_count(Context *context, const char *text, double *count);
/* 210mm, 21 cm, 8.5in, 12pt; the result is in mm. */
bool parse_length(Context *context, const char *text, double *length);
/* 90, 1.5s, 1:30, 0:01:30.5, 1h 30min; the result is in seconds. */
bool parse_time(Context *context, const char *text, double *seconds);
/* A4, Letter landscape, 300x200mm. */
bool parse_page(Context *context, const char *text, Page *page);
bool parse_switch(Context *context, const char *text, bool *on);
/* #rrggbb, #rgb or a name. */
bool parse_colour(Context *context, const char *text, Colour *colour);

Colour colour_from_hex(unsigned hex);
unsigned colour_to_hex(Colour colour);
Colour colour_between(Colour from, Colour to, double share);
double srgb_to_linear(double encoded);
double linear_to_srgb(double linear);
/* Of linear sRGB. */
double luminance_of(const double *linear);
double colour_luminance(Colour colour);
