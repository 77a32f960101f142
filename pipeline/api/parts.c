/* Splits a film at its cuts, into parts that can be made side by side. */
#include "pipeline/api/hints.h"
#include "pipeline/api/topics.h"

#include <math.h>

/* Starting costs a part about as much as a few frames do. */
#define SHORTEST_PART_SECONDS 2.0

typedef struct {
    Pool *pool;
    FilmPlan plan; /* with its own copy of the cuts */
} Planning;

static void hear_plan(void *user, const void *told) {
    Planning *planning = user;
    planning->plan = *(const FilmPlan *)told;
    planning->plan.is_cut =
        pool_copy(planning->pool, planning->plan.is_cut, planning->plan.frame_count, sizeof(bool));
}

/* Where the part that starts at `first` ends: at the first cut that makes it long enough, and leaves enough.
 */
static int64_t end_of_part(const FilmPlan *plan, int64_t first, double length) {
    for (int64_t frame = first + (int64_t)ceil(length); (double)(plan->frame_count - frame) >= length / 2;
         frame++)
        if (plan->is_cut[frame])
            return frame;
    return plan->frame_count;
}

/* The dot size is that of the whole film, so that the parts match. */
static void print_parts(FILE *file, Pool *pool, const FilmPlan *plan, int64_t most_parts, const char *name) {
    const double length = fmax(1, most_parts ? (double)plan->frame_count / (double)most_parts
                                             : SHORTEST_PART_SECONDS * plan->fps);
    int number = 1;
    for (int64_t first = 0; first < plan->frame_count; number++) {
        const int64_t end = end_of_part(plan, first, length);
        fprintf(file,
                "--name=%s --set frames.start=%.9f --set frames.end=%.9f --set film.fps=%.12g --set "
                "animate.points=auto "
                "--set animate.diameter=%.6gmm --set film.sound=false\n",
                shell_word(pool, pool_print(pool, "%s-part-%04d", name, number)),
                plan->start + (double)first / plan->fps, plan->start + (double)end / plan->fps, plan->fps,
                plan->diameter);
        first = end;
    }
}

bool describe_parts(const Question *question) {
    dotwork_job *job = question->job;
    Context *context = &job->context;
    double most = 0;
    if (question->subject && (!parse_count(context, question->subject, &most) || most < 1 || most > 1e6))
        return misuse(context, "--parts takes a whole number from 1 to a million, not '%s'",
                      question->subject);

    Flags flags;
    if (!job_read_flags(job, question->pool, &flags))
        return false;
    const Settings settings = job_settings(job, &flags);
    Planning planning = {.pool = question->pool};
    context->listener = (Listener){&planning, .plan = hear_plan};
    if (!engine_check(context, &job->recipe, &settings))
        return false;
    if (!planning.plan.frame_count)
        return misuse(context, "%s draws no film", job->recipe.path);

    print_parts(question->file, question->pool, &planning.plan, (int64_t)most, flags.name);
    return true;
}
