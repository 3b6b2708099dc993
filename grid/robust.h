/* The form posts and XML replies that Robust's inventory and avatar services share. */
#pragma once

#include "core/format/xml.h"
#include "grid/grid.h"

/* Questions about one agent. The arena holds the answers. */
typedef struct {
    Grid *grid;
    Arena *arena;
    Uuid agent;
    bool brief; /* as in GridCall */
} Inquiry;

/* Returns the reply's root. These services answer 200 even when they refuse; that is an error. */
const XmlNode *robust_ask(const Inquiry *inquiry, GridService service, const char *form,
                          Error *err);

/* Makes an error in reading a reply the grid's fault, and returns false. */
bool robust_blame(Error *err);
