/* The form posts and XML replies that Robust's inventory, avatar and account services share. */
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

/* The two halves of that. The form must last as long as the call. */
GridCall robust_post(GridService service, const char *form);
const XmlNode *robust_read(Arena *arena, Bytes reply, const char *form, Error *err);

/* Makes an error in reading a reply the grid's fault, and returns false. */
bool robust_blame(Error *err);
