/* The textures that need no source. Each function returns a new reference, or NULL. */
#pragma once

#include "core/base/blob.h"
#include "core/base/cache.h"

/* Plain white, transparent and INVISIBLE. */
Blob *builtin_texture(Uuid id);

/* Kiln's own drawing in place of the default iris or hair, for when no source has them. */
Blob *builtin_stand_in(Cache *cache, Uuid id);

/*
 * Viewers carry some textures themselves, so OpenSim leaves them out of its archives. For an
 * attachment whose sources lack one, this is a plain colour like it.
 */
Blob *builtin_for_viewers_own(Uuid id);
