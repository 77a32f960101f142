/* What tests can ask of the emulated device. */
#ifndef DOTWORK_EMULATOR_H
#define DOTWORK_EMULATOR_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { FORWARDS, BACKWARDS, SHUFFLED } ThreadOrder;

typedef struct {
    ThreadOrder order;   /* in which threads run from one barrier to the next, and blocks run */
    int skipped_barrier; /* the source line of one to leave out */
    size_t memory_limit; /* 0: none */
    int failing_call;    /* the runtime call, from 1, that reports a fault */
    bool spoils_results; /* like a faulty device */
    int calls, launches, most_blocks;
    int barriers[32], barrier_count; /* the source lines of those met */
} Emulator;

extern Emulator emulator;

#ifdef __cplusplus
}
#endif
#endif
