/* What a simulator or a viewer does, each checking what comes back. */
#pragma once

#include "core/avatar/slot.h"
#include "tools/load/client.h"
#include "tools/load/wardrobe.h"

/* What the server acknowledged of one agent. */
typedef struct {
    Uuid agent;
    Uuid bakes[SLOT_COUNT]; /* null where nothing was baked */
} Look;

typedef struct {
    uint64_t bakes, bakes_made; /* those that were worn, and those that the server says it baked */
    uint64_t silent_replies;    /* that did not say */
    uint64_t textures, new_textures, missing_textures;
} Work;

typedef struct {
    const char *failure; /* its kind; NULL for success */
    const char *detail;
    size_t bytes;
    Work work; /* of dressing an agent */
} Outcome;

/* Uploads the textures that outfits share, and removes them again. Bakes outlast them. */
bool actions_upload_textures(Client *client, const OutfitTextures *textures, Error *err);
void actions_remove_textures(Client *client, const OutfitTextures *textures);

Outcome actions_dress(Client *client, Arena *arena, const Wardrobe *wardrobe, uint32_t number,
                      uint32_t change, Look *look);

/* Fetches one of the look's bakes by a viewer's sequence of ranges. */
Outcome actions_fetch(Client *client, Arena *arena, const Look *look, uint32_t choice);

/* Asks for an acknowledged appearance again. It is "lost" unless it is there, with its bakes. */
Outcome actions_audit(Client *client, Arena *arena, const Look *look);
