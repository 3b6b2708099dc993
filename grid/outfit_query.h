/* A question to the grid about one agent's outfit. */
#pragma once

#include "grid/avatar_service.h"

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
    Inventory wearing; /* the types and ids that wearing.h describes; as a rule none */
} OutfitQuery;
