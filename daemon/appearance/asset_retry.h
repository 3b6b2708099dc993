/*
 * A source for outfits that have just been changed. OpenSim points an item at its new asset before
 * that is stored, so what is missing is looked for again, for a short while in all.
 */
#pragma once

#include "bake/asset/assets.h"

/* Those in `lost` were missing last time too, and are not waited for. For one thread. */
const Assets *asset_retry_new(Arena *arena, const Assets *assets, const Uuid *lost,
                              size_t lost_count);
