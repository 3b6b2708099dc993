/* Any number of distinct, plausible outfits. The seed and an outfit's number decide all of it. */
#pragma once

#include <jansson.h>

#include "core/wearable/wearable.h"
#include "tools/load/outfit_textures.h"

typedef struct {
    uint32_t seed;
    const json_t *sliders;    /* as /v1/character lists them */
    const json_t *archetypes; /* as /v1/archetypes lists them, if they are to give the bodies */
    const char *resolution;   /* may be NULL */
    struct {
        const Wearable **items;
        size_t count;
    } stock[WEARABLE_TYPE_COUNT]; /* real wearables, used for the types that have any */
    bool has_stock;
    OutfitTextures textures; /* for the wearables that are not from the stock */
    float new_textures;      /* the percentage of those that one outfit alone has */
    bool sends_all; /* the server does not have the textures, so each request carries them */
} Wardrobe;

bool wardrobe_add_folder(Wardrobe *wardrobe, Arena *arena, const char *folder, Error *err);

typedef struct {
    json_t *request;
    size_t texture_count;
    OutfitTexture *own; /* those that the request carries */
    size_t own_count;
} WardrobeOutfit;

/* The arena holds it. Another `change` gives the same outfit with another shirt colour. */
WardrobeOutfit wardrobe_outfit(const Wardrobe *wardrobe, Arena *arena, uint32_t number,
                               uint32_t change);

Uuid wardrobe_agent(const Wardrobe *wardrobe, uint32_t number);

/* Writes NUMBER.json, and its wearables and textures into the folder NUMBER. */
bool wardrobe_save(const Wardrobe *wardrobe, const char *folder, uint32_t number, Error *err);
