/* The capability UpdateAvatarAppearance: what a viewer posts, and what it reads in the reply. */
#pragma once

#include "api/request/request.h"
#include "daemon/http/exchange.h"
#include "grid/current_outfit.h"

bool viewer_is_asking(const Exchange *exchange);

/*
 * The posted version, if any, and the query's options over a viewer's defaults. Sets `wearing` to
 * what the add-on adds to a post: see grid/wearing.h.
 */
Request *viewer_read_request(Exchange *exchange, Inventory *wearing, Error *err);

/* `provisional` says that a later refresh may give a better result. */
void viewer_add_reply(json_t *document, const CurrentOutfit *outfit, int posted_version,
                      bool provisional);

/* Makes an error one after which a viewer posts again. */
void viewer_ask_to_retry(Error *err);
