#include "stages/load/tone.h"
#include "pipeline/values/map.h"

#include <math.h>

enum { TABLE_STEPS = 1024 };

typedef float ToneTable[TABLE_STEPS + 2];

static float unit_clamp(double value) {
    return value < 0 ? 0 : value > 1 ? 1 : (float)value;
}

static float look_up(const float *table, float value) {
    const float place = value * TABLE_STEPS, *below = table + (int)place;
    return unit_clamp(below[0] + (place - (float)(int)place) * (below[1] - below[0]));
}

static void apply_table(Picture *picture, float *table) {
    table[TABLE_STEPS + 1] = table[TABLE_STEPS];
    for (size_t i = 0; i < 3 * picture_pixels(picture); i++)
        picture->rgb[i] = look_up(table, picture->rgb[i]);
    for (size_t i = 0; picture->plates && i < 4 * picture_pixels(picture); i++)
        picture->plates[i] = 1 - look_up(table, 1 - picture->plates[i]);
}

/* Multiplies the odds of light against dark. Black and white stay, and nothing clips. */
static double lifted(double value, double odds) {
    return value * odds / (value * odds + 1 - value);
}

static void lift_pixel(Picture *picture, size_t pixel, double odds) {
    for (int c = 0; c < 3; c++)
        picture->rgb[3 * pixel + c] = unit_clamp(lifted(picture->rgb[3 * pixel + c], odds));
    for (int c = 0; picture->plates && c < 4; c++)
        picture->plates[4 * pixel + c] = unit_clamp(lifted(picture->plates[4 * pixel + c], 1 / odds));
}

/* ---- Curves ---- */

static double slope_after(const CurvePoint *point) {
    return (point[1].to - point->to) / (point[1].from - point->from);
}

/* The harmonic mean of the slopes on either side, with which a cubic never overshoots. */
static double slope_at(const CurvePoint *points, size_t count, size_t index) {
    const double before = slope_after(points + (index ? index - 1 : 0)),
                 after = slope_after(points + (index + 1 < count ? index : index - 1));
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

/* It is level beyond its ends. */
static double curve_at(const CurvePoint *points, size_t count, double value) {
    size_t index = 0;
    while (index + 2 < count && value > points[index + 1].from)
        index++;
    const CurvePoint left = points[index], right = points[index + 1];
    const double width = right.from - left.from, t = unit_clamp((value - left.from) / width), rest = 1 - t;
    return left.to + (right.to - left.to) * t * t * (3 - 2 * t) +
           width * t * rest *
               (rest * slope_at(points, count, index) - t * slope_at(points, count, index + 1));
}

/* About mid grey, whose slope goes from a quarter to four. */
static double with_contrast(double value, double contrast) {
    const double slope = contrast > 0 ? 1 + 3 * contrast : 1 / (1 - 3 * contrast);
    if (contrast < 0)
        return 0.5 + (value - 0.5) * slope;
    return value < 0.5 ? lifted(2 * value, 1 / slope) / 2 : 1 - lifted(2 - 2 * value, 1 / slope) / 2;
}

void tone_apply_curve(Picture *picture, const CurvePoint *points, size_t count, double contrast) {
    ToneTable table;
    for (int step = 0; step <= TABLE_STEPS; step++) {
        const double value = (double)step / TABLE_STEPS;
        table[step] =
            (float)with_contrast(count ? unit_clamp(curve_at(points, count, value)) : value, contrast);
    }
    apply_table(picture, table);
}

/* ---- Colour, and changes from place to place ---- */

void tone_saturate(Picture *picture, double saturation) {
    for (float *rgb = picture->rgb; rgb < picture->rgb + 3 * picture_pixels(picture); rgb += 3) {
        const float grey = luma_of(rgb);
        for (int c = 0; c < 3; c++)
            rgb[c] = unit_clamp(grey + saturation * (rgb[c] - grey));
    }
}

/* The mean grey of what shows about each place. It is smooth, so a small grid holds it. */
static bool find_surroundings(Pool *pool, const Picture *picture, fsot_density *grid) {
    const double cells_a_side = 96, sigma = 3,
                 shrink = fmax(1, sqrt((double)picture_pixels(picture)) / cells_a_side);
    const int width = (int)ceil(picture->width / shrink), height = (int)ceil(picture->height / shrink);
    float *sums = pool_take(pool, (size_t)width * height, 2 * sizeof *sums);
    if (!sums)
        return false;

    for (size_t y = 0, pixel = 0; y < (size_t)picture->height; y++)
        for (size_t x = 0; x < (size_t)picture->width; x++, pixel++) {
            float *cell = sums + 2 * (y * height / picture->height * width + x * width / picture->width);
            const float weight = picture->alpha ? picture->alpha[pixel] + 1e-4F : 1;
            cell[0] += weight * luma_of(picture->rgb + 3 * pixel);
            cell[1] += weight;
        }
    if (!blur_plane(pool->context, sums, width, height, 2, sigma))
        return false;

    for (size_t i = 0; i < (size_t)width * height; i++)
        sums[i] = sums[2 * i] / sums[2 * i + 1];
    *grid = (fsot_density){width, height, sums};
    return true;
}

bool tone_add_local_contrast(Context *context, Picture *picture, double amount) {
    /* A difference far over this is an edge, which would get a halo. At mid grey, odds of 1 + 4d add d. */
    const double edge = 0.2, odds_a_step = 4;
    Pool scratch = {.context = context};
    fsot_density around;
    const bool is_ready = find_surroundings(&scratch, picture, &around);

    for (int y = 0; is_ready && y < picture->height && context_continues(context); y++)
        for (int x = 0; x < picture->width; x++) {
            const size_t pixel = (size_t)y * picture->width + x;
            const double difference =
                luma_of(picture->rgb + 3 * pixel) -
                grid_smooth_at(&around, (x + 0.5) / picture->width, (y + 0.5) / picture->height);
            const double odds =
                1 + odds_a_step * amount * fabs(difference) / (1 + difference * difference / (edge * edge));
            lift_pixel(picture, pixel, difference > 0 ? odds : 1 / odds);
        }
    pool_free(&scratch);
    return is_ready && context_continues(context);
}

void tone_dodge(Picture *picture, const float *map) {
    /* White takes mid grey to 83%. No byte is exactly the middle, so the two beside it both count as that. */
    const double most_odds = 5, neutral = 0.0021;
    for (size_t pixel = 0; pixel < picture_pixels(picture); pixel++) {
        const double strength = 2 * (fabs(map[pixel] - 0.5) - neutral), odds = 1 + (most_odds - 1) * strength;
        if (strength > 0)
            lift_pixel(picture, pixel, map[pixel] > 0.5 ? odds : 1 / odds);
    }
}

/* ---- Automatic ---- */

enum { HISTOGRAM_BINS = 256 };

typedef struct {
    double whole[HISTOGRAM_BINS], middle[HISTOGRAM_BINS];
} ToneHistograms;

static void count_greys(const Picture *picture, ToneHistograms *histograms) {
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            const size_t pixel = (size_t)y * picture->width + x;
            const double u = (x + 0.5) / picture->width, v = (y + 0.5) / picture->height,
                         centrality = u * (1 - u) * v * (1 - v);
            const double shown = picture->alpha ? picture->alpha[pixel] : 1;
            const int bin =
                (int)(unit_clamp(luma_of(picture->rgb + 3 * pixel)) * (HISTOGRAM_BINS - 1) + 0.5F);
            histograms->whole[bin] += shown;
            histograms->middle[bin] += shown * centrality * centrality;
        }
}

static double grey_at_share(const double *histogram, double share) {
    double total = 0, below = 0;
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++)
        total += histogram[bin];
    int bin = 0;
    while (bin < HISTOGRAM_BINS - 1 && below + histogram[bin] < share * total)
        below += histogram[bin++];
    return (double)bin / (HISTOGRAM_BINS - 1);
}

bool tone_automatically(Context *context, Picture *picture) {
    /* A stipple reads best a little lighter than a photograph. A range is stretched by four times at most. */
    const double clipped = 0.005, least_range = 0.25, wanted_middle = 0.56, most_odds = 4, least_odds = 0.7,
                 local_contrast = 0.4;
    ToneHistograms histograms = {{0}, {0}};
    count_greys(picture, &histograms);

    double black = grey_at_share(histograms.whole, clipped),
           range = grey_at_share(histograms.whole, 1 - clipped) - black;
    if (range == 0)
        return true;
    if (range < least_range) {
        black *= (1 - least_range) / (1 - range);
        range = least_range;
    }

    const double middle = fmax(0.01, fmin(0.99, (grey_at_share(histograms.middle, 0.5) - black) / range));
    const double odds =
        fmax(least_odds, fmin(most_odds, wanted_middle / (1 - wanted_middle) * (1 - middle) / middle));
    ToneTable table;
    for (int step = 0; step <= TABLE_STEPS; step++)
        table[step] = (float)lifted(unit_clamp(((double)step / TABLE_STEPS - black) / range), odds);
    apply_table(picture, table);
    return tone_add_local_contrast(context, picture, local_contrast);
}

void tone_count_greys(const Picture *picture, double *shares, int count) {
    ToneHistograms histograms = {{0}, {0}};
    count_greys(picture, &histograms);
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++)
        shares[bin * count / HISTOGRAM_BINS] += histograms.whole[bin] / (double)picture_pixels(picture);
}
