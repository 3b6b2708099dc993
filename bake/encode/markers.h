/* The codestream round the packets, as in T.800, annex A. */
#pragma once

#include "bake/encode/tile.h"

void markers_write_stream(Buffer *out, const Tile *tile);
