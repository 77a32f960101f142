/* The commands. Each takes the words after its name, and leaves its error in the terminal's task. */
#pragma once

#include "apps/cli/platform.h"
#include "apps/cli/terminal.h"
#include "apps/cli/words.h"

bool command_run(Terminal *terminal, int count, const char **words);
bool command_check(Terminal *terminal, int count, const char **words);
bool command_measure(Terminal *terminal, int count, const char **words);
bool command_new(Terminal *terminal, int count, const char **words);
bool command_inks(Terminal *terminal, int count, const char **words);
bool command_split(Terminal *terminal, int count, const char **words);
bool command_join(Terminal *terminal, int count, const char **words);
bool command_studio(Terminal *terminal, int count, const char **words);
/* Takes all the words. */
bool command_pictures(Terminal *terminal, int count, const char **words);

bool print_topic(Task *task, const char *topic, const char *subject);
void print_usage(FILE *file);
