/* What the subcommands of `kiln` share: their table entry, their options and their output. */
#pragma once

#include <jansson.h>

#include "core/base/option.h"
#include "core/character/character.h"

typedef struct {
    Arena *arena;
    Arguments arguments;
    const char **operands;
    size_t operand_count;
    int *status; /* to exit with, if the command succeeds; it starts as 0 */
} Invocation;

typedef struct {
    const char *name; /* one word or two */
    const char *operands;
    size_t least_operands, most_operands;
    const char *summary;
    const Option *const *options; /* ends with NULL */
    bool (*run)(const Invocation *invocation, Error *err);
    const char *details; /* lines for its own help, or NULL */
} Command;

#define ANY_NUMBER SIZE_MAX

extern const Command command_params, command_bake, command_inspect, command_convert, command_export,
    command_render, command_outfits, command_load, command_character_info, command_character_fetch,
    command_character_list, command_example, command_audit;

extern const Option option_character;

const char *command_value(const Invocation *invocation,
                          const Option *option); /* the last, or NULL */
bool command_has(const Invocation *invocation, const Option *option);

/* These leave the result as it is if the option was not given. */
bool command_int(const Invocation *invocation, const Option *option, int low, int high, int *value,
                 Error *err);

bool command_float(const Invocation *invocation, const Option *option, float low, float high,
                   float *value, Error *err);

/* For an option whose value is one of `names`, which ends with NULL. */
bool command_choice(const Invocation *invocation, const Option *option, const char *const *names,
                    int *choice, Error *err);

/* Turns an error about an option's value into one of usage, and returns false. */
bool command_blame(const Option *option, Error *err);

const Character *command_character(const Invocation *invocation, Pool *pool, Error *err);

/* To standard error, with control characters made visible. */
void command_say(const char *format, ...) PRINTF_LIKE(1);
void command_say_warning(const char *text);
void command_warn(const Warnings *warnings);

/* Both take over the reference. A null value means that err is set already. */
bool command_print(json_t *value, Error *err);
bool command_save(const char *path, json_t *value, Error *err);

/* Both write and free the buffer, the second to standard output. */
bool command_write(const char *path, Buffer *content, Error *err);
bool command_write_out(Buffer *content, Error *err);
