/* The id under which viewers that bake for themselves ask a simulator for a stored bake. */
#pragma once

#include "core/avatar/avatar.h"

typedef enum {
    CACHE_ID_NONE,    /* nothing that the slot depends on is worn */
    CACHE_ID_UNKNOWN, /* one of those wearables has no asset id */
    CACHE_ID_MADE,
} CacheIdResult;

CacheIdResult cache_id_of(const Avatar *avatar, Slot slot, Uuid *id);
