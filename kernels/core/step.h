/* One step of descent, for C and CUDA. Lengths are in bins. */
#pragma once

typedef struct {
    float rate; /* in local spacings, with Adam's bias correction */
    float momentum, memory;
    float limit_x, limit_y; /* points stay within these of the tile's centre */
    float quantum;          /* Position units in a bin */
} Step;
