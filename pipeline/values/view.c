#include "pipeline/values/view.h"

#include "pipeline/base/value.h"

#include <inttypes.h>
#include <math.h>

/* Dots that share a pixel are blended as if they overlapped, which makes them pale. So under this diameter in
 * pixels they are drawn at twice the size, and averaged. */
#define LEAST_DOT_PIXELS 2.0

typedef struct {
    const Viewport *viewport;
    int factor; /* of the raster's sides over the viewport's */
    bool has_alpha;
    uint8_t *pixels;
} Resampling;

static void store_pixel(uint32_t argb, bool has_alpha, uint8_t *to) {
    const unsigned alpha = has_alpha ? argb >> 24 : 255;
    for (int c = 0; c < 3; c++) {
        const unsigned value = argb >> (16 - 8 * c) & 255;
        to[c] = alpha == 255 ? (uint8_t)value : unmultiplied(value, alpha);
    }
    to[3] = (uint8_t)alpha;
}

/* Two channels at a time. */
static uint32_t mean_of_four(const uint32_t *upper, const uint32_t *lower) {
    const uint32_t mask = 0x00ff00ff;
    uint32_t mean = 0;
    for (int shift = 0; shift <= 8; shift += 8) {
        const uint32_t sum = (upper[0] >> shift & mask) + (upper[1] >> shift & mask) +
                             (lower[0] >> shift & mask) + (lower[1] >> shift & mask);
        mean |= ((sum + 0x00020002) >> 2 & mask) << shift;
    }
    return mean;
}

static bool gather_band(void *reader, const Bitmap *band, int top) {
    const Resampling *gathering = reader;
    const size_t columns = gathering->viewport->columns, factor = gathering->factor;
    const size_t stride = band->columns;
    const uint32_t *row = band->pixels;
    uint8_t *to = gathering->pixels + 4 * columns * (top / factor);

    for (size_t y = 0; y < band->rows / factor; y++, row += factor * stride)
        for (size_t x = 0; x < columns; x++, to += 4)
            store_pixel(factor == 1 ? row[x] : mean_of_four(row + 2 * x, row + stride + 2 * x),
                        gathering->has_alpha, to);
    return true;
}

double view_dot_diameter(const View *view) {
    double sum = 0, count = 0;
    for (int ink = 0; view->palette && ink < view->palette->count; ink++) {
        const InkFigures *figures = &view->figures[ink];
        sum += (double)figures->count * (figures->least_diameter + figures->most_diameter) / 2;
        count += (double)figures->count;
    }
    return count > 0 ? sum / count : 0;
}

bool view_accepts(Context *context, const View *view, const Viewport *viewport) {
    const Rectangle *window = &viewport->window;
    const double size = fmax(view->width, view->height), least = 1e-6 * size, most = 4 * size;
    if (viewport->columns < 1 || viewport->rows < 1 ||
        2 * fmax(viewport->columns, viewport->rows) > MAX_RASTER_SIDE ||
        (double)viewport->columns * viewport->rows > MAX_VIEWPORT_PIXELS)
        return misuse(context, "a view is drawn in at most %d megapixels", MAX_VIEWPORT_PIXELS >> 20);

    const bool is_near = fabs(window->x) < most && fabs(window->y) < most && window->width > least &&
                         window->width < most && window->height > least && window->height < most;
    if (!is_near)
        return misuse(context, "the window is empty, or far from the page");
    if (viewport->frame < 0 || viewport->frame >= view->frame_count)
        return misuse(context, "there is no frame %" PRId64, viewport->frame);
    if (viewport->ink < ALL_INKS || viewport->ink >= (view->palette ? view->palette->count : view->map_count))
        return misuse(context, "there is no ink %d", viewport->ink + 1);
    return true;
}

bool view_draw(Context *context, const View *view, const Viewport *viewport, uint8_t *pixels) {
    if (!view_accepts(context, view, viewport))
        return false;

    const Rectangle *window = &viewport->window;
    const double dot_pixels = view_dot_diameter(view) * viewport->columns / window->width;
    Resampling gathering = {viewport, .factor = dot_pixels > 0 && dot_pixels < LEAST_DOT_PIXELS ? 2 : 1};
    Raster raster = {.left = window->x,
                     .top = window->y,
                     .width = window->width,
                     .height = window->height,
                     .columns = gathering.factor * viewport->columns,
                     .rows = gathering.factor * viewport->rows};

    Pool scratch = {.context = context};
    bool drawn = view->look(&scratch, view->subject, viewport, &raster);
    gathering.has_alpha = raster.pixels == PIXELS_RGBA;
    gathering.pixels = pixels;
    drawn = drawn && raster_draw(context, &raster, gather_band, &gathering);

    pool_free(&scratch);
    return context_conclude(context, drawn);
}

typedef struct {
    Painter paint;
    const void *subject;
} Painting;

static bool look_at_painting(Pool *scratch, const void *subject, const Viewport *viewport, Raster *raster) {
    const Painting *painting = subject;
    (void)scratch;
    (void)viewport;
    raster->paint = painting->paint;
    raster->subject = painting->subject;
    return true;
}

bool view_of_painter(View *view, Painter paint, const void *subject, double width, double height) {
    *view = (View){.width = width,
                   .height = height,
                   .frame_count = 1,
                   .look = look_at_painting,
                   .subject = pool_copy(value_pool(view), &(Painting){paint, subject}, 1, sizeof(Painting))};
    return view->subject;
}

void view_count_scene(View *view, const Scene *scene) {
    view->object_count = scene->count;
    view->ground[0] = scene->world->width;
    view->ground[1] = scene->world->depth;
}
