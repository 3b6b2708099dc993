#include "daemon/process/log.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>
#include <time.h>
#include <unistd.h>

#include "core/format/text.h"

enum { LONGEST_FIELD = 400 };

static bool is_journal;

/* The variable is inherited by programs whose output goes elsewhere, so it names the stream. */
void log_start(void)
{
    const char *journal = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!journal || fstat(STDERR_FILENO, &status) != 0)
        return;
    Buffer stream = {0};
    buffer_printf(&stream, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    is_journal = strcmp(journal, buffer_string(&stream)) == 0;
    buffer_free(&stream);
}

static int priority_of(const char *level)
{
    if (strcmp(level, "error") == 0)
        return LOG_ERR;
    return strcmp(level, "warning") == 0 ? LOG_WARNING : LOG_INFO;
}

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
    if (is_journal)
        buffer_printf(&line, "<%d>", priority_of(level));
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
