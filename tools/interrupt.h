/* Ctrl-C ends a run early, and leaves the report to be printed. A second one ends the program. */
#pragma once

#include <stdbool.h>

void interrupt_catch(void); /* SIGINT and SIGTERM */
bool interrupt_has_come(void);
