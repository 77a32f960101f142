/* Stands in for the studio, in a build without it. */
#include "apps/cli/commands.h"

bool command_studio(Terminal *terminal, int count, const char **words) {
    (void)count, (void)words;
    return failed(&terminal->task,
                  "the studio needs libmicrohttpd, Jansson and minizip, which this build of dotwork lacks");
}
