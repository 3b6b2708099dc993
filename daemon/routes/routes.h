/* Every route of the daemon. The handlers are grouped in this folder by what they serve. */
#pragma once

#include "daemon/http/router.h"

extern const Route routes[];

Handler route_bake, route_params, route_inspect; /* outfits.c */
Handler route_get_bake, route_get_texture;       /* bakes.c */
Handler route_put_asset, route_get_asset;        /* assets.c */
Handler route_put_appearance, route_get_appearance, route_delete_appearance,
    route_cached_textures;                                                           /* agents.c */
Handler route_export, route_render;                                                  /* studio.c */
Handler route_refresh;                                                               /* refresh.c */
Handler route_character, route_archetypes, route_health, route_ready, route_metrics; /* status.c */
