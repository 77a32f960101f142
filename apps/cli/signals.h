/* Ctrl-C and its like cancel the run, so that it removes its unfinished files before the program ends. */
#pragma once

#include "pipeline/base/context.h"

/* The context must last as long as the program. A run that has not stopped within two seconds is killed. */
void signals_cancel(Context *context);
/* If a signal has come, ends the program by it. */
void signals_obey(void);
/* For a command that a signal ends normally, and that then takes the time it needs. */
void signals_forget(void);
