/* The kinds of thing that `kiln convert` converts. */
#pragma once

#include "tools/kiln/command.h"

typedef struct {
    const Invocation *invocation;
    Arena *arena;
    const char *in, *out;
    Bytes content; /* of `in`, if that is the only input and is a file */
} Conversion;

bool convert_outfit(const Conversion *conversion, Error *err);
bool convert_image(const Conversion *conversion, Error *err);
bool convert_mesh(const Conversion *conversion, Error *err);
bool convert_object(const Conversion *conversion, Error *err);
bool convert_animation(const Conversion *conversion, Error *err);

extern const Option option_convert_lod;
