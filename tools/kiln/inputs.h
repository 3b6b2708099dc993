/* From the files and options of a command line to a request. */
#pragma once

#include "api/pipeline.h"
#include "api/request/fields.h"
#include "tools/kiln/command.h"

extern const Option option_assets, option_archetype, option_outfit, option_set, option_slider,
    option_attach, option_pose, option_resolution, option_skip_missing, option_damaged,
    option_threads;

/* The options that describe an outfit, and those of any command that bakes it. */
#define OUTFIT_OPTIONS                                                                    \
    &option_character, &option_assets, &option_archetype, &option_outfit, &option_slider, \
        &option_set, &option_attach
#define BAKING_OPTIONS &option_resolution, &option_skip_missing, &option_damaged, &option_threads

typedef struct {
    const Character *character;
    Assets assets;
    Request *request;
    const Iar **archives;
    size_t archive_count;
} Inputs;

/* Only what the options say, without a character. The pool, if any, will read the assets. */
bool inputs_read_options(const Invocation *invocation, Pool *pool, Inputs *inputs, Error *err);

/* Reads the first `file_count` operands as files, or folders of them. */
bool inputs_read(const Invocation *invocation, size_t file_count, Pool *pool, Inputs *inputs,
                 Error *err);

/* An option that sets one field of the request's JSON form. */
typedef struct {
    Option option;
    const char *field;
} FieldOption;

/* The same for all operands; then applies those of `fields` that were given, and resolves. */
Pipeline *inputs_resolve(const Invocation *invocation, FieldsUse use, Pool *pool,
                         const FieldOption *const *fields, Error *err);

Baker *inputs_baker(const Invocation *invocation, EncoderSettings encoder, Error *err);
