/* Tier 2: packets, as in T.800, annex B, for one precinct at each resolution. */
#pragma once

#include "image/jpeg2000/encoder/tile.h"

/* Appends to each layer's buffer its packet for one resolution of the component. */
void packets_write(Buffer *layers, int layer_count, const Component *component, int resolution);

/* The size of those packets together. */
size_t packets_size(int layer_count, const Component *component, int resolution);
