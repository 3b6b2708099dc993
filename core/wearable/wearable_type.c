#include "core/wearable/wearable_type.h"

#include <strings.h>

static const char *const names[WEARABLE_TYPE_COUNT] = {
    "shape", "skin",  "hair",   "eyes",    "shirt",      "pants",
    "shoes", "socks", "jacket", "gloves",  "undershirt", "underpants",
    "skirt", "alpha", "tattoo", "physics", "universal",
};

const char *wearable_type_name(WearableType type)
{
    return type == WEARABLE_NONE ? "invalid" : names[type];
}

WearableType wearable_type_named(const char *name)
{
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++)
        if (strcasecmp(names[type], name) == 0)
            return type;
    return WEARABLE_NONE;
}

bool wearable_type_is_body_part(WearableType type)
{
    return type >= WEARABLE_SHAPE && type <= WEARABLE_EYES;
}

bool wearable_type_is_cloth(WearableType type)
{
    return type >= WEARABLE_SHIRT && type <= WEARABLE_SKIRT;
}
