/* The codestream round the packets, as in T.800, annex A. */
#pragma once

#include "image/jpeg2000/encoder/tile.h"

/* The size of all that comes before the first packet, once the steps are chosen. */
size_t markers_header_size(const Tile *tile);

void markers_write_stream(Buffer *out, const Tile *tile);
