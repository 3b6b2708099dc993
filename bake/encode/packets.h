/* Tier 2: packets, as in T.800, annex B, for one layer and one precinct at each resolution. */
#pragma once

#include "bake/encode/tile.h"

/* The packet of one resolution of one component: its one band, or its three. */
void packets_write(Buffer *out, const Band *bands, int count);
