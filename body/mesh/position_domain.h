/* Numbers in a mesh asset: LLSD reals, and 16-bit values over a range. */
#pragma once

#include <jansson.h>

#include "core/base/cursor.h"
#include "core/base/vector.h"

typedef struct {
    Vec3 low, high;
} Domain;

float domain_number(const json_t *value);                /* 0 unless it is a number of sane size */
Vec3 domain_vector(const json_t *numbers, size_t first); /* three of an array */

/* From a map's Min and Max; without them, -0.5 to 0.5. */
Domain domain_of(const json_t *map);

/* Reads two or three values. */
Vec3 domain_read(Domain domain, Cursor *in, int count);
