/* Lines on standard error. Control characters are escaped, so that no client can forge a line. */
#pragma once

#include "core/base/buffer.h"

/* If standard error is systemd's journal, each line from now on tells it its priority. */
void log_start(void);

/* The level is "info", "warning" or "error". */
void log_say(const char *level, const char *format, ...) PRINTF_LIKE(2);

/* Appends ` key="text"`, with quotes and backslashes in the text escaped, and cut if it is long. */
void log_add_field(Buffer *line, const char *key, const char *text);
