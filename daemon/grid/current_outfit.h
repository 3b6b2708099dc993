/* What the grid says that an agent wears: its Current Outfit folder, or else its avatar record. */
#pragma once

#include "core/wearable/inventory.h"
#include "daemon/grid/robust.h"

enum { CURRENT_OUTFIT_NO_VERSION = -1 };

typedef struct {
    Inquiry inquiry;
    const Inventory *library;
    Warnings *warnings;
    /*
     * Nothing about the outfit is an error. Garments that cannot be found keep their places, with
     * null asset ids, and an agent of whom the grid knows nothing wears OpenSim's default.
     */
    bool lenient;
    /* The folder is given a few seconds to reach this version. Negative for none. */
    int awaited_version;
} OutfitQuery;

typedef struct {
    Inventory worn; /* in wearing order */
    int version;    /* of the folder, or CURRENT_OUTFIT_NO_VERSION if there is none */
    bool unsettled; /* the folder was still changing, or behind the awaited version */
} CurrentOutfit;

/* ERROR_NOT_FOUND for an agent with neither a folder nor a record. */
bool current_outfit_read(const OutfitQuery *query, CurrentOutfit *outfit, Error *err);

/* The wearables of the avatar record alone, in wearing order. There may be none. */
bool current_outfit_read_record(const OutfitQuery *query, Inventory *worn, Error *err);
