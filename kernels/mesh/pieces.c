/* Cuts the surface into pieces, which are small where the points are dense, and weighs them. */
#include "kernels/mesh/job.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* The longest side of a piece, in local spacings. */
#define PIECE_SIDE 0.65

/* Densities are first weighed on about this many pieces at least, so that a small patch is not missed. */
enum { LEAST_WEIGHED = 100000, MOST_HALVINGS = 60 };

/* Part of a right-angled triangle: between two shares of the way from its sharpest corner to the opposite
 * side, and two shares of the way along that. Unlike halved triangles, these stay square in a sliver. */
typedef struct {
    Vec3 apex, out, along;
    float near, far, left, right;
    float area; /* of the whole triangle */
    uint32_t face;
} MeshPatch;

typedef struct {
    MeshJob *job;
    float longest;              /* side of any piece */
    float finest;               /* side that the densest place needs */
    double points[MOST_PLANES]; /* on a unit of area at a density of 1 */
    double totals[MOST_PLANES];
    bool is_weighing; /* only the totals and the peaks are wanted */
    float peaks[MOST_PLANES];
    size_t capacity, visits;
    bool has_stopped;
} PieceCutter;

void fsot_densities_at(const MeshJob *job, Footing footing, float *values) {
    const fsot_mesh_problem *problem = job->problem;
    values[problem->density_count] = 1;
    if (!problem->density_count)
        return;

    const fsot_mesh_point point = fsot_surface_describe(&job->surface, footing);
    problem->densities(problem->user, &point, values);
    for (int plane = 0; plane < problem->density_count; plane++)
        if (!(values[plane] > 0 && values[plane] <= FLT_MAX))
            values[plane] = 0;
}

bool fsot_is_home(const MeshJob *job, uint32_t group, Footing footing) {
    float values[MOST_PLANES];
    fsot_densities_at(job, footing, values);

    const Mixture *home = &job->groups.homes[group];
    for (int i = 0; i < home->count; i++)
        if (home->terms[i].share > 0 && values[home->terms[i].density] > 0)
            return true;
    return false;
}

static Footing place_in(const MeshPatch *patch, float out, float along) {
    return (Footing){plus_scaled(patch->apex, plus_scaled(patch->out, patch->along, along), out),
                     patch->face};
}

static double crowding_of(const PieceCutter *cutter, const float *values) {
    double points = 0;
    for (size_t plane = 0; plane < cutter->job->plane_count; plane++)
        points += cutter->points[plane] * values[plane];
    return points;
}

static bool make_room(PieceCutter *cutter) {
    Pieces *pieces = &cutter->job->pieces;
    if (pieces->count < cutter->capacity)
        return true;

    cutter->capacity = 4096 + cutter->capacity * 3 / 2;
    Particle *particles = realloc(pieces->particles, cutter->capacity * sizeof *particles);
    pieces->particles = particles ? particles : pieces->particles;
    uint32_t *faces = realloc(pieces->faces, cutter->capacity * sizeof *faces);
    pieces->faces = faces ? faces : pieces->faces;
    float *masses = realloc(pieces->masses, cutter->capacity * cutter->job->plane_count * sizeof *masses);
    pieces->masses = masses ? masses : pieces->masses;
    cutter->has_stopped = !particles || !faces || !masses;
    return !cutter->has_stopped;
}

static void keep_piece(PieceCutter *cutter, Footing centre, float area, const float *values) {
    Pieces *pieces = &cutter->job->pieces;
    const size_t planes = cutter->job->plane_count;
    for (size_t plane = 0; plane < planes; plane++) {
        cutter->totals[plane] += (double)area * values[plane];
        cutter->peaks[plane] = (float)greater(cutter->peaks[plane], values[plane]);
    }
    if (cutter->is_weighing || !(area * crowding_of(cutter, values) > 0) || !make_room(cutter))
        return;

    pieces->particles[pieces->count] = (Particle){centre.at, .item = (uint32_t)pieces->count};
    pieces->faces[pieces->count] = centre.face;
    for (size_t plane = 0; plane < planes; plane++)
        pieces->masses[pieces->count * planes + plane] = area * values[plane];
    pieces->count++;
}

/* A bare middle may lie just beside dense ground, so its corners are asked too. */
static bool is_too_coarse(const PieceCutter *cutter, const MeshPatch *patch, float side,
                          const float *values) {
    if (cutter->is_weighing || side <= cutter->finest)
        return false;

    const double most = PIECE_SIDE * PIECE_SIDE / ((double)side * side);
    const double middle = crowding_of(cutter, values);
    if (middle > 0)
        return middle > most;

    for (int corner = 0; corner < 4; corner++) {
        float at_corner[MOST_PLANES];
        const float out = corner / 2 ? patch->far : patch->near,
                    along = corner % 2 ? patch->right : patch->left;
        fsot_densities_at(cutter->job, place_in(patch, out, along), at_corner);
        if (crowding_of(cutter, at_corner) > most)
            return true;
    }
    return false;
}

/* False if the patch must be cut further. */
static bool take_whole(PieceCutter *cutter, const MeshPatch *patch, float side, bool is_last_chance) {
    const float near = patch->near, far = patch->far;
    const float middle = 2 * (far * far + far * near + near * near) / (3 * (far + near));
    const Footing centre = place_in(patch, middle, (patch->left + patch->right) / 2);
    float values[MOST_PLANES] = {0};
    fsot_densities_at(cutter->job, centre, values);
    if (!is_last_chance && is_too_coarse(cutter, patch, side, values))
        return false;

    keep_piece(cutter, centre, patch->area * (far - near) * (far + near) * (patch->right - patch->left),
               values);
    return true;
}

static void cut_patch(PieceCutter *cutter, const MeshPatch *patch, int halvings) {
    cutter->has_stopped |= !fsot_progress_allows(cutter->job->task.progress, cutter->visits++);
    if (cutter->has_stopped)
        return;

    const float length =
        (patch->far - patch->near) * length_of(plus_scaled(patch->out, patch->along, patch->right));
    const float width = (patch->right - patch->left) * patch->far * length_of(patch->along);
    const float side = length > width ? length : width;
    const bool is_last_chance = halvings == MOST_HALVINGS || side < 1e-6F;
    if ((side <= cutter->longest || is_last_chance) && take_whole(cutter, patch, side, is_last_chance))
        return;

    /* Cut so that both parts are a whole number of pieces, or they would end far smaller than they need. */
    const float parts = fmaxf(2, ceilf(side / cutter->longest)), share = floorf(parts / 2) / parts;
    MeshPatch first = *patch, second = *patch;
    if (length > width)
        first.far = second.near = patch->near + share * (patch->far - patch->near);
    else
        first.right = second.left = patch->left + share * (patch->right - patch->left);
    cut_patch(cutter, &first, halvings + 1);
    cut_patch(cutter, &second, halvings + 1);
}

static void cut_right_triangle(PieceCutter *cutter, uint32_t face, Vec3 square_corner, Vec3 a, Vec3 b,
                               float area) {
    const bool a_is_sharper = length_of(minus(a, square_corner)) > length_of(minus(b, square_corner));
    const Vec3 apex = a_is_sharper ? a : b, other = a_is_sharper ? b : a;
    const MeshPatch whole = {apex, minus(square_corner, apex), minus(other, square_corner), 0, 1, 0, 1, area,
                             face};
    if (area > 0)
        cut_patch(cutter, &whole, 0);
}

static void cut_face(PieceCutter *cutter, uint32_t index) {
    const Face *face = &cutter->job->surface.faces[index];
    int base = 0;
    float longest = 0;
    for (int e = 0; e < 3; e++) {
        const float length = length_of(minus(face->corners[(e + 1) % 3], face->corners[e]));
        base = length > longest ? e : base;
        longest = fmaxf(longest, length);
    }

    /* A triangle is about as spread out as a square of two thirds its length. */
    const Vec3 a = face->corners[base], b = face->corners[(base + 1) % 3], c = face->corners[(base + 2) % 3];
    const MeshPatch whole = {a, minus(b, a), minus(c, b), 0, 1, 0, 1, face->area, index};
    if (0.67F * longest <= cutter->longest && take_whole(cutter, &whole, 0.67F * longest, false))
        return;

    const Vec3 foot = nearest_on_segment(c, a, b);
    const float share = fminf(1, length_of(minus(foot, a)) / longest);
    cut_right_triangle(cutter, index, foot, a, c, face->area * share);
    cut_right_triangle(cutter, index, foot, b, c, face->area * (1 - share));
}

static bool cut_faces(PieceCutter *cutter) {
    const Surface *surface = &cutter->job->surface;
    memset(cutter->totals, 0, sizeof cutter->totals);
    for (uint32_t f = 0; f < surface->count && !cutter->has_stopped; f++) {
        cutter->has_stopped = !fsot_progress_allows(cutter->job->task.progress, cutter->visits++);
        if (surface->faces[f].area > 0)
            cut_face(cutter, f);
    }
    return !cutter->has_stopped;
}

/* How many points follow each plane. */
static void count_followers(const MeshJob *job, double *followers) {
    for (int g = 0; g < job->groups.count; g++) {
        const Mixture *home = &job->groups.homes[g];
        for (int i = 0; i < home->count; i++)
            followers[home->terms[i].density] += greater(0, home->terms[i].share);
    }
}

/* Scales each plane to a mass of 1. */
static void normalise(MeshJob *job, const double *totals, const double *followers) {
    Pieces *pieces = &job->pieces;
    double scales[MOST_PLANES];
    for (size_t plane = 0; plane < job->plane_count; plane++) {
        pieces->is_empty[plane] = followers[plane] > 0 && !(totals[plane] > 1e-35);
        scales[plane] = totals[plane] > 1e-35 ? 1 / totals[plane] : 0;
    }

    for (size_t i = 0; i < pieces->count; i++) {
        float *masses = pieces->masses + i * job->plane_count;
        for (size_t plane = 0; plane < job->plane_count; plane++) {
            masses[plane] = (float)(masses[plane] * scales[plane]);
            pieces->particles[i].mass += (float)(masses[plane] * followers[plane]);
        }
    }
}

bool fsot_cut_pieces(MeshJob *job) {
    const double count = (double)job->problem->point_count, area = job->surface.area;
    double followers[MOST_PLANES] = {0};
    count_followers(job, followers);

    PieceCutter cutter = {job, .totals = {area}, .peaks = {1}};
    if (job->problem->density_count) {
        cutter.is_weighing = true;
        cutter.longest = (float)sqrt(area / greater(count, LEAST_WEIGHED));
        if (!cut_faces(&cutter))
            return false;
        cutter.is_weighing = false;
    }

    for (size_t plane = 0; plane < job->plane_count; plane++)
        cutter.points[plane] = cutter.totals[plane] > 0 ? followers[plane] / cutter.totals[plane] : 0;
    const double peak_crowding = crowding_of(&cutter, cutter.peaks);
    cutter.longest = (float)(PIECE_SIDE * sqrt(area / count));
    if (job->problem->density_count)
        cutter.longest = (float)lesser(cutter.longest, sqrt(area / LEAST_WEIGHED));
    cutter.finest = peak_crowding > 0 ? (float)(1.001 * PIECE_SIDE / sqrt(peak_crowding)) : INFINITY;
    if (!cut_faces(&cutter))
        return false;

    normalise(job, cutter.totals, followers);
    return true;
}
