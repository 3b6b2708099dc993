#include "core/base/option.h"

#include <string.h>

enum { HELP_COLUMN = 28 };

static const Option *find(const Option *const *options, size_t count, const char *word)
{
    Bytes name = bytes_after(bytes_first(bytes_of_string(word), strcspn(word, "=")), 2);
    for (size_t i = 0; i < count; i++) {
        if (word[1] == '-' ? bytes_equal(name, bytes_of_string(options[i]->name))
                           : word[1] == options[i]->letter && word[2] == '\0')
            return options[i];
    }
    return NULL;
}

/* Moves *words on if the value is a word of its own. */
static bool read_value(char *const **words, Argument *argument, Error *err)
{
    const Option *option = argument->option;
    const char *equals = strchr(**words, '=');
    if (!option->argument) {
        if (equals)
            return FAIL(err, ERROR_USAGE, "--%s takes no value", option->name);
        return true;
    }
    argument->value = equals ? equals + 1 : *++*words;
    if (!argument->value)
        return FAIL(err, ERROR_USAGE, "--%s needs a value: %s", option->name, option->argument);
    return true;
}

bool option_parse(Arena *arena, const Option *const *options, size_t count, char *const *words,
                  Arguments *arguments, Error *err)
{
    *arguments = (Arguments){0};
    for (bool only_operands = false; *words; words++) {
        const char *word = *words;
        if (!only_operands && strcmp(word, "--") == 0) {
            only_operands = true;
            continue;
        }
        Argument *argument = ARENA_APPEND(arena, arguments->items, arguments->count);
        if (only_operands || word[0] != '-' || word[1] == '\0') {
            argument->value = word;
            continue;
        }
        argument->option = find(options, count, word);
        if (!argument->option)
            return FAIL(err, ERROR_USAGE, "unknown option %.*s", (int)strcspn(word, "="), word);
        if (!read_value(&words, argument, err))
            return false;
    }
    return true;
}

const Argument *option_find(const Arguments *arguments, const Option *option)
{
    for (size_t i = arguments->count; i-- > 0;)
        if (arguments->items[i].option == option)
            return &arguments->items[i];
    return NULL;
}

const char *option_value(const Arguments *arguments, const Option *option)
{
    const Argument *argument = option_find(arguments, option);
    return argument ? argument->value : NULL;
}

void option_print_help(FILE *out, const Option *const *options, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const Option *option = options[i];
        int width = fprintf(out, "  ");
        if (option->letter)
            width += fprintf(out, "-%c, ", option->letter);
        width += fprintf(out, "--%s %s", option->name, option->argument ? option->argument : "");
        fprintf(out, "%*s%s\n", MAX(HELP_COLUMN - width, 1), "", option->help);
    }
}
