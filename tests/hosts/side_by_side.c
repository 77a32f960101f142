/* A host that stipples on two threads at once, and cancels a third run from the main thread. It prints each
 * run's status and CSV. */
#include <dotwork.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { SIDE = 64, RUNS = 3 };

typedef struct {
    dotwork_job *job;
    dotwork_status status;
    int has_started;
} Run;

static pthread_barrier_t all_are_solving;

static void hear_progress(void *user, const char *stage, double done) {
    Run *run = user;
    (void)done;
    if (run->has_started || strcmp(stage, "optimize") != 0)
        return;
    run->has_started = 1;
    pthread_barrier_wait(&all_are_solving);
}

static void *work(void *user) {
    Run *run = user;
    run->status = dotwork_run(run->job, DOTWORK_POINTS);
    return NULL;
}

int main(void) {
    static uint8_t grey[SIDE][SIDE];
    for (int y = 0; y < SIDE; y++)
        memset(grey[y], 4 * y, SIDE);
    const dotwork_pixels ramp = {.width = SIDE, .height = SIDE, .colours = 1, .samples = grey};

    static Run runs[RUNS];
    pthread_t threads[RUNS];
    pthread_barrier_init(&all_are_solving, NULL, RUNS + 1);
    for (int i = 0; i < RUNS; i++) {
        dotwork_job *job = runs[i].job =
            dotwork_new(&(dotwork_host){.user = &runs[i], .progress = hear_progress});
        if (dotwork_open(job, "mono") || dotwork_give_pixels(job, "image", &ramp) ||
            dotwork_set(job, "points", i < 2 ? "2000" : "2M") ||
            pthread_create(&threads[i], NULL, work, &runs[i]))
            return 1;
    }
    pthread_barrier_wait(&all_are_solving);
    dotwork_cancel(runs[2].job);

    for (int i = 0; i < RUNS; i++) {
        const void *csv;
        pthread_join(threads[i], NULL);
        dotwork_file(runs[i].job, 0, &csv, NULL);
        printf("status %d\n%s", runs[i].status, csv ? (const char *)csv : "");
        dotwork_free(runs[i].job);
    }
    return 0;
}
