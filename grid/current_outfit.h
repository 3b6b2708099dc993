/* What the grid says that an agent wears: its Current Outfit folder, or else its avatar record. */
#pragma once

#include "grid/outfit_query.h"

enum { CURRENT_OUTFIT_NO_VERSION = -1 };

typedef struct {
    Inventory worn;     /* in wearing order */
    Inventory listed;   /* likewise, but as the grid has it, whatever the client is wearing */
    Inventory attached; /* objects; the avatar record gives their points, and the folder does not */
    Inventory links;    /* the folder's, but for those to another resident's items */
    bool is_of_folder;  /* the folder has wearables, so they are what is listed */
    size_t folder_count; /* there should be one */
    Uuid folder_id;      /* null if there is no folder */
    int version;         /* of the folder, or CURRENT_OUTFIT_NO_VERSION if there is none */
    bool unsettled;      /* the folder was still changing, or behind the awaited version */
} CurrentOutfit;

/* ERROR_NOT_FOUND for an agent with neither a folder nor a record. */
bool current_outfit_read(const OutfitQuery *query, CurrentOutfit *outfit, Error *err);

/* Sets what is worn and attached from the avatar record alone. There may be nothing. */
bool current_outfit_read_record(const OutfitQuery *query, CurrentOutfit *outfit, Error *err);

/* The avatar record, for its points. If it cannot be had soon it is empty, with a warning. */
AvatarRecord current_outfit_read_points(Inquiry inquiry, Warnings *warnings);
