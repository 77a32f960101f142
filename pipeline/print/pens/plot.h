/* A plot: a sheet's marks in the order in which pens make them. */
#pragma once

#include "pipeline/print/pens/pace.h"
#include "pipeline/values/sheet.h"

typedef struct {
    int ink;
    double width;
    size_t count;
    uint32_t *order;   /* of the ink's marks */
    bool *is_reversed; /* for each place in that */
} Pen;

typedef struct {
    const Sheet *sheet;
    Rectangle reach; /* of the pens: a stroke is cut at its edge, and a dot is moved within it */
    DotStroke dot_stroke;
    Pen pens[MAX_GROUPS]; /* the lightest first, so that it never runs through darker wet ink */
    int pen_count;
} Plot;

/* `widths` has one for each ink, which is 0 if it needs no pen. */
void plot_choose_pens(Plot *plot, const Palette *palette, const double *widths);
/* The plot has its sheet, which is whole. */
bool plot_order(Pool *pool, Plot *plot);

typedef enum { MOVE_TRAVEL, MOVE_DRAW, MOVE_TAP } Move;

/* Hears each place that a pen goes to. */
typedef struct {
    void (*move)(void *user, Vec2 to, Move move);
    void *user;
    void (*pause)(void *user); /* to refill; a travel follows. Only pen_make_marks calls it */
} Follower;

/* When a pen stops to be refilled or dipped. */
typedef struct {
    double length;   /* mm; NAN for never */
    int64_t strokes; /* 0 for never */
} Refills;

static inline bool refills_are_asked(Refills refills) {
    return refills.strokes || !isnan(refills.length);
}

/* Of the mark at a place in the pen's order. Curves are followed to within a few micrometres. */
void pen_make_mark(const Plot *plot, const Pen *pen, size_t place, const Follower *follower);
/* All of them, unless the run stops. */
void pen_make_marks(const Context *context, const Plot *plot, const Pen *pen, Refills refills,
                    const Follower *follower);

/* How a dot is drawn, if not by a tap: half circles, each from one side of its centre to the other. */
typedef struct {
    Vec2 centre, heading; /* the last half ends on the side that this unit vector points to */
    double radius;        /* 0 for a tap */
    int halves;           /* that step outwards; 0 for a plain circle */
} DotPath;

DotPath pen_dot_path(const Plot *plot, const Pen *pen, size_t place);
/* How far along the heading a spiral is after so many halves. It has two more than those that step out. */
double spiral_reach(const DotPath *path, int half);

typedef struct {
    double drawn, travelled; /* mm */
    size_t strokes, taps;    /* the taps are among the strokes, and part of what is drawn */
    Vec2 low, high;          /* of all that is drawn */
} PenWork;

PenWork pen_measure(const Context *context, const Plot *plot, const Pen *pen);

static inline Mark pen_mark(const Plot *plot, const Pen *pen, size_t place) {
    return plot->sheet->marks[plot->sheet->first[pen->ink] + pen->order[place]];
}
