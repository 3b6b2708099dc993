#include "daemon/log.h"

#include <stdio.h>
#include <time.h>

#include "core/format/text.h"

enum { LONGEST_FIELD = 400 };

void log_say(const char *level, const char *format, ...)
{
    Buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);

    struct timespec now;
    struct tm utc;
    char stamp[sizeof "2000-01-01T00:00:00"];
    clock_gettime(CLOCK_REALTIME, &now);
    strftime(stamp, sizeof stamp, "%FT%T", gmtime_r(&now.tv_sec, &utc));

    Buffer line = {0};
    buffer_printf(&line, "%s.%03ldZ %s ", stamp, now.tv_nsec / 1000000, level);
    text_escape(&line, buffer_string(&message));
    buffer_add_u8(&line, '\n');
    fwrite(line.data, line.size, 1, stderr);
    buffer_free(&line);
    buffer_free(&message);
}

void log_add_field(Buffer *line, const char *key, const char *text)
{
    buffer_printf(line, " %s=\"", key);
    size_t i = 0;
    for (; text[i] && i < LONGEST_FIELD; i++) {
        if (text[i] == '"' || text[i] == '\\')
            buffer_add_u8(line, '\\');
        buffer_add_u8(line, (uint8_t)text[i]);
    }
    buffer_add_string(line, text[i] ? "...\"" : "\"");
}
