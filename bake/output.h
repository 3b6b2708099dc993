/* The files that can be made of a bake. */
#pragma once

#include "core/base/error.h"

typedef enum { OUTPUT_J2C, OUTPUT_PNG, OUTPUT_MASK_PNG, OUTPUT_COUNT } Output;

/* A set of outputs. As a format, "png" means both pictures. */
enum { WANT_J2C = 1 << OUTPUT_J2C, WANT_PNG = 1 << OUTPUT_PNG | 1 << OUTPUT_MASK_PNG };

typedef struct {
    const char *key; /* in the appearance document */
    const char *suffix;
    const char *media_type;
} OutputInfo;

const OutputInfo *output_info(Output output);
bool output_parse_format(const char *name, unsigned *outputs, Error *err); /* adds to the set */
