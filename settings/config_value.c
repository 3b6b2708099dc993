#include "settings/config_value.h"

#include <ctype.h>
#include <string.h>

#include "core/format/text.h"

/*
 * inih ends a value at a semicolon that follows a space. In free text, one that has no space after
 * it is as likely to belong to the value as to start a comment.
 */
static bool may_be_cut(const char *line)
{
    for (const char *mark = strchr(line + 1, ';'); mark; mark = strchr(mark + 1, ';'))
        if (isspace((uint8_t)mark[-1]))
            return mark[1] && mark[1] != ';' && !isspace((uint8_t)mark[1]);
    return false;
}

static char *without_comment(char *value)
{
    for (char *mark = strchr(value, '#'); mark; mark = strchr(mark + 1, '#')) {
        if (mark == value || isspace((uint8_t)mark[-1])) {
            *mark = '\0';
            break;
        }
    }
    return text_trim(value);
}

static char *without_quotes(char *value)
{
    size_t length = strlen(value);
    if (length < 2 || !strchr("\"'", value[0]) || value[length - 1] != value[0])
        return value;
    value[length - 1] = '\0';
    return text_trim(value + 1);
}

const char *config_value_read(Arena *arena, const Setting *setting, const char *line,
                              const char *value, ConfigList *warnings, Error *err)
{
    const char *bare = without_quotes(without_comment(arena_string(arena, value)));
    Type type = setting->type;
    if (type != TYPE_FREE_TEXT && type != TYPE_PASSWORD && type != TYPE_PATHS)
        return bare;

    static const char advice[] = "put a space after the \";\" if it starts a comment; if it "
                                 "belongs to the value, set the value in the environment";
    if (may_be_cut(line) && type == TYPE_PASSWORD) {
        error_set(err, ERROR_USAGE, "%s", advice);
        return NULL;
    }
    if (may_be_cut(line))
        *ARENA_APPEND(arena, warnings->items, warnings->count) =
            arena_printf(arena, "the value ends at its \";\": %s", advice);
    if (strcmp(bare, value) != 0)
        *ARENA_APPEND(arena, warnings->items, warnings->count) =
            "the quotes, or the \"#\" and what follows it, count as part of the value";
    return value;
}
