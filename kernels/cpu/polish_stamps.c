/* Dots of one size are quicker stamped than worked out. */
#include "kernels/cpu/polish_grids.h"

#include <math.h>

/* Returns the mean number of samples that it covers. */
static double draw_stamps(Stamps *stamps, double radius, double stretch) {
    /* The centres lie a little askew, so that samples pass the perimeter one by one as it grows. */
    const double skew[2] = {0.003, 0.007};
    int covered = 0;
    for (int phase = 0; phase < PHASES * PHASES; phase++) {
        const int across = phase % PHASES, down = phase / PHASES;
        const double x = stamps->left + (across + 0.5) / PHASES + skew[0],
                     y = stamps->top + (down + 0.5) / PHASES + skew[1];
        for (int row = 0; row < stamps->rows; row++)
            for (int column = 0; column <= 2 * stamps->left; column++) {
                double run = (column + 0.5 - x) / stretch, rise = row + 0.5 - y;
                bool is_covered = run * run + rise * rise < radius * radius;
                stamps->masks[down][across][row][column] = is_covered ? 255 : 0;
                covered += is_covered;
            }
    }
    return (double)covered / (PHASES * PHASES);
}

bool fsot_make_stamps(Stamps *stamps, float radius, float stretch) {
    const double leeway = 0.1;
    *stamps = (Stamps){.left = (int)ceil((radius + leeway) * stretch - 0.5),
                       .top = (int)ceil(radius + leeway - 0.5)};
    stamps->rows = 2 * stamps->top + 1;
    if (2 * stamps->left + 1 > SPAN || stamps->rows > SPAN)
        return false;

    /* The area must be true. Were it half a percent over, dots would pair up to lose that ink. */
    double low = radius - leeway, high = radius + leeway;
    for (int halving = 0; halving < 12; halving++) {
        double middle = (low + high) / 2;
        if (draw_stamps(stamps, middle, stretch) > M_PI * radius * radius * stretch)
            high = middle;
        else
            low = middle;
    }
    draw_stamps(stamps, low, stretch);
    return true;
}
