/* The command that splits a film at its cuts: it prints a command for each part. */
#include "apps/cli/cli.h"
#include "pipeline/api/flags.h"

#include <math.h>
#include <string.h>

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
static long end_of_part(const FilmPlan *plan, long first, double length) {
    for (long frame = first + (long)ceil(length); (double)(plan->frame_count - frame) >= length / 2; frame++)
        if (plan->is_cut[frame])
            return frame;
    return plan->frame_count;
}

/* The dot size is that of the whole film, so that the parts match. */
static void print_parts(Pool *pool, const FilmPlan *plan, long most_parts, const char *command,
                        const char *name) {
    const double length = fmax(1, most_parts ? (double)plan->frame_count / (double)most_parts
                                             : SHORTEST_PART_SECONDS * plan->fps);
    int number = 1;
    for (long first = 0; first < plan->frame_count; number++) {
        const long end = end_of_part(plan, first, length);
        printf("%s --name=%s --set frames.start=%.9f --set frames.end=%.9f --set film.fps=%.12g --set "
               "animate.points=auto "
               "--set animate.diameter=%.6gmm --set film.sound=false\n",
               command, shell_word(pool, pool_print(pool, "%s-part-%04d", name, number)),
               plan->start + (double)first / plan->fps, plan->start + (double)end / plan->fps, plan->fps,
               plan->diameter);
        first = end;
    }
}

/* Leaves the other words. */
static bool take_parts_flag(Context *context, int *count, char **words, long *parts) {
    for (int i = 0; i < *count; i++) {
        const char *value;
        const int taken = match_flag("--parts", *count - i, words + i, &value);
        double number;
        if (!taken)
            continue;
        if (!parse_count(context, value, &number) || number < 1 || number > 1e6)
            return misuse(context, "--parts takes a whole number from 1 to a million, not '%s'", value);

        *parts = (long)number;
        *count -= taken;
        memmove(words + i, words + i + taken, (*count - i) * sizeof *words);
        i--;
    }
    return true;
}

bool command_split(Pool *pool, int count, char **words) {
    Context *context = pool->context;
    long parts = 0;
    if (!take_parts_flag(context, &count, words, &parts))
        return false;
    if (!count || !is_video_file(words[0]))
        return misuse(context, "name a video first: dotwork split FILM [--parts N] [FLAG]...");

    Recipe recipe;
    Flags flags;
    if (!open_recipe(pool, recipe_for_pictures(count, words, "animation"), &recipe) ||
        !recipe_set_param(&recipe, "frames", path_as_value(pool, words[0])) ||
        !read_flags(&recipe, count - 1, words + 1, &flags))
        return false;
    if (flags.stray_count)
        return misuse(context, "unexpected '%s'; split takes one film", flags.strays[0]);

    Planning planning = {.pool = pool};
    const Settings settings = settings_of(&recipe, &flags);
    context->threads = (int)flags.threads;
    context->listener = (Listener){&planning, .plan = hear_plan};
    const bool is_checked = engine_check(context, &recipe, &settings);
    context->listener = (Listener){0};
    if (!is_checked)
        return false;
    if (!planning.plan.frame_count)
        return misuse(context, "%s draws no film", recipe.path);

    const char *command = shell_word(pool, own_command(pool));
    for (int i = 0; i < count; i++) {
        if (strchr(words[i], '\n'))
            return misuse(context,
                          "each part's command must fit on a line, so no name may hold a line break");
        command = pool_print(pool, "%s %s", command,
                             shell_word(pool, i ? words[i] : path_as_value(pool, words[i])));
    }
    print_parts(pool, &planning.plan, parts, command, flags.name ? flags.name : stem_of(pool, words[0]));
    return context_continues(context);
}
