#include "body/mesh/lod.h"

#include <stddef.h>

const char *const lod_names[LOD_COUNT + 1] = {"high", "medium", "low", "lowest", NULL};
