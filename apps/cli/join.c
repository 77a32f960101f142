/* The command that joins a film's parts. */
#include "apps/cli/cli.h"
#include "apps/cli/terminal.h"
#include "pipeline/api/flags.h"

bool command_join(Pool *pool, int count, char **words) {
    Context *context = pool->context;
    Recipe none = {.pool = pool, .path = ""};
    Flags flags;
    if (!read_flags(&none, count, words, &flags))
        return false;
    if (flags.stray_count < 2)
        return misuse(context, "write: dotwork join FILM PART... [--out DIR] [--name NAME]");

    const Folder folder = {.path = flags.out,
                           .name = flags.name ? flags.name : stem_of(pool, flags.strays[0])};

    Terminal terminal;
    context->listener = terminal_open(&terminal, pool, flags.quiet);
    const bool joined =
        join_parts(pool, flags.strays[0], (const char **)flags.strays + 1, flags.stray_count - 1, &folder);
    if (joined)
        terminal_close(&terminal);
    context->listener = (Listener){0};
    return joined;
}
