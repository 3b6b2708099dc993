#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* Makes a bake of the input. Every CPU level must write the same file, and OpenJPEG must read it.
 */
void fuzz_encoder(Arena *arena, Bytes input, Error *err);
