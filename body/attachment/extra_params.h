/* A part's ExtraParams: the blocks that make it a sculpt, a mesh or flexible, or give it PBR. */
#pragma once

#include "body/attachment/part.h"

/* Returns whether they mark an animated object. Blocks that are cut short are left out. */
bool extra_params_read(Bytes packed, Part *part);

void extra_params_set_sculpt(Part *part, Uuid asset_id, int type);
