#include "core/base/option.h"

#include <string.h>

#include "core/format/near_names.h"

enum { HELP_COLUMN = 28, HELP_WIDTH = 80 };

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

static bool refuse(Arena *arena, const Option *const *options, size_t count, const char *word,
                   Error *err)
{
    NearNames near = {arena_printf(arena, "%.*s", (int)strcspn(word, "="), word)};
    for (size_t i = 0; i < count; i++)
        near_names_offer(&near, arena_printf(arena, "--%s", options[i]->name));
    error_set(err, ERROR_USAGE, "unknown option %s", near.wrong);
    return near_names_blame(&near, err);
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
            return refuse(arena, options, count, word, err);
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

/* Breaks the text between words. The line has `column` characters so far. */
static void print_wrapped(FILE *out, const char *text, int column)
{
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column >= HELP_COLUMN && column + 1 + length > HELP_WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        column += fprintf(out, "%*s%.*s", MAX(HELP_COLUMN - column, 1), "", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', out);
}

void option_print_help(FILE *out, const Option *option, const char *initial)
{
    int width = fprintf(out, "  ");
    if (option->letter)
        width += fprintf(out, "-%c, ", option->letter);
    width += fprintf(out, "--%s", option->name);
    if (option->argument)
        width += fprintf(out, " %s", option->argument);
    if (width + 2 > HELP_COLUMN) {
        fputc('\n', out);
        width = 0;
    }
    Buffer text = {0};
    buffer_add_string(&text, option->help);
    if (initial)
        buffer_printf(&text, " The default is %s.", initial);
    print_wrapped(out, buffer_string(&text), width);
    buffer_free(&text);
}
