/* Lines on standard error. Control characters are escaped, so that no client can forge a line. */
#pragma once

#include "core/base/buffer.h"

void log_say(const char *level, const char *format, ...) PRINTF_LIKE(2);

/* Appends ` key="text"`, with quotes and backslashes in the text escaped, and cut if it is long. */
void log_add_field(Buffer *line, const char *key, const char *text);
