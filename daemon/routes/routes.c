#include "daemon/routes/routes.h"

#define QUERY(...)                 \
    .query = (const char *const[]) \
    {                              \
        __VA_ARGS__, NULL          \
    }
#define NO_QUERY                   \
    .query = (const char *const[]) \
    {                              \
        NULL                       \
    }

const Route routes[] = {
    {"GET", "/texture/{agent}/{slot}/{id}", FOR_VIEWERS, LANE_VIEWERS, route_get_texture,
     route_get_texture_at_once},
    {"GET", "/healthz", FOR_VIEWERS, LANE_NONE, route_health},
    {"GET", "/readyz", FOR_ANYONE, LANE_OPERATIONS, route_ready},
    {"GET", "/metrics", FOR_OPERATORS, LANE_OPERATIONS, route_metrics},
    {"POST", "/v1/bake", FOR_OPERATORS, LANE_API, route_bake},
    {"POST", "/v1/params", FOR_OPERATORS, LANE_API, route_params},
    {"POST", "/v1/export", FOR_OPERATORS, LANE_API, route_export},
    {"POST", "/v1/render", FOR_OPERATORS, LANE_API, route_render},
    {"POST", "/v1/inspect", FOR_OPERATORS, LANE_API, route_inspect, QUERY("message")},
    {"GET", "/v1/bakes/{file}", FOR_OPERATORS, LANE_API, route_get_bake, route_get_bake_at_once},
    {"PUT", "/v1/assets/{id}", FOR_OPERATORS, LANE_API, route_put_asset, QUERY("damaged_textures")},
    {"GET", "/v1/assets/{id}", FOR_OPERATORS, LANE_API, route_get_asset},
    {"DELETE", "/v1/assets/{id}", FOR_OPERATORS, LANE_API, route_delete_asset, NO_QUERY},
    {"GET", "/v1/agents", FOR_OPERATORS, LANE_API, route_list_agents,
     QUERY("after", "limit", "name", "warned")},
    {"PUT", "/v1/agents/{id}/appearance", FOR_OPERATORS, LANE_API, route_put_appearance},
    {"GET", "/v1/agents/{id}/appearance", FOR_OPERATORS, LANE_API, route_get_appearance},
    {"DELETE", "/v1/agents/{id}/appearance", FOR_OPERATORS, LANE_API, route_delete_appearance,
     NO_QUERY},
    {"POST", "/v1/agents/{id}/refresh", FOR_OPERATORS, LANE_REFRESH, route_refresh},
    {"GET", "/v1/agents/{id}/size", FOR_OPERATORS, LANE_SIZES, route_agent_size, NO_QUERY},
    {"GET", "/v1/agents/{id}/privacy", FOR_OPERATORS, LANE_API, route_get_privacy, NO_QUERY},
    {"PUT", "/v1/agents/{id}/privacy", FOR_OPERATORS, LANE_API, route_put_privacy, NO_QUERY},
    /* The API's listener stops at the first of these, and the public one passes it over. */
    {"GET", "/v1/agents/{id}/portrait.png", FOR_OPERATORS, LANE_API, route_portrait,
     QUERY("view", "size")},
    {"GET", "/v1/agents/{id}/portrait.png", FOR_VIEWERS, LANE_PORTRAITS, route_public_portrait,
     route_public_portrait_at_once},
    {"POST", "/v1/agents/{id}/cached-textures", FOR_OPERATORS, LANE_API, route_cached_textures,
     NO_QUERY},
    {"GET", "/v1/status", FOR_OPERATORS, LANE_API, route_status, NO_QUERY},
    {"GET", "/v1/character", FOR_OPERATORS, LANE_API, route_character, NO_QUERY},
    {"GET", "/v1/archetypes", FOR_OPERATORS, LANE_API, route_archetypes, NO_QUERY},
    {"GET", "/v1/example", FOR_OPERATORS, LANE_API, route_example, NO_QUERY},
    {"GET", "/v1/openapi.json", FOR_ANYONE, LANE_NONE, route_openapi},
    {"GET", "/", FOR_ANYONE, LANE_NONE, route_console},
    {"GET", "/console.js", FOR_ANYONE, LANE_NONE, route_console_script},
    {"GET", "/console.css", FOR_ANYONE, LANE_NONE, route_console_style},
    {"GET", "/console/{file}", FOR_ANYONE, LANE_NONE, route_console_part},
    {0},
};
