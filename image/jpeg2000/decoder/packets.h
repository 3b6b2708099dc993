/* Tier 2: gathers each code block's codeword from the packets, as in T.800, annex B. */
#pragma once

#include "image/jpeg2000/decoder/tile.h"

/*
 * Reads every packet's header, and keeps the codewords of the resolutions and components that the
 * tile wants. Data that ends inside a packet is an error, unless the survey has found damage.
 */
bool packets_read(Arena *arena, CodedTile *tile, Error *err);
