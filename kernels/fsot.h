/* libfsot: multi-class blue-noise point sets by filtered sliced optimal transport.
 *
 * Point i of n has the fixed class coordinate (i + 0.5) / n. A class is a function over that coordinate, a
 * target density and a weight. Every subset that a threshold on the function selects is spread evenly over
 * the class's target.
 *
 * The library keeps no global state, and its threads end with each call: calls may run side by side on any
 * threads. The only files that it reads are the system's, for the CPU quota.
 * Zero is the default of every field, so fill the structs with designated initialisers. Fields named
 * `reserved` must stay zero; later versions give them meaning without changing a struct's size. */
#ifndef FSOT_H
#define FSOT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define FSOT_API __attribute__((visibility("default")))
#else
#define FSOT_API
#endif

#define FSOT_VERSION "1.2.0"
#define FSOT_MAX_DIMENSIONS 8
#ifndef FSOT_MAX_POINTS
#define FSOT_MAX_POINTS 50000000
#endif

typedef enum {
    FSOT_OK,
    FSOT_INVALID, /* the problem or the options make no sense */
    FSOT_OUT_OF_MEMORY,
    FSOT_CANCELLED,   /* the progress callback returned false */
    FSOT_UNAVAILABLE, /* the requested back end or instruction set cannot be used */
    FSOT_CROWDED      /* footprints cannot be parted */
} fsot_status;

/* A picture stretched over the whole 2D domain: rows from v = 0, finite values of 0 or more, any scale. */
typedef struct {
    int width, height;
    const float *values; /* NULL: uniform */
} fsot_density;

/* A corner of a class function. Between knots the function is linear, and outside them zero.
 * `at` never decreases; two knots at one place make a jump. */
typedef struct {
    double at, value;
} fsot_knot;

/* One part of a target. Densities are scaled to unit mass before they are mixed by share. */
typedef struct {
    int density; /* index into fsot_problem.densities */
    double share;
} fsot_term;

typedef struct {
    const fsot_knot *knots; /* NULL: all points. Values are scaled to a peak of 1 */
    int knot_count;
    const fsot_term *target; /* NULL: uniform */
    int term_count;
    double weight; /* against the other classes; 0 means 1 */
    uint64_t reserved[2];
} fsot_class;

typedef enum {
    FSOT_BOUNDED,
    FSOT_TOROIDAL, /* opposite edges meet, so the result tiles */
    FSOT_DISC      /* 2D: the disc, or ellipse, that touches the four edges */
} fsot_domain;

/* What points do when their classes want different targets. */
typedef enum {
    FSOT_MIX,      /* follow the sum of the targets */
    FSOT_TRANSPORT /* follow a shape between them: the Wasserstein barycentre. Uses a sort, so is slower */
} fsot_blend;

typedef struct {
    size_t point_count;
    int dimensions; /* 1 to FSOT_MAX_DIMENSIONS; 0 means 2. Densities, masks and discs need 2 */
    fsot_domain domain;
    double aspect; /* 2D: width over height; 0 means 1 */
    const fsot_density *densities;
    int density_count;
    const fsot_class *classes; /* NULL: one class of all points, following densities[0] if there is one */
    int class_count;
    const fsot_density *mask; /* multiplies every target; no point ends where it is zero */
    fsot_blend blend;
    uint64_t reserved[8];
} fsot_problem;

typedef enum {
    FSOT_FAST,
    FSOT_PAPER /* the algorithm as published: a reference, hundreds of times slower */
} fsot_solver;

typedef enum { FSOT_NORMAL, FSOT_DRAFT, FSOT_BEST } fsot_quality;
/* AUTO times the choices for a moment and keeps the fastest; the CPU finishes what a device fails at. */
typedef enum { FSOT_BACKEND_AUTO, FSOT_BACKEND_CPU, FSOT_BACKEND_CUDA } fsot_backend;
typedef enum { FSOT_SIMD_AUTO, FSOT_SIMD_PORTABLE, FSOT_SIMD_AVX2, FSOT_SIMD_AVX512 } fsot_simd;

/* Called on the thread that called the solver, with `done` rising from 0 to 1. Return false to cancel.
 * Calls come every few milliseconds, often with the same `done`, so it should be quick. */
typedef bool (*fsot_progress)(void *user, double done);

typedef struct {
    fsot_solver solver;
    fsot_quality quality;
    uint64_t seed; /* one seed gives the same points for any `threads` and `simd` */
    int threads;   /* 0: OMP_NUM_THREADS, or one for each core within the CPU quota */
    fsot_backend backend;
    fsot_simd simd;
    int steps, slices;           /* steps, and slices in each; 0: set by `quality` */
    double axis_share;           /* share of the slices that run along an axis, 0 to 1 */
    bool skip_offset_correction; /* FSOT_PAPER only */
    bool warm_start;             /* begin from the caller's points, which should be near their targets */
    const float *mobility;       /* with warm_start: for each point, 0 (pinned) to 1 (free); NULL: all free */
    fsot_progress progress;
    void *user;
    uint64_t start_only; /* not 0: stop at the stratified start, as fsot_start does */
    uint64_t rough_only; /* not 0: leave out the last, fine sweep over the tiles, for points that fsot_polish
                            will move */
    uint64_t reserved[6];
} fsot_options;

typedef struct {
    char message[256];   /* why a call failed, or a warning from one that worked; else empty */
    char kernels[16];    /* what ran: "portable", "avx2", "avx512", "cuda", "sorted", "pixels" or "paper" */
    double point_slices; /* work done: the points in a slice, summed over all slices */
    uint64_t empty_density; /* if a mesh was refused for a density that is zero all over it: its index + 1 */
    uint64_t reserved[7];
} fsot_report;

/* Places the points. `points` holds point_count x dimensions coordinates, point by point, each in [0, 1).
 * `options` and `report` may be NULL. After a failure the contents of `points` are unspecified.
 *
 * Cost: 2D problems whose classes cut the indices into at most 320 runs take time linear in point_count, and
 * about 12 bytes a point beside a third of the densities' size. A thread needs from 2 MB for a few runs to
 * 100 MB for hundreds. Other problems sort whole classes: they
 * take some ten times longer a slice, and their quality falls above about 50,000 points a class. */
FSOT_API fsot_status fsot_solve(const fsot_problem *problem, const fsot_options *options, float *points,
                                fsot_report *report);

/* Writes the stratified start of fsot_solve without improving it: every region gets its share of the points
 * to within a few, in well under a microsecond a point. */
FSOT_API fsot_status fsot_start(const fsot_problem *problem, uint64_t seed, float *points,
                                fsot_report *report);

#define FSOT_MAX_TRIANGLES 10000000
#define FSOT_MAX_MESH_POINTS 10000000
#define FSOT_MAX_MESH_DENSITIES 64

/* It may be open or in pieces, and have any scale. Vertices in one place count as one. Triangles with no
 * area, or with the corners of an earlier one, get no points. */
typedef struct {
    size_t vertex_count, triangle_count;
    const float *vertices;     /* x, y and z of each */
    const uint32_t *triangles; /* three vertices each, anticlockwise from outside */
} fsot_mesh;

typedef struct {
    uint32_t triangle;
    float weights[3]; /* of its corners: 0 or more, adding up to 1 */
    float position[3];
    float normal[3]; /* the triangle's; turned round if it is wound against most of its piece */
} fsot_mesh_point;

typedef struct {
    size_t point_count;
    fsot_mesh mesh;

    /* Writes every density's value at a place: 0 or more, on any scale. It is called on any thread. */
    void (*densities)(void *user, const fsot_mesh_point *place, float *values);
    void *user;
    int density_count;

    const fsot_class *classes; /* NULL: one class of all points, following density 0 if there is one */
    int class_count;
    const float *footprints; /* a radius for each point: no two balls overlap in the result. NULL: none */
    uint64_t reserved[8];
} fsot_mesh_problem;

/* Places points on a mesh, with the classes of fsot_solve. No point ends where its density is zero. The two
 * sides of a thin wall are each even by themselves.
 *
 * Cost: linear in point_count, with about 600 bytes a point and 150 a triangle. The classes may cut the
 * indices into at most 320 runs. Of the options, the quality, seed, threads, instruction set, steps and
 * progress apply; so does `start_only`, which also leaves footprints as they fall. */
FSOT_API fsot_status fsot_solve_mesh(const fsot_mesh_problem *problem, const fsot_options *options,
                                     fsot_mesh_point *points, fsot_report *report);

/* Samples for a renderer. The class coordinate is the position in a tile of pixels that wraps at its edges.
 * Each pixel is a class with a uniform target, whose function is `kernel` centred on that pixel. */
typedef struct {
    int size;            /* pixels a side */
    int samples;         /* a pixel */
    int dimensions;      /* of a sample, 1 to FSOT_MAX_DIMENSIONS */
    int radius;          /* of the kernel, in pixels, up to 16 */
    const float *kernel; /* (2 radius + 1) squared values of 0 or more, row by row */
    uint64_t reserved[8];
} fsot_pixel_problem;

/* `samples` receives size x size x samples x dimensions values, the last index varying fastest.
 * Cost: size^2 x samples^2 x the kernel's area. Of the options, the solver, back end, axis share and warm
 * start do not apply. */
FSOT_API fsot_status fsot_solve_pixels(const fsot_pixel_problem *problem, const fsot_options *options,
                                       float *samples, fsot_report *report);

#define FSOT_MAX_INKS 8

/* Round dots of a few inks on a 2D domain, and the picture that they should show. A colour is three values
 * from 0 to 1 that average as the print does: its linear sRGB to the power 1 / exponent. */
typedef struct {
    size_t point_count;
    const uint8_t *inks; /* of each point; NULL: all 0 */
    double dot_area;     /* as a share of the domain's */
    /* The limits of each diameter against that: from 0.1 to 1, and from 1 to 3. 0 means 1. */
    double least_scale, most_scale;

    int ink_count;           /* 1 to FSOT_MAX_INKS */
    const float *overprints; /* the paper's colour under each set of inks, by its bits */
    double exponent;         /* 1 to 6; 0 means 2 */

    int width, height;
    const float *picture; /* a colour a pixel, within the inks' reach, stretched over the domain */

    /* How far each ink's plate may be out of register, in mean spacings. Every step then sees them elsewhere.
     */
    double plate_shift;

    fsot_domain domain;
    double aspect;                 /* 0 means 1 */
    const fsot_density *densities; /* one an ink, or NULL: no dot moves to where its ink's is zero */
    const fsot_density *mask;      /* nor to where this is */

    /* 0: every dot starts at a scale of 1. Otherwise `scales` has each one's usual scale, from which it may
     * stray by this factor, of 1 or more. */
    double size_play;
    const float *most_scales; /* or NULL: a further limit for each dot's growth */
    uint64_t reserved[6];
} fsot_print;

/* Moves points that fsot_solve has placed, each by a spacing or less as a rule, so that the drawn dots match
 * the picture as the eye sees it. `scales` receives each diameter's scale; it may be NULL if that cannot
 * vary. Nothing moves where dots are too sparse to add up to a tone, or the domain is only a few spacings
 * across.
 *
 * Cost: linear in point_count; 12 bytes a point, and 3 MB a thread. Of the options, the quality, threads,
 * instruction set, steps and progress apply. So do `warm_start`, for points that were polished before, and
 * with it `mobility`: the share of two spacings that a dot may move. */
FSOT_API fsot_status fsot_polish(const fsot_print *print, const fsot_options *options, float *points,
                                 float *scales, fsot_report *report);

/* Returns FSOT_OK if the back end can run here; otherwise the report says why not. */
FSOT_API fsot_status fsot_check_backend(fsot_backend backend, fsot_report *report);

#ifdef __cplusplus
}
#endif
#endif
