/* The textures that need no source. Both functions return a new reference, or NULL. */
#pragma once

#include "core/base/blob.h"
#include "core/base/cache.h"

/* Plain white, transparent and INVISIBLE. */
Blob *builtin_texture(Uuid id);

/* Kiln's own drawing in place of the default iris or hair, for when no source has them. */
Blob *builtin_stand_in(Cache *cache, Uuid id);
