#include "daemon/routes/routes.h"

const Route routes[] = {
    {"GET", "/texture/{agent}/{slot}/{id}", FOR_VIEWERS, route_get_texture},
    {"GET", "/healthz", FOR_VIEWERS, route_health},
    {"GET", "/readyz", FOR_ANYONE, route_ready},
    {"GET", "/metrics", FOR_OPERATORS, route_metrics},
    {"POST", "/v1/bake", FOR_OPERATORS, route_bake},
    {"POST", "/v1/params", FOR_OPERATORS, route_params},
    {"POST", "/v1/export", FOR_OPERATORS, route_export},
    {"POST", "/v1/render", FOR_OPERATORS, route_render},
    {"POST", "/v1/inspect", FOR_OPERATORS, route_inspect},
    {"GET", "/v1/bakes/{file}", FOR_OPERATORS, route_get_bake},
    {"PUT", "/v1/assets/{id}", FOR_OPERATORS, route_put_asset},
    {"GET", "/v1/assets/{id}", FOR_OPERATORS, route_get_asset},
    {"PUT", "/v1/agents/{id}/appearance", FOR_OPERATORS, route_put_appearance},
    {"GET", "/v1/agents/{id}/appearance", FOR_OPERATORS, route_get_appearance},
    {"DELETE", "/v1/agents/{id}/appearance", FOR_OPERATORS, route_delete_appearance},
    {"POST", "/v1/agents/{id}/refresh", FOR_OPERATORS, route_refresh},
    {"POST", "/v1/agents/{id}/cached-textures", FOR_OPERATORS, route_cached_textures},
    {"GET", "/v1/character", FOR_OPERATORS, route_character},
    {"GET", "/v1/archetypes", FOR_OPERATORS, route_archetypes},
    {0},
};
