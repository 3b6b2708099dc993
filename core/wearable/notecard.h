/* The notecard in which OpenSim saves an NPC's appearance. */
#pragma once

#include "core/wearable/inventory.h"
#include "core/wire/texture_entry.h"

typedef struct {
    const char *text;
    bool is_appearance;  /* if not, the rest is empty */
    Inventory wearables; /* in wearing order. Current OpenSim saves none */
    Inventory attachments;
    Bytes visual_params;
    TextureEntry textures;
} Notecard;

bool notecard_parse(Arena *arena, Bytes file, Notecard *notecard, Error *err);
