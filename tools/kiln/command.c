#include "tools/kiln/command.h"

#include <string.h>

#include "core/base/file.h"
#include "core/character/locate.h"
#include "core/format/json.h"
#include "core/format/number.h"
#include "core/format/text.h"

const Option option_character = {"character", "DIR",
                                 "Use this character folder. The default is Linden's if it is "
                                 "installed, and otherwise the starter.",
                                 0};

const char *command_value(const Invocation *invocation, const Option *option)
{
    return option_value(&invocation->arguments, option);
}

bool command_has(const Invocation *invocation, const Option *option)
{
    return option_find(&invocation->arguments, option) != NULL;
}

bool command_blame(const Option *option, Error *err)
{
    err->code = ERROR_USAGE;
    return FAIL_IN(err, "--%s", option->name);
}

bool command_int(const Invocation *invocation, const Option *option, int low, int high, int *value,
                 Error *err)
{
    const char *text = command_value(invocation, option);
    if (!text)
        return true;
    if (number_parse_int(text, low, high, value, err))
        return true;
    return command_blame(option, err);
}

bool command_float(const Invocation *invocation, const Option *option, float low, float high,
                   float *value, Error *err)
{
    const char *text = command_value(invocation, option);
    if (!text)
        return true;
    if (!number_parse_float(text, value, err))
        return command_blame(option, err);
    if (*value >= low && *value <= high)
        return true;
    error_set(err, ERROR_USAGE, "%s is not between %s and %s", text, number_text(low).text,
              number_text(high).text);
    return command_blame(option, err);
}

bool command_choice(const Invocation *invocation, const Option *option, const char *const *names,
                    int *choice, Error *err)
{
    const char *text = command_value(invocation, option);
    const char *list = "";
    for (int i = 0; text && names[i]; i++) {
        if (strcmp(text, names[i]) == 0) {
            *choice = i;
            return true;
        }
        list = arena_printf(invocation->arena, "%s%s%s", list, i ? ", " : "", names[i]);
    }
    if (text)
        return FAIL(err, ERROR_USAGE, "--%s: \"%.40s\" is none of %s", option->name, text, list);
    return true;
}

const Character *command_character(const Invocation *invocation, Pool *pool, Error *err)
{
    const char *chosen = command_value(invocation, &option_character);
    return character_load(invocation->arena, locate_character(invocation->arena, chosen), pool,
                          err);
}

void command_say(const char *format, ...)
{
    Buffer message = {0};
    Buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    text_escape(&line, buffer_string(&message));
    fprintf(stderr, "kiln: %s\n", buffer_string(&line));
    buffer_free(&line);
    buffer_free(&message);
}

void command_say_warning(const char *text)
{
    command_say("warning: %s", text);
}

void command_warn(const Warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++)
        command_say_warning(warnings->items[i].detail);
}

static Buffer as_text(json_t *value)
{
    Buffer text = {0};
    json_write(&text, value, true);
    json_decref(value);
    return text;
}

bool command_print(json_t *value, Error *err)
{
    if (!value)
        return false;
    Buffer text = as_text(value);
    return command_write_out(&text, err);
}

bool command_save(const char *path, json_t *value, Error *err)
{
    if (!value)
        return false;
    Buffer text = as_text(value);
    return command_write(path, &text, err);
}

bool command_write(const char *path, Buffer *content, Error *err)
{
    bool ok = file_write(path, buffer_bytes(content), err);
    buffer_free(content);
    return ok;
}

bool command_write_out(Buffer *content, Error *err)
{
    fwrite(content->data, content->size, 1, stdout);
    fflush(stdout);
    bool ok = !ferror(stdout);
    if (!ok)
        (void)FAIL_ERRNO(err, "standard output");
    buffer_free(content);
    return ok;
}
