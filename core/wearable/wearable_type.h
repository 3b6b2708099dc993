/* The kinds of wearable. Their numbers are those of files and messages. */
#pragma once

#include <stdbool.h>

typedef enum {
    WEARABLE_NONE = -1,
    WEARABLE_SHAPE,
    WEARABLE_SKIN,
    WEARABLE_HAIR,
    WEARABLE_EYES,
    WEARABLE_SHIRT,
    WEARABLE_PANTS,
    WEARABLE_SHOES,
    WEARABLE_SOCKS,
    WEARABLE_JACKET,
    WEARABLE_GLOVES,
    WEARABLE_UNDERSHIRT,
    WEARABLE_UNDERPANTS,
    WEARABLE_SKIRT,
    WEARABLE_ALPHA,
    WEARABLE_TATTOO,
    WEARABLE_PHYSICS,
    WEARABLE_UNIVERSAL,
    WEARABLE_TYPE_COUNT,
} WearableType;

const char *wearable_type_name(WearableType type);
WearableType wearable_type_named(const char *name); /* WEARABLE_NONE if unknown */

/* One of each body part is worn, always. The other types are garments. */
bool wearable_type_is_body_part(WearableType type);

/* Shirts to skirts. Without one of the other garments, an avatar is no less dressed. */
bool wearable_type_is_cloth(WearableType type);
