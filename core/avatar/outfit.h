/* What an avatar wears: wearables by type, lowest first. */
#pragma once

#include "core/character/character.h"

enum { OUTFIT_GARMENT_LIMIT = 60 };

typedef struct {
    const Wearable **items;
    size_t count;
    /* Gives the vector its params while nothing of the type is worn, but paints nothing. */
    const Wearable *unworn;
} OutfitStack;

typedef struct {
    Arena *arena;
    const Definition *definition;
    OutfitStack stacks[WEARABLE_TYPE_COUNT];
    size_t garment_count, garment_limit;
    WearableParam *loose; /* values for params that no type owns, such as expressions */
    size_t loose_count;
} Outfit;

Outfit *outfit_new(Arena *arena, const Definition *definition, size_t garment_limit);

/* A body part replaces the one worn; a garment goes on top. */
bool outfit_wear(Outfit *outfit, const Wearable *wearable, Error *err);

/* Wears the archetype's body parts, and those of its garments that have an image. */
bool outfit_wear_archetype(Outfit *outfit, const Archetype *archetype, Error *err);

/* Wears a default in place of each missing body part. */
void outfit_complete(Outfit *outfit, Warnings *warnings);

/* Moves one slider, on the top wearable of the type that owns it. */
bool outfit_set_param(Outfit *outfit, WearableParam setting, Warnings *warnings, Error *err);

/* The wearable whose params reach the vector, worn or not. May be NULL. */
const Wearable *outfit_top(const Outfit *outfit, WearableType type);

/* An archetype holds one wearable of each type. What it cannot hold is warned of. */
Archetype *outfit_to_archetype(const Outfit *outfit, const char *name, Warnings *warnings);
