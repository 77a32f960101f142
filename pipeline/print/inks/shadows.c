#include "pipeline/print/inks/shadows.h"

#include <math.h>

/* In levels of 255. A near-black is no lighter than a process black, and has no bright channel. */
enum { NEAR_BLACK = 32, UNSEEN_CHANNEL = 40, DEEP_SHADOW = 48, UNSEEN_STEP = 6 };
/* The rest are the soft edges of lettering and lines. */
#define FLAT_SHARE 0.9

bool is_near_black(Colour colour) {
    const float rgb[] = {(float)colour.rgb[0], (float)colour.rgb[1], (float)colour.rgb[2]};
    return 255 * luma_of(rgb) < NEAR_BLACK + 0.5F &&
           255 * fmaxf(rgb[0], fmaxf(rgb[1], rgb[2])) < UNSEEN_CHANNEL;
}

bool picture_has_flat_black(const Picture *picture) {
    size_t near_blacks[NEAR_BLACK + 1] = {0}, deep = 0;
    for (size_t i = 0; i < picture_pixels(picture); i++) {
        const float *rgb = picture->rgb + 3 * i;
        const int level = (int)(255 * luma_of(rgb) + 0.5F);
        if (level > DEEP_SHADOW || (picture->alpha && picture->alpha[i] < 0.9F))
            continue;
        deep++;
        if (level <= NEAR_BLACK && is_near_black((Colour){{rgb[0], rgb[1], rgb[2]}}))
            near_blacks[level]++;
    }

    for (int first = 0; first + UNSEEN_STEP <= NEAR_BLACK; first++) {
        size_t alike = 0;
        for (int level = first; level <= first + UNSEEN_STEP; level++)
            alike += near_blacks[level];
        if ((double)alike > FLAT_SHARE * (double)deep)
            return true;
    }
    return false;
}
