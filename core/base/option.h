/*
 * Command lines, from a table that also gives the help text. Unlike getopt_long() this takes no
 * abbreviations, so adding an option never changes the meaning of a working command.
 */
#pragma once

#include <stdio.h>

#include "core/base/arena.h"
#include "core/base/error.h"

typedef struct {
    const char *name;     /* without the dashes */
    const char *argument; /* what to call its value; NULL for a switch */
    const char *help;     /* whole sentences, with the unit and the default */
    char letter;          /* the short form, if any */
} Option;

typedef struct {
    const Option *option; /* NULL for an operand */
    const char *value;    /* NULL for a switch */
} Argument;

typedef struct {
    Argument *items; /* in the order given */
    size_t count;
} Arguments;

/* Reads `--name value`, `--name=value`, `-x value`, operands and `--`. words ends with NULL. */
bool option_parse(Arena *arena, const Option *const *options, size_t count, char *const *words,
                  Arguments *arguments, Error *err);

/* The last time that an option was given, and its value; both NULL if it was not. */
const Argument *option_find(const Arguments *arguments, const Option *option);
const char *option_value(const Arguments *arguments, const Option *option);

/* `initial` is the default, or NULL if there is none or the help has it. */
void option_print_help(FILE *out, const Option *option, const char *initial);
