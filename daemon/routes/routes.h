/* Every route of the daemon. The handlers are grouped in this folder by what they serve. */
#pragma once

#include "daemon/http/router.h"

extern const Route routes[];

/* agent_portrait.c */
Handler route_portrait, route_public_portrait, route_public_portrait_at_once;
/* agent_privacy.c */
Handler route_get_privacy, route_put_privacy;
/* agents.c */
Handler route_put_appearance, route_get_appearance, route_delete_appearance, route_cached_textures,
    route_list_agents;
/* assets.c */
Handler route_put_asset, route_get_asset, route_delete_asset;
/* bake_downloads.c */
Handler route_get_bake, route_get_bake_at_once, route_get_texture, route_get_texture_at_once;
/* inspect.c */
Handler route_inspect;
/* outfits.c */
Handler route_bake, route_params;
/* pages.c */
Handler route_console, route_console_script, route_console_style, route_console_part, route_openapi;
/* refresh.c */
Handler route_refresh;
/* render_export.c */
Handler route_export, route_render;
/* status.c */
Handler route_character, route_archetypes, route_example, route_health, route_ready, route_status,
    route_metrics;
/* stored_agent.c */
Handler route_agent_size;
